// Each way into a failure is a check of its own, on the caller's line.
void abort(void);
void reach_error(void) {}
int __VERIFIER_nondet_int(void);
void insist(int holds) { if (!holds) { failed: { reach_error(); abort(); } } }
void suppose(int holds) { if (holds == 0) abort(); }
void give_up(void) { goto failed; failed: reach_error(); }
void insist_below(int a, int b) { if (a >= b) give_up(); }

int main(void) {
    int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
    suppose(0 < x && x < y);
    insist(y > 1); // proved
    insist(y > 2); // fails
    insist_below(x, y); // proved
    insist_below(x, 50); // fails
    insist(4294967296LL * (x == 7) + (x != 7)); // fails
    if (x == 0) give_up(); // proved
    if (x == 9) give_up(); // fails
    if (y == x) goto error; // proved
    if (y == 30) goto error; // fails
    if (y == 31) { x = 0; goto error; } // fails
    if (y != 32) return 0;
error:
    reach_error(); // fails
}
