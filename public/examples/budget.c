// This is right, but a real compiler gives up after 17,391 steps.
// The Profile tab shows which metafunction uses them.
#include <metalang99.h>

#define fib(n) ML99_call(fib, n)
#define fib_IMPL(n)                                          \
    ML99_IF(ML99_OR(ML99_NAT_EQ(n, 0), ML99_NAT_EQ(n, 1)), v(n), \
            ML99_add(fib(ML99_dec(v(n))), fib(ML99_sub(v(n), v(2)))))

#define entry_IMPL(i) v([i] =), fib(v(i)), v(,)
#define entry_ARITY   1

unsigned char fibonacci[] = {ML99_EVAL(ML99_repeat(v(14), v(entry)))};
