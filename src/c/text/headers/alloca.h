/* Not standard C, but the usual home of `alloca`. */
#include <bits/size.h>
void *alloca(size_t);
