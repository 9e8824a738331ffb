// One sum, with a loop left by `break` and with a step through a temporary. The spelling must not matter.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int main(void) {
    long long n = between(0, 1000000000), s = 0, i = 1;
    while (1) { if (i > n) break; s += i; i++; }
    assert(2 * s == n * (n + 1)); // proved
    long long r = 0, j = 1;
    while (j <= n) { r += j; long long t = j + 1; j = t; }
    assert(2 * r == n * (n + 1)); // proved
    return 0;
}
