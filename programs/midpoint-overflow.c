// A binary search whose midpoint overflows once the array has more than 2^30 elements.
int nondet_int(void);

int lower_bound(const int *sorted, int count, int key) {
    int low = 0, high = count;
    while (low < high) {
        int middle = (low + high) / 2; // fails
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
