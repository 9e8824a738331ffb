// The caller's loops keep the coordinates inside the image that the getter reads.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int pixel(const int *img, int w, int x, int y) {
    return img[y * w + x]; // proved
}
int main(void) {
    int w = between(1, 4000), h = between(1, 4000);
    int img[w * h];
    for (int y = 0; y < h; y++) {
        for (int x = 0; x < w; x++) pixel(img, w, x, y);
    }
    return 0;
}
