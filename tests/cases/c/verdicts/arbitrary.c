// What is arbitrary, and what is not.
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
int nondet_int(void);
void change(int *cells, const int *kept);
extern int outside;
int zeroed;
volatile int port;

int main(void) {
    unsigned char unset;
    int a[2] = {1, 1}, b[2] = {1, 1}, read = 5;
    assert(zeroed == 0 && unset <= 255); // proved
    assert(unset != 200); // fails
    assert(outside == 0); // fails
    assert(port == port); // fails
    assert(rand() >= 0 && getchar() >= -1); // proved
    change(a, b);
    assert(b[1] == 1); // proved
    assert(a[1] == 1); // fails
    if (scanf("%d", &read) != 1) assert(read == 5); // proved
    assert(read == 5); // fails
    for (int round = 0; round < 2; round++) {
        if (round == 1) goto over;
        int skipped = 3;
    over:
        assert(skipped == 3); // fails
    }
    return 0;
}
