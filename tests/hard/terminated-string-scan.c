// A zero is stored somewhere in a buffer, so a scan for the first zero stays inside it, as does a copy.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int length(const char *s) {
    const char *p = s;
    while (*p) p++; // proved
    return p - s;
}
int main(void) {
    int n = between(1, 1000);
    char text[n];
    int end = between(0, n - 1);
    text[end] = 0;
    int m = length(text);
    assert(m <= end); // proved
    char copy[m + 1];
    for (int i = 0; i <= m; i++) {
        copy[i] = text[i]; // proved
    }
    return 0;
}
