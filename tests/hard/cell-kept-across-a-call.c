// What a callee stores at a variable index is seen by its caller, and the other way round.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
void store(int a[], int at, int v) { a[at] = v; }
int load(int a[], int at) { return a[at]; }
int main(void) {
    int a[100];
    int at = between(0, 99);
    store(a, at, 7);
    assert(a[at] == 7); // proved
    a[at] = 3;
    assert(load(a, at) == 3); // proved
    return 0;
}
