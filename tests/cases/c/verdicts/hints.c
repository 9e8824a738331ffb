// ACSL comments are checks over mathematical integers.
#include <assert.h>
int nondet_int(void);
int calls;

/*@ requires 0 <= count <= 1000; // proved
    ensures \result == 2 * count; // proved
    ensures calls == \old(calls) + 1; // proved
*/
int twice(int count);

int twice(int n) {
    int total = 0;
    calls++;
    if (n == 0) return 0;
    for (; n > 0; n--) total += 2;
    return total;
}

//@ requires x > 0; // fails
void positive(int x) {}

int main(void) {
    int n = nondet_int(), a[100];
    unsigned top = -1;
    //@ assert top + 1 > top; // proved
    if (n < 0 || n > 100) return 0;
    //@ assert \min(n, 7) <= 7 <= \max(n, 7); // proved
    twice(n);
    //@ loop invariant \forall integer k; 0 <= k < i ==> a[k] == 7; // proved
    for (int i = 0; i < n; i++) a[i] = 7;
    //@ loop invariant j < 50; // fails
    for (int j = 0; j < n; j++) {}
    positive(n);
    return 0;
}
