// Side effects inside expressions, and short circuits around them.
#include <assert.h>

int calls, trail;
static int note(int digit) {
    calls++;
    trail = trail * 10 + digit;
    return digit;
}
static int next_ticket(void) {
    static int ticket = 40;
    return ++ticket;
}

int main(void) {
    int i = 0, j = 0, k, a[4] = {0};
    a[i++] = 5;
    a[i++] = j++ + 7;
    assert(i == 2 && j == 1 && a[0] == 5 && a[1] == 7);
    a[note(1)] += 3;
    a[note(2)]++;
    assert(calls == 2 && a[1] == 10 && a[2] == 1);

    k = i > 5 && j++;
    assert(k == 0 && j == 1);
    k = i == 2 || j++;
    assert(k == 1 && j == 1);
    k = (i == 2 && j++ == 0) || (j++ == 2 && !(i-- == 0 || note(0)));
    assert(k == 1 && j == 3 && i == 1 && trail == 120);
    k = i ? j++ : j--;
    assert(k == 3 && j == 4);
    i && (j = 9);
    i || (j = 10);
    assert(j == 9);

    i = j = k = 3;
    assert((i += 2, j *= i, i + j) == 20);
    assert((a[3] = a[0]--) == 5 && a[0] == 4);
    assert(({ int square = k * k; square + 1; }) == 10);
    assert(next_ticket() == 41 && next_ticket() == 42);

    for (i = 0, j = 10, k = 0; i < 4 && j-- > 0; i++, k += 2) {
        if (i == 1) continue;
        a[i] = j;
    }
    assert(i == 4 && j == 6 && k == 8 && a[1] == 10 && a[3] == 6);
    while (i--) k++;
    assert(i == -1 && k == 12);
    do {
        if (++i == 2) continue;
        k++;
    } while (i < 2);
    assert(i == 2 && k == 14);
    assert(i < 0 || ++i == 3);
    return 0;
}
