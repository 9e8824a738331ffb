/* Implicit `int`, K&R definitions, and functions that are called before they are declared. */
#include <assert.h>

static count;
char buffer[8];

main() {
    register i;
    for (i = 0; i < 3; i++) put(buffer, 'a' + 256 + i);
    assert(count == 3 && buffer[2] == 'c' && difference(7, 2) == 5);
    return 0;
}

put(to, letter)
char letter, *to;
{
    to[count++] = letter;
}

difference(a, b) { return a - b; }
