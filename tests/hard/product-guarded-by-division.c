// The usual overflow test: divide the limit by one factor before multiplying.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int main(void) {
    int count = between(1, 2147483647), size = between(0, 2147483647);
    if (size <= 2147483647 / count) {
        return count * size; // proved
    }
    return 0;
}
