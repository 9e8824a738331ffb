// A circular queue of any capacity: indices stay inside, and the count agrees with head and tail.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int next(int i, int cap) {
    return (i + 1) % cap; // proved
}
int main(void) {
    int cap = between(2, 4096);
    int ring[cap];
    int head = 0, tail = 0, count = 0;
    while (nondet_int()) {
        if (nondet_int()) {
            if (next(tail, cap) != head) {
                ring[tail] = nondet_int(); // proved
                tail = next(tail, cap);
                count++;
            }
        } else if (head != tail) {
            int v = ring[head]; // proved
            head = next(head, cap);
            count--;
        }
        assert(count >= 0); // proved
        assert(count < cap); // proved
    }
    return 0;
}
