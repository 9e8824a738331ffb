/* Floating point is refused, so the functions need not be generic. */
#include <math.h>
#include <complex.h>
