static int harness_scan(const char *format, __builtin_va_list targets) {
    static struct harness_value *next = scanned;
    int result = harness_next(&next), left = result;
    while (left > 0 && *format) {
        int size = 0, is_stored = 1;
        if (*format++ != '%') continue;
        for (; *format == '*' || (*format >= '0' && *format <= '9'); format++) is_stored &= *format != '*';
        for (; *format == 'h'; format++) size--;
        for (; *format == 'l' || *format == 'z' || *format == 't'; format++) size++;
        for (; *format == 'j' || *format == 'L'; format++) size = 2;
        if (*format++ == '%' || !is_stored) continue;
        void *target = __builtin_va_arg(targets, void *);
        left--;
        if (format[-1] == 's' || format[-1] == '[') continue;
        if (format[-1] == 'c' || size == -2) *(char *)target = harness_next(&next);
        else if (size == -1) *(short *)target = harness_next(&next);
        else if (size == 0) *(int *)target = harness_next(&next);
        else if (size == 1) *(long *)target = harness_next(&next);
        else *(long long *)target = harness_next(&next);
    }
    return result;
}
#define HARNESS_SCAN __builtin_va_list targets; __builtin_va_start(targets, format); return harness_scan(format, targets);
