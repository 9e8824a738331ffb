// The differences of consecutive cubes add up to a cube.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int main(void) {
    long long n = between(0, 100000), cube = 0;
    for (long long i = 0; i < n; i++) cube += 3 * i * i + 3 * i + 1;
    assert(cube == n * n * n); // proved
    return 0;
}
