// Facts that tie an element to its index, and to the element of another array.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int main(void) {
    int n = between(1, 100000);
    int a[n], b[n];
    for (int i = 0; i < n; i++) a[i] = 2 * i;
    for (int i = 0; i < n; i++) b[i] = a[i] + 1;
    int k = between(0, n - 1);
    assert(b[k] == 2 * k + 1); // proved
    assert(b[k] == a[0] + 1); // violated
    return 0;
}
