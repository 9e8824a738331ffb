// The binary search of midpoint-overflow.c, with a midpoint that cannot overflow.
int nondet_int(void);

int lower_bound(const int *sorted, int count, int key) {
    int low = 0, high = count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (sorted[middle] < key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

int main(void) {
    int count = nondet_int();
    if (count < 0) return 1;
    int sorted[count];
    return lower_bound(sorted, count, nondet_int());
}
