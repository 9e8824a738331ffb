/* No header is included, so that a function of the library can be defined here with any parameters. */
int puts(const char *);
int fflush();
void abort(void);
void exit(int);

struct harness_value { unsigned long long value; unsigned long times; };

/* After the last value, the compiled program has left the path of the failing run. */
__attribute__((unused)) static unsigned long long harness_next(struct harness_value **next) {
    unsigned long long value = (*next)->value;
    if ((*next)->times == 0) {
        puts("harness: the program asks for more inputs than the failing run had");
        exit(3);
    }
    if (--(*next)->times == 0) ++*next;
    return value;
}

__attribute__((unused)) static void harness_fail(void) {
    puts("harness: a check fails");
    fflush((void *)0);
    abort();
}
