/* The analyzer knows a call of `assert`, so the macro only has to exist. */
#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
void assert(_Bool);
#define assert assert
#endif
#define static_assert _Static_assert
