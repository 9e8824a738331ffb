// A call tree 30 levels deep, each level calling the next three times with other offsets.
#include <assert.h>
int nondet_int(void);
void __VERIFIER_assume(int);
static int between(int low, int high) {
    int value = nondet_int();
    __VERIFIER_assume(low <= value && value <= high);
    return value;
}
void level0(int a[], int at);
void level1(int a[], int at);
void level2(int a[], int at);
void level3(int a[], int at);
void level4(int a[], int at);
void level5(int a[], int at);
void level6(int a[], int at);
void level7(int a[], int at);
void level8(int a[], int at);
void level9(int a[], int at);
void level10(int a[], int at);
void level11(int a[], int at);
void level12(int a[], int at);
void level13(int a[], int at);
void level14(int a[], int at);
void level15(int a[], int at);
void level16(int a[], int at);
void level17(int a[], int at);
void level18(int a[], int at);
void level19(int a[], int at);
void level20(int a[], int at);
void level21(int a[], int at);
void level22(int a[], int at);
void level23(int a[], int at);
void level24(int a[], int at);
void level25(int a[], int at);
void level26(int a[], int at);
void level27(int a[], int at);
void level28(int a[], int at);
void level29(int a[], int at);
void level0(int a[], int at) {
    a[at] = 0; // proved
    level1(a, at);
    if (nondet_int()) { level1(a, at + 1); }
    for (int k = 0; k < 3; k++) { level1(a, at + k); }
}
void level1(int a[], int at) {
    a[at] = 1; // proved
    level2(a, at);
    if (nondet_int()) { level2(a, at + 1); }
    for (int k = 0; k < 3; k++) { level2(a, at + k); }
}
void level2(int a[], int at) {
    a[at] = 2; // proved
    level3(a, at);
    if (nondet_int()) { level3(a, at + 1); }
    for (int k = 0; k < 3; k++) { level3(a, at + k); }
}
void level3(int a[], int at) {
    a[at] = 3; // proved
    level4(a, at);
    if (nondet_int()) { level4(a, at + 1); }
    for (int k = 0; k < 3; k++) { level4(a, at + k); }
}
void level4(int a[], int at) {
    a[at] = 4; // proved
    level5(a, at);
    if (nondet_int()) { level5(a, at + 1); }
    for (int k = 0; k < 3; k++) { level5(a, at + k); }
}
void level5(int a[], int at) {
    a[at] = 5; // proved
    level6(a, at);
    if (nondet_int()) { level6(a, at + 1); }
    for (int k = 0; k < 3; k++) { level6(a, at + k); }
}
void level6(int a[], int at) {
    a[at] = 6; // proved
    level7(a, at);
    if (nondet_int()) { level7(a, at + 1); }
    for (int k = 0; k < 3; k++) { level7(a, at + k); }
}
void level7(int a[], int at) {
    a[at] = 7; // proved
    level8(a, at);
    if (nondet_int()) { level8(a, at + 1); }
    for (int k = 0; k < 3; k++) { level8(a, at + k); }
}
void level8(int a[], int at) {
    a[at] = 8; // proved
    level9(a, at);
    if (nondet_int()) { level9(a, at + 1); }
    for (int k = 0; k < 3; k++) { level9(a, at + k); }
}
void level9(int a[], int at) {
    a[at] = 9; // proved
    level10(a, at);
    if (nondet_int()) { level10(a, at + 1); }
    for (int k = 0; k < 3; k++) { level10(a, at + k); }
}
void level10(int a[], int at) {
    a[at] = 10; // proved
    level11(a, at);
    if (nondet_int()) { level11(a, at + 1); }
    for (int k = 0; k < 3; k++) { level11(a, at + k); }
}
void level11(int a[], int at) {
    a[at] = 11; // proved
    level12(a, at);
    if (nondet_int()) { level12(a, at + 1); }
    for (int k = 0; k < 3; k++) { level12(a, at + k); }
}
void level12(int a[], int at) {
    a[at] = 12; // proved
    level13(a, at);
    if (nondet_int()) { level13(a, at + 1); }
    for (int k = 0; k < 3; k++) { level13(a, at + k); }
}
void level13(int a[], int at) {
    a[at] = 13; // proved
    level14(a, at);
    if (nondet_int()) { level14(a, at + 1); }
    for (int k = 0; k < 3; k++) { level14(a, at + k); }
}
void level14(int a[], int at) {
    a[at] = 14; // proved
    level15(a, at);
    if (nondet_int()) { level15(a, at + 1); }
    for (int k = 0; k < 3; k++) { level15(a, at + k); }
}
void level15(int a[], int at) {
    a[at] = 15; // proved
    level16(a, at);
    if (nondet_int()) { level16(a, at + 1); }
    for (int k = 0; k < 3; k++) { level16(a, at + k); }
}
void level16(int a[], int at) {
    a[at] = 16; // proved
    level17(a, at);
    if (nondet_int()) { level17(a, at + 1); }
    for (int k = 0; k < 3; k++) { level17(a, at + k); }
}
void level17(int a[], int at) {
    a[at] = 17; // proved
    level18(a, at);
    if (nondet_int()) { level18(a, at + 1); }
    for (int k = 0; k < 3; k++) { level18(a, at + k); }
}
void level18(int a[], int at) {
    a[at] = 18; // proved
    level19(a, at);
    if (nondet_int()) { level19(a, at + 1); }
    for (int k = 0; k < 3; k++) { level19(a, at + k); }
}
void level19(int a[], int at) {
    a[at] = 19; // proved
    level20(a, at);
    if (nondet_int()) { level20(a, at + 1); }
    for (int k = 0; k < 3; k++) { level20(a, at + k); }
}
void level20(int a[], int at) {
    a[at] = 20; // proved
    level21(a, at);
    if (nondet_int()) { level21(a, at + 1); }
    for (int k = 0; k < 3; k++) { level21(a, at + k); }
}
void level21(int a[], int at) {
    a[at] = 21; // proved
    level22(a, at);
    if (nondet_int()) { level22(a, at + 1); }
    for (int k = 0; k < 3; k++) { level22(a, at + k); }
}
void level22(int a[], int at) {
    a[at] = 22; // proved
    level23(a, at);
    if (nondet_int()) { level23(a, at + 1); }
    for (int k = 0; k < 3; k++) { level23(a, at + k); }
}
void level23(int a[], int at) {
    a[at] = 23; // proved
    level24(a, at);
    if (nondet_int()) { level24(a, at + 1); }
    for (int k = 0; k < 3; k++) { level24(a, at + k); }
}
void level24(int a[], int at) {
    a[at] = 24; // proved
    level25(a, at);
    if (nondet_int()) { level25(a, at + 1); }
    for (int k = 0; k < 3; k++) { level25(a, at + k); }
}
void level25(int a[], int at) {
    a[at] = 25; // proved
    level26(a, at);
    if (nondet_int()) { level26(a, at + 1); }
    for (int k = 0; k < 3; k++) { level26(a, at + k); }
}
void level26(int a[], int at) {
    a[at] = 26; // proved
    level27(a, at);
    if (nondet_int()) { level27(a, at + 1); }
    for (int k = 0; k < 3; k++) { level27(a, at + k); }
}
void level27(int a[], int at) {
    a[at] = 27; // proved
    level28(a, at);
    if (nondet_int()) { level28(a, at + 1); }
    for (int k = 0; k < 3; k++) { level28(a, at + k); }
}
void level28(int a[], int at) {
    a[at] = 28; // proved
    level29(a, at);
    if (nondet_int()) { level29(a, at + 1); }
    for (int k = 0; k < 3; k++) { level29(a, at + k); }
}
void level29(int a[], int at) {
    a[at] = 29; // proved
}
int main(void) {
    int n = between(60, 5000);
    int a[n];
    level0(a, between(0, n - 60));
    return 0;
}
