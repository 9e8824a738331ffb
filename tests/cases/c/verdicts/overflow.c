// Signed arithmetic must stay in its type. Unsigned arithmetic and conversions wrap around.
#include <assert.h>
#include <limits.h>
#include <stdlib.h>
int nondet_int(void);
unsigned nondet_unsigned(void);

int main(void) {
    int x = nondet_int(), y = nondet_int();
    unsigned u = nondet_unsigned(), v = nondet_unsigned();
    switch (nondet_int()) {
    case 0: return x + 1; // fails
    case 1: return x < y ? x + 1 : 0; // proved
    case 2: return -x; // fails
    case 3: return abs(x); // fails
    case 4: return y ? x / y : 0; // fails
    case 5: return y ? x % y : 0; // fails
    case 6: return y > 0 ? x % y : 0; // proved
    case 7: return u / v; // fails
    case 8: return 1 << (x & 31); // fails
    case 9: return u >> x; // fails
    case 10: return x < 0 ? x << 1 : 0; // fails
    case 11: return INT_MAX + 1; // fails
    case 12: assert(u + 1 > u); // fails
    case 13: assert(u >= v || u + 1 <= v); // proved
    }
    assert((char)x <= 127); // proved
    return 0;
}
