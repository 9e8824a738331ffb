// An unsigned counter is never negative, so this loop does not stop at the start of the array.
int main(void) {
    int cells[10];
    for (unsigned i = 9; i >= 0; i--) {
        cells[i] = 0; // fails
    }
    return 0;
}
