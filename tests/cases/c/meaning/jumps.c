// `switch` and `goto`, also into blocks and loops.
#include <assert.h>

static int classify(int x) {
    int result = 0;
    switch (x) {
    case 0:
    case 1: result += 1;
    case 2: result += 10; break;
    default: result += 100;
    case 7: result += 1000; break;
    case 10 ... 19: return -1;
    case -3: { result = 5; }
    }
    return result;
}

static int unrolled(int count) {
    int rounds = (count + 3) / 4, done = 0;
    switch (count % 4) {
    case 0: do { done++;
    case 3: done++;
    case 2: done++;
    case 1: done++;
            } while (--rounds > 0);
    }
    return done;
}

// The cycle has three entries.
static int rotate(int start, int steps) {
    int trail = 0;
    if (start == 1) goto second;
    if (start == 2) goto third;
first:
    trail = trail * 10 + 1;
    if (--steps == 0) goto done;
second:
    trail = trail * 10 + 2;
    if (--steps == 0) goto done;
third:
    trail = trail * 10 + 3;
    if (--steps > 0) goto first;
done:
    return trail;
}

static int into_a_loop(int skip) {
    int i = 2, sum = 0;
    if (skip) goto inside;
    for (i = 0; i < 5; i++) {
        sum += 100;
        if (i == 3) continue;
    inside:
        sum += i;
        if (sum > 400) break;
    }
    return sum;
}

static int between_branches(int x) {
    if (x > 0) {
        x += 10;
        goto other;
    back:
        x *= 2;
    } else {
        x -= 10;
    other:
        if (x % 2) goto back;
    }
    return x;
}

static int loops_of_jumps(void) {
    int total = 0;
    for (int i = 0; i < 4; i++) {
        int j = 0;
    again:
        switch (j++) {
        case 0: goto again;
        case 1: if (i == 1) continue; break;
        default: goto out;
        }
        total += i;
        if (i == 3) goto again;
    }
    return -1;
out:
    return total;
}

int main(void) {
    assert(classify(0) == 11 && classify(1) == 11 && classify(2) == 10 && classify(3) == 1100);
    assert(classify(7) == 1000 && classify(15) == -1 && classify(-3) == 5);
    for (int count = 1; count < 10; count++) assert(unrolled(count) == count);
    assert(rotate(0, 4) == 1231 && rotate(1, 4) == 2312 && rotate(2, 2) == 31);
    assert(into_a_loop(0) == 507 && into_a_loop(1) == 206);
    assert(between_branches(1) == 22 && between_branches(2) == 12 && between_branches(-1) == -22);
    assert(loops_of_jumps() == 5);
    do { break; } while (0);
    return 0;
}
