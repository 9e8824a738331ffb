/* What many headers declare, and nothing more, so that a program may use every other name. */
typedef __SIZE_TYPE__ size_t;
#undef NULL
#define NULL ((void *)0)
