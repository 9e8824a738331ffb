// Walks kind-length-value options in a header whose length is read from the packet itself.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int word(const unsigned char *p, int at) {
    return p[at] * 256 + p[at + 1]; // proved
}
int main(void) {
    int n = between(0, 1500);
    unsigned char p[n];
    for (int i = 0; i < n; i++) p[i] = nondet_int();
    if (n < 20) return 0;
    int end = p[12] / 16 * 4;
    if (end < 20 || end > n) return 0;
    int at = 20, seen = 0, kinds[20];
    while (at < end) {
        int kind = p[at]; // proved
        if (kind == 0) break;
        if (kind == 1) { at++; continue; }
        if (at + 1 >= end) break;
        int size = p[at + 1]; // proved
        if (size < 2 || size > end - at) break;
        if (kind == 2 && size == 4) {
            int mss = word(p, at + 2);
            assert(mss <= 65535); // proved
        }
        if (kind == 5) {
            for (int b = 0; b < (size - 2) / 8; b++) word(p, at + 2 + 8 * b + 6);
        }
        kinds[seen] = kind; // proved
        seen++;
        at += size;
    }
    return 0;
}
