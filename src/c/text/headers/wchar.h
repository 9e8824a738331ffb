/* Wide strings. */
#include <bits/size.h>
typedef __WCHAR_TYPE__ wchar_t;
typedef unsigned wint_t;
#define WEOF 0xffffffffU
size_t wcslen(const wchar_t *);
int wcscmp(const wchar_t *, const wchar_t *);
wchar_t *wcscpy(wchar_t *, const wchar_t *);
wchar_t *wmemset(wchar_t *, wchar_t, size_t);
int wprintf(const wchar_t *, ...);
wint_t getwchar(void);
wint_t putwchar(wchar_t);
