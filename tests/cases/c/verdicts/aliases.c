// Two pointers may be one.
#include <assert.h>
int nondet_int(void);
int shared[2];

static int overwrite(int *a, int *b) {
    *a = 1;
    *b = 2;
    return *a;
}
static int through_both_names(int a[]) {
    a[0] = 1;
    shared[0] = 2;
    return a[0];
}

int main(void) {
    int x = 0, y = 0, cells[2], own[1];
    int *p = nondet_int() ? &x : &y;
    *p = 5;
    assert(x + y == 5); // proved
    assert(overwrite(&x, &y) == 1); // proved
    assert(overwrite(cells, cells + 1) == 1); // proved
    if (nondet_int()) assert(overwrite(p, &x) == 1); // fails
    through_both_names(own);
    assert(through_both_names(shared) == 1); // fails
    return 0;
}
