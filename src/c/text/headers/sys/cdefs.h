/* The macros with which headers for glibc and the BSDs declare their functions. */
#define __BEGIN_DECLS
#define __END_DECLS
#define __THROW
#define __THROWNL
#define __NTH(declarator) declarator
#define __P(parameters) parameters
#define __PMT(parameters) parameters
#define __CONCAT(left, right) left##right
#define __STRING(tokens) #tokens
#define __ptr_t void *
#define __flexarr []
#define __wur
#define __nonnull(positions)
#define __always_inline inline
#define __attribute_const__
#define __attribute_malloc__
#define __attribute_noinline__
#define __attribute_pure__
#define __attribute_used__
#define __glibc_likely(condition) (condition)
#define __glibc_unlikely(condition) (condition)
