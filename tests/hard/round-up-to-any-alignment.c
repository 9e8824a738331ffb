// Rounding a size up to a multiple of an alignment that is not a constant.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int main(void) {
    unsigned size = between(0, 1000000), unit = between(1, 4096);
    unsigned up = (size + unit - 1) / unit * unit;
    assert(up >= size); // proved
    assert(up < size + unit); // proved
    assert(up % unit == 0); // proved
    unsigned down = size - size % unit;
    assert(down == size / unit * unit); // proved
    return 0;
}
