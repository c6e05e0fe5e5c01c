// ML99_natMatch calls factorial_Z for 0, and factorial_S with n - 1 otherwise.
#include <metalang99.h>

#define factorial(n)        ML99_natMatch(n, v(factorial_))
#define factorial_Z_IMPL()  v(1)
#define factorial_S_IMPL(m) ML99_mul(ML99_inc(v(m)), factorial(v(m)))

int arrangements = ML99_EVAL(factorial(v(4)));
