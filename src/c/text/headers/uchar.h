/* The units of UTF-16 and UTF-32. */
#include <bits/size.h>
typedef unsigned short char16_t;
typedef unsigned char32_t;
