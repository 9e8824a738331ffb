/* Three checksums of the digits 1 to 9, with their usual check values. */
#include <assert.h>
typedef unsigned char uchar;
typedef unsigned short ushort;
#define HIGH(x) ((uchar)((x) >> 8))

static uchar message[] = "123456789";
static ushort table[256];

ushort crc16(bytes, length)
uchar *bytes;
unsigned length;
{
    static int is_ready;
    ushort crc = 0;
    int i, bit;
    if (!is_ready++)
        for (i = 0; i < 256; i++) {
            ushort entry = i << 8;
            for (bit = 8; bit--;) entry = entry & 0x8000 ? entry << 1 ^ 0x1021 : entry << 1;
            table[i] = entry;
        }
    while (length--) crc = crc << 8 ^ table[HIGH(crc) ^ *bytes++];
    return crc;
}

unsigned long crc32(const uchar *bytes) {
    unsigned long crc = 0xFFFFFFFFUL;
    int bit;
    do {
        crc ^= *bytes;
        for (bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (0xEDB88320UL & -(crc & 1));
    } while (*++bytes);
    return ~crc & 0xFFFFFFFFUL;
}

unsigned long adler32(const uchar bytes[], int length) {
    unsigned long low = 1, high = 0;
    int i;
    for (i = 0; i < length; i++) {
        low = (low + bytes[i]) % 65521;
        high = (high + low) % 65521;
    }
    return high << 16 | low;
}

main() {
    assert(crc16(message, 9) == 0x31C3);
    assert(crc32(message) == 0xCBF43926UL);
    assert(adler32(message, sizeof message - 1) == 0x091E01DEUL);
    return 0;
}
