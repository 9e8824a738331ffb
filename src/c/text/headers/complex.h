/* Complex numbers are declared so that a file parses. Using one is refused. */
#define complex _Complex
#define _Complex_I 1.0iF
#define I _Complex_I
double creal(double complex), cimag(double complex), cabs(double complex), carg(double complex);
double complex conj(double complex), cexp(double complex), clog(double complex), csqrt(double complex);
double complex cpow(double complex, double complex), csin(double complex), ccos(double complex);
