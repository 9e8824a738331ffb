// Two pointers walk toward each other. Their offsets are variables like any other.
#include <stdio.h>

int main(void) {
    char line[80];
    char *end = line;
    int letter;
    while (end < line + sizeof line && (letter = getchar()) != EOF) {
        *end++ = letter;
    }
    for (char *start = line; end - start > 1; start++) {
        char kept = *start;
        *start = *--end;
        *end = kept;
    }
    return 0;
}
