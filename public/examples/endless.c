// ML99_sub wraps around, so counting down by twos from 7 never meets 0.
#include <metalang99.h>

#define count_IMPL(n) \
    ML99_IF(ML99_NAT_EQ(n, 0), v(end), ML99_call(count, ML99_sub(v(n), v(2))))

ML99_EVAL(ML99_call(count, v(7)))
