// An access must be inside its own array, also where several arrays are kept as one.
#include <stdlib.h>
int nondet_int(void);
struct row { int cells[2], total; } rows[3];
int grid[3][4];

static int *block(int count) { return calloc(count, sizeof(int)); }

int main(void) {
    int i = nondet_int(), x = 0, *p, *unset;
    if (i < -1 || i > 4) return 0;
    int *small = block(2), *large = block(8);
    switch (nondet_int()) {
    case 0: return i >= 0 ? grid[0][i] : 0; // fails
    case 1: return i >= 0 && i < 3 ? grid[i][i + 1] : 0; // proved
    case 2: p = rows[0].cells; return p[2]; // fails
    case 3: p = &x; return p[1]; // fails
    case 4: p = i ? &x : NULL; return *p; // fails
    case 5: p = i ? &x : NULL; return p ? *p : 0; // proved
    case 6: return *unset; // fails
    case 7: return small[2]; // fails
    case 8: return large[7]; // proved
    case 9: { int line[i]; } // fails
    case 10: p = &grid[3][0]; return p[-1]; // proved
    }
    return rows[i].total; // fails
}
