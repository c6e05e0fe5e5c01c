// Over five million machine steps: 112 passes, each of which maps and reverses a list of 6,400 items.
#include <metalang99.h>

#define next_IMPL(n) v(ML99_INC(n))
#define next_ARITY   1
#define double_IMPL(xs) ML99_listAppend(v(xs), v(xs))
#define twice(xs)       ML99_call(double, xs)
#define passes_IMPL(n, xs) \
    ML99_IF(ML99_NAT_EQ(n, 0), ML99_listHead(v(xs)), \
            ML99_call(passes, ML99_dec(v(n)), ML99_listReverse(ML99_listMap(v(next), v(xs)))))

ML99_EVAL(ML99_call(passes, v(112), twice(twice(twice(twice(twice(ML99_listReplicate(v(200), v(0)))))))))
