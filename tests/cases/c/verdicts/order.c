// Where C leaves the order of evaluation open, it is from left to right.
#include <assert.h>
int g, a[3];

static int bump(void) { return ++g; }
static int pair(int left, int right) { return left * 10 + right; }

int main(void) {
    assert(g + bump() == 1); // proved
    assert(pair(g, bump()) == 12); // proved
    assert(pair(bump(), g++) == 33); // proved
    g = 0;
    a[g] = bump();
    assert(a[0] == 1); // proved
    g += bump();
    assert(g == 3); // proved
    return 0;
}
