// Multiplies two matrices stored row by row, with sizes known only at run time.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int main(void) {
    int r = between(1, 50), m = between(1, 50), c = between(1, 50);
    unsigned a[r * m], b[m * c], out[r * c];
    for (int i = 0; i < r; i++) {
        for (int j = 0; j < c; j++) {
            unsigned s = 0;
            for (int k = 0; k < m; k++) {
                unsigned x = a[i * m + k]; // proved
                unsigned y = b[k * c + j]; // proved
                s += x * y;
            }
            out[i * c + j] = s; // proved
        }
    }
    return 0;
}
