/* Matrix products and a filter in fixed point. */
#include <assert.h>
#define SIZE 6
#define TAPS 4
typedef int matrix[SIZE][SIZE];

matrix A, B, C;
struct filter { short history[TAPS]; unsigned char at; } low_pass;
const short weights[TAPS] = {32, 96, 96, 32};

void multiply(left, right, result)
matrix left, right, result;
{
    register int i, j, k;
    for (i = 0; i < SIZE; i++)
        for (j = 0; j < SIZE; j++) {
            result[i][j] = 0;
            for (k = 0; k < SIZE; k++) result[i][j] += left[i][k] * right[k][j];
        }
}

long sum(int *cell) {
    long total = 0;
    int left;
    for (left = SIZE * SIZE; left > 0; left--) total += *cell++;
    return total;
}

short smooth(struct filter *filter, short sample) {
    long total = 0;
    int tap;
    filter->history[filter->at++ % TAPS] = sample;
    for (tap = 0; tap < TAPS; tap++) total += (long)weights[tap] * filter->history[(filter->at + tap) % TAPS];
    return total >> 8;
}

int main() {
    int i, j;
    for (i = 0; i < SIZE; i++)
        for (j = 0; j < SIZE; j++) {
            A[i][j] = i + j;
            B[i][j] = i == j ? 2 : 0;
        }
    multiply(A, B, C);
    multiply(B, C, A);
    assert(sum(&A[0][0]) == 720 && sum(C[0]) == 360);
    for (i = 0; i < 300; i++) j = smooth(&low_pass, 1000);
    assert(j == 1000);
    return 0;
}
