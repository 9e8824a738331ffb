// A generated machine of 40 states. A quarter of them cannot be reached, and in each other state the stack has a fixed depth.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
int main(void) {
    int stack[8];
    int state = 23; int sp = 0;
    while (nondet_int()) {
        int input = between(0, 2);
        if (state == 0) {
            stack[sp] = input; // proved
            if (input == 0) { state = 15; sp += -4; }
            else if (input == 1) { state = 32; sp += -1; }
        } else if (state == 1) {
            stack[sp] = input; // proved
            if (input == 0) { state = 37; sp += 4; }
            else if (input == 1) { state = 10; sp += 1; }
        } else if (state == 2) {
            stack[sp] = input; // proved
            if (input == 0) { state = 11; sp += -2; }
            else if (input == 1) { state = 9; sp += 1; }
        } else if (state == 3) {
            stack[sp] = input; // proved
            if (input == 0) { state = 6; sp += -6; }
            else if (input == 1) { state = 23; sp += -7; }
        } else if (state == 4) {
            assert(0); // proved
        } else if (state == 5) {
            stack[sp] = input; // proved
            if (input == 0) { state = 9; sp += 6; }
            else if (input == 1) { state = 13; sp += 2; }
        } else if (state == 6) {
            stack[sp] = input; // proved
            if (input == 0) { state = 23; sp += -1; }
            else if (input == 1) { state = 5; sp += -1; }
        } else if (state == 7) {
            assert(0); // proved
        } else if (state == 8) {
            assert(0); // proved
        } else if (state == 9) {
            stack[sp] = input; // proved
            if (input == 0) { state = 17; sp += -5; }
            else if (input == 1) { state = 33; sp += 1; }
        } else if (state == 10) {
            stack[sp] = input; // proved
            if (input == 0) { state = 33; sp += 3; }
            else if (input == 1) { state = 6; sp += -3; }
        } else if (state == 11) {
            stack[sp] = input; // proved
            if (input == 0) { state = 1; sp += 0; }
            else if (input == 1) { state = 15; sp += -2; }
        } else if (state == 12) {
            stack[sp] = input; // proved
            if (input == 0) { state = 0; sp += 0; }
            else if (input == 1) { state = 33; sp += 2; }
        } else if (state == 13) {
            stack[sp] = input; // proved
            if (input == 0) { state = 12; sp += 3; }
            else if (input == 1) { state = 9; sp += 4; }
        } else if (state == 14) {
            stack[sp] = input; // proved
            if (input == 0) { state = 26; sp += 3; }
            else if (input == 1) { state = 38; sp += 2; }
        } else if (state == 15) {
            stack[sp] = input; // proved
            if (input == 0) { state = 3; sp += 6; }
            else if (input == 1) { state = 10; sp += 3; }
        } else if (state == 16) {
            assert(0); // proved
        } else if (state == 17) {
            stack[sp] = input; // proved
            if (input == 0) { state = 29; sp += 1; }
            else if (input == 1) { state = 20; sp += 0; }
        } else if (state == 18) {
            stack[sp] = input; // proved
            if (input == 0) { state = 35; sp += -6; }
            else if (input == 1) { state = 15; sp += -5; }
        } else if (state == 19) {
            stack[sp] = input; // proved
            if (input == 0) { state = 13; sp += -4; }
            else if (input == 1) { state = 18; sp += 0; }
        } else if (state == 20) {
            stack[sp] = input; // proved
            if (input == 0) { state = 38; sp += 4; }
            else if (input == 1) { state = 20; sp += 0; }
        } else if (state == 21) {
            stack[sp] = input; // proved
            if (input == 0) { state = 27; sp += -3; }
            else if (input == 1) { state = 27; sp += -3; }
        } else if (state == 22) {
            stack[sp] = input; // proved
            if (input == 0) { state = 10; sp += 0; }
            else if (input == 1) { state = 6; sp += -3; }
        } else if (state == 23) {
            stack[sp] = input; // proved
            if (input == 0) { state = 2; sp += 5; }
            else if (input == 1) { state = 17; sp += 1; }
        } else if (state == 24) {
            assert(0); // proved
        } else if (state == 25) {
            assert(0); // proved
        } else if (state == 26) {
            stack[sp] = input; // proved
            if (input == 0) { state = 19; sp += 0; }
            else if (input == 1) { state = 14; sp += -3; }
        } else if (state == 27) {
            stack[sp] = input; // proved
            if (input == 0) { state = 22; sp += 1; }
            else if (input == 1) { state = 33; sp += 4; }
        } else if (state == 28) {
            assert(0); // proved
        } else if (state == 29) {
            stack[sp] = input; // proved
            if (input == 0) { state = 34; sp += 2; }
            else if (input == 1) { state = 35; sp += -2; }
        } else if (state == 30) {
            assert(0); // proved
        } else if (state == 31) {
            assert(0); // proved
        } else if (state == 32) {
            stack[sp] = input; // proved
            if (input == 0) { state = 5; sp += -4; }
            else if (input == 1) { state = 19; sp += 2; }
        } else if (state == 33) {
            stack[sp] = input; // proved
            if (input == 0) { state = 18; sp += -1; }
            else if (input == 1) { state = 23; sp += -7; }
        } else if (state == 34) {
            stack[sp] = input; // proved
            if (input == 0) { state = 20; sp += -3; }
            else if (input == 1) { state = 38; sp += 1; }
        } else if (state == 35) {
            stack[sp] = input; // proved
            if (input == 0) { state = 39; sp += 7; }
            else if (input == 1) { state = 12; sp += 5; }
        } else if (state == 36) {
            assert(0); // proved
        } else if (state == 37) {
            stack[sp] = input; // proved
            if (input == 0) { state = 32; sp += -3; }
            else if (input == 1) { state = 15; sp += -6; }
        } else if (state == 38) {
            stack[sp] = input; // proved
            if (input == 0) { state = 21; sp += 1; }
            else if (input == 1) { state = 0; sp += 0; }
        } else if (state == 39) {
            stack[sp] = input; // proved
            if (input == 0) { state = 14; sp += -4; }
            else if (input == 1) { state = 3; sp += 0; }
        }
    }
    return 0;
}
