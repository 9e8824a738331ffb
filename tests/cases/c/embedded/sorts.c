/* Four sorts in the style of code for small compilers. */
#include <assert.h>
#define COUNT 24
#define SWAP(a, b) do { int kept = (a); (a) = (b); (b) = kept; } while (0)

int data[COUNT + 1];
static long seed;

static int next() {
    seed = (seed * 133 + 81) % 8095;
    return seed;
}

void shuffle(void) {
    register int i;
    for (i = 1; i <= COUNT; i++) data[i] = next();
}

bubble(a, n)
int a[], n;
{
    int i, sorted = 0;
    while (!sorted) {
        sorted = 1;
        for (i = 1; i < n; i++)
            if (a[i] > a[i + 1]) {
                SWAP(a[i], a[i + 1]);
                sorted = 0;
            }
    }
}

void insertion(int *begin, int *end) {
    int *p, *q, value;
    for (p = begin + 1; p < end; p++) {
        value = *p;
        for (q = p; q > begin && q[-1] > value; q--) *q = q[-1];
        *q = value;
    }
}

void shell(int a[], unsigned n) {
    unsigned gap, i, j;
    for (gap = n / 2; gap > 0; gap >>= 1)
        for (i = gap; i < n; i++)
            for (j = i; j >= gap && a[j - gap] > a[j]; j -= gap) SWAP(a[j], a[j - gap]);
}

void quick(int low, int high) {
    int i, last = low;
    if (low >= high) return;
    for (i = low + 1; i <= high; i++)
        if (data[i] < data[low]) {
            last++;
            SWAP(data[last], data[i]);
        }
    SWAP(data[low], data[last]);
    quick(low, last - 1);
    quick(last + 1, high);
}

main() {
    int method, i;
    for (method = 0; method < 4; method++) {
        shuffle();
        switch (method) {
        case 0: bubble(data, COUNT); break;
        case 1: insertion(data + 1, data + COUNT + 1); break;
        case 2: shell(&data[1], COUNT); break;
        default: quick(1, COUNT);
        }
        for (i = 1; i < COUNT; i++) assert(data[i] <= data[i + 1]);
    }
    return 0;
}
