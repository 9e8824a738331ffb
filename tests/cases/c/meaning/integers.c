// Promotions, conversions, constants and the operators.
#include <assert.h>
#include <limits.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

enum colour { RED, GREEN = 5, BLUE, HIGH = 1 << 30 };
enum sign { MINUS = -1, PLUS = 1 };
struct flags { unsigned ready : 1, mode : 3; int level : 4; char last; };
struct padded { char c; long long wide; short s; };
struct __attribute__((packed)) tight { char c; int i; } unaligned;

static int same(int x) { return x; }
static unsigned char low_byte(unsigned x) { return x; }

int main(void) {
    int minus = same(-1), seven = same(7), top = same(INT_MAX);
    unsigned one = same(1), zero = same(0);
    unsigned char byte = same(200);
    char letter = byte;
    short half = same(40000);
    _Bool truth = same(256);

    assert(letter == -56 && half == -25536 && truth == 1);
    assert(byte + byte == 400 && (unsigned char)(byte + byte) == 144);
    assert(~byte == -201 && -byte == -200 && !byte == 0);
    assert(!(minus < one) && (long long)minus < one);
    assert(((long)minus < one) == (sizeof(long) == 8));
    assert(zero - one == UINT_MAX && zero - one + 2 == 1 && one + -1 == 0 && -one == UINT_MAX);
    assert((unsigned long long)(zero - one) + 1 == 4294967296ULL);
    assert((unsigned long long)minus * minus == 1 && ~zero / 2 == INT_MAX);
    assert(-seven / 2 == -3 && -seven % 2 == -1 && seven % -2 == 1 && minus / 2u == INT_MAX);
    assert(-seven >> 1 == -4 && one << 31 == 0x80000000 && one << 31 << 1 == 0 && seven << seven == 896);
    assert((minus & 0xff) == 255 && (minus ^ seven) == -8 && (seven | 8) == 15 && (minus & ~zero) > 0);
    assert((int)(top + one) == INT_MIN && abs(-seven) == 7 && low_byte(0x1234) == 0x34);
    assert((seven ? minus : one) > 0 && (seven > 3) + (seven > 4) == 2);

    byte += 100;
    assert(byte == 44);
    letter = 127;
    letter++;
    assert(letter == -128);
    byte = 0;
    assert(byte-- == 0 && byte == 255 && (byte >>= 4) == 15 && (byte /= minus) == 241);
    truth++;
    assert(truth == 1 && (truth -= 1) == 0 && (truth = seven) == 1);

    assert(sizeof 2147483648 == 8 && sizeof 0x80000000 == 4 && -0x80000000 > 0 && -2147483648 < 0);
    assert(017 == 15 && 'a' == 97 && '\n' == 10 && '\377' == -1 && '\x41' == 'A' && sizeof 'a' == 4);
    assert(sizeof "abc" == 4 && sizeof(byte + byte) == 4 && sizeof(seven++) == 4 && seven == 7);
    assert(sizeof(int8_t) == 1 && sizeof(void *) == sizeof(long) && sizeof(int[3][4]) == 48);
    assert(sizeof(struct padded) == (sizeof(long) == 8 ? 24 : 16) && sizeof(struct tight) == 5);
    assert(offsetof(struct padded, wide) == sizeof(long) && sizeof(struct flags) == 4);

    enum colour colour = minus;
    enum sign sign = minus;
    assert(BLUE == 6 && colour > 0 && sign < 0 && RED - 1 < 0);

    struct flags flags = {0};
    flags.ready = 3;
    flags.mode = seven + 2;
    flags.level = 9;
    assert(flags.ready == 1 && flags.mode == 1 && flags.level == -7 && flags.mode - 2 < 0);
    return 0;
}
