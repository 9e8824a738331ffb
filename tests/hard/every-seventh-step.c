// A counter that moves on every seventh step. With 6 in place of 7 this was easy; the modulus must not matter.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int main(void) {
    int i = 0, weeks = 0;
    while (i < 2147483647 && nondet_int()) {
        i++;
        if (i % 7 == 0) weeks++;
    }
    assert(weeks == i / 7); // proved
    return 0;
}
