/* These are declared so that a file parses, and so that a call is refused as floating point. */
#define HUGE_VAL 1e999
#define INFINITY 1e99F
#define M_E 2.718281828459045
#define M_PI 3.141592653589793
#define M_SQRT2 1.4142135623730951
#define NAN (0.0F / 0.0F)
#define __MATH1(name) double name(double); float name##f(float); long double name##l(long double);
#define __MATH2(name) double name(double, double); float name##f(float, float);
__MATH1(acos) __MATH1(asin) __MATH1(atan) __MATH1(cos) __MATH1(sin) __MATH1(tan) __MATH1(acosh)
__MATH1(asinh) __MATH1(atanh) __MATH1(cosh) __MATH1(sinh) __MATH1(tanh) __MATH1(exp) __MATH1(exp2)
__MATH1(expm1) __MATH1(log) __MATH1(log10) __MATH1(log1p) __MATH1(log2) __MATH1(cbrt) __MATH1(fabs)
__MATH1(sqrt) __MATH1(erf) __MATH1(erfc) __MATH1(lgamma) __MATH1(tgamma) __MATH1(ceil)
__MATH1(floor) __MATH1(nearbyint) __MATH1(rint) __MATH1(round) __MATH1(trunc)
__MATH2(atan2) __MATH2(hypot) __MATH2(pow) __MATH2(fmod) __MATH2(remainder) __MATH2(copysign)
__MATH2(nextafter) __MATH2(fdim) __MATH2(fmax) __MATH2(fmin)
double frexp(double, int *), ldexp(double, int), modf(double, double *), fma(double, double, double);
long lround(double), lrint(double);
int isnan(double), isinf(double), isfinite(double), signbit(double);
