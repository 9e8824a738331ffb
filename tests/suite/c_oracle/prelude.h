/* What the strict spelling of a generated program needs. Each run is a process that prints one line. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static void end_run(const char *how, unsigned number) {
    printf("%s %u\n", how, number);
    fflush(stdout);
    _exit(0);
}

/* GCC's checks call these. The data of each starts with the place of the operation. */
struct place { const char *file; unsigned line, column; };
#define HANDLER(name) void __ubsan_handle_##name(struct place *at) { end_run("overflow", at->line); }
HANDLER(add_overflow) HANDLER(sub_overflow) HANDLER(mul_overflow) HANDLER(negate_overflow)
HANDLER(divrem_overflow) HANDLER(shift_out_of_bounds)

static const long long *next_input;
static long long __VERIFIER_nondet_longlong(void) { return *next_input++; }

static void run(int (*program)(), const long long *inputs) {
    int status;
    if (fork() == 0) {
        /* Processor time, so that a busy machine ends no run. */
        setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_sec = 1}, NULL);
        next_input = inputs;
        program();
        end_run("crash", 0);
    }
    wait(&status);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGVTALRM) printf("long 0\n");
    else if (status != 0) printf("crash %d\n", status);
    fflush(stdout);
}

#define LET __auto_type
#define assert(c) ((c) ? (void)0 : end_run("assert", __LINE__))
#define reach_error() end_run("assert", __LINE__)
#define __VERIFIER_assume(c) ((c) ? (void)0 : end_run("discarded", 0))
#define UNARY(op, a) ({ LET l_ = (a); LET t_ = op l_; t_; })
#define ABS(a) ({ int l_ = (a); int t_ = l_ < 0 ? -l_ : l_; t_; })
#define APPLY(op) if (r_ == 0 && (#op[0] == '/' || #op[0] == '%')) end_run("division", __LINE__); LET t_ = l_ op r_
#define BINARY(a, op, b) ({ LET l_ = (a); LET r_ = (b); APPLY(op); t_; })
#define ASSIGN(a, b) ({ LET d_ = &(a); LET r_ = (b); *d_ = r_; })
#define UPDATE(a, op, b) ({ LET d_ = &(a); LET l_ = *d_; LET r_ = (b); APPLY(op); *d_ = t_; })

/* A long double holds every 64-bit integer. */
static int checked_index(long double index, int low, int high, unsigned line) {
    if (index < low || index >= high) end_run("bounds", line);
    return index;
}
#define INDEX(i, length) checked_index(i, 0, length, __LINE__)
#define CELL(m, i, j, rows, columns) (*({ LET row_ = m[INDEX(i, rows)]; &row_[INDEX(j, columns)]; }))

/* Beside each pointer `p` are the ends of its array, `p_low` and `p_high`. */
#define THROUGH(p, low, high, i) \
    (*({ LET p_ = p; int low_ = low - p_, high_ = high - p_; p_ + checked_index(i, low_, high_, __LINE__); }))

/* Invariants speak of mathematical integers. This type has them exactly up to 2^113, in both models. */
typedef __float128 exact;
static exact quotient(exact a, exact b) {
    exact size = a / b < 0 ? -(a / b) : a / b, whole = size + 0x1p112Q - 0x1p112Q;
    if (whole > size) whole -= 1;
    return a / b < 0 ? -whole : whole;
}
static exact remainder_of(exact a, exact b) { return a - b * quotient(a, b); }
#define HOLDS(c, line) ((c) ? (void)0 : end_run("invariant", line))
#define flat_m (&m[0][0])
