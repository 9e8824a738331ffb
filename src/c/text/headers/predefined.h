/* What GCC defines on x86 Linux. The date is fixed, so that output is the same on every run. */
#define __STDC__ 1
#define __STDC_VERSION__ 201112L
#define __STDC_HOSTED__ 1
#define __GNUC__ 12
#define __GNUC_MINOR__ 0
#define __GNUC_PATCHLEVEL__ 0
#define __linux__ 1
#define __unix__ 1
#define __CHAR_BIT__ 8
#define __SCHAR_MAX__ 127
#define __SHRT_MAX__ 32767
#define __INT_MAX__ 2147483647
#define __LONG_LONG_MAX__ 9223372036854775807LL
#define __SIZEOF_SHORT__ 2
#define __SIZEOF_INT__ 4
#define __SIZEOF_LONG_LONG__ 8
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__
#define __TIME__ "00:00:00"
#define __DATE__ "Jan  1 1970"
#define __has_attribute(name) 0
#define __has_builtin(name) 0

#ifdef __LP64__
#define _LP64 1
#define __x86_64__ 1
#define __SIZEOF_LONG__ 8
#define __SIZEOF_POINTER__ 8
#define __SIZEOF_SIZE_T__ 8
#define __LONG_MAX__ 9223372036854775807L
#define __PTRDIFF_TYPE__ long
#define __WCHAR_TYPE__ int
#define __WCHAR_MAX__ 2147483647
#define __INT64_TYPE__ long
#define __UINT64_TYPE__ unsigned long
#define __SIZE_TYPE__ unsigned long
#else
#define _ILP32 1
#define __i386__ 1
#define __SIZEOF_LONG__ 4
#define __SIZEOF_POINTER__ 4
#define __SIZEOF_SIZE_T__ 4
#define __LONG_MAX__ 2147483647L
#define __PTRDIFF_TYPE__ int
#define __WCHAR_TYPE__ long
#define __WCHAR_MAX__ 2147483647L
#define __INT64_TYPE__ long long
#define __UINT64_TYPE__ unsigned long long
#define __SIZE_TYPE__ unsigned
#endif
