// A large array is filled with one value and then claimed to hold another.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int main(void) {
    int a[200000];
    for (int i = 0; i < 200000; i++) a[i] = 5;
    for (int i = 0; i < 200000; i++) {
        assert(a[i] == 6); // violated
    }
    return 0;
}
