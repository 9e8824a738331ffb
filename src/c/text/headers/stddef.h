/* Common types. */
#include <bits/size.h>
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
typedef long double max_align_t;
#define offsetof(type, member) __builtin_offsetof(type, member)
