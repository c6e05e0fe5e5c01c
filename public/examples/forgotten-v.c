// One of these metafunctions gives plain tokens where a term is needed.
#include <metalang99.h>

#define table_IMPL(n)  ML99_braced(ML99_repeat(v(n), v(row)))
#define row_IMPL(i)    ML99_call(entry, v(i)), v(,)
#define row_ARITY      1
#define entry_IMPL(i)  ML99_assign(v([i]), ML99_call(volume, ML99_inc(v(i))))
#define volume_IMPL(r) v(r *), ML99_call(area, v(r))
#define area_IMPL(r)   r * r

int cubes[] = ML99_EVAL(ML99_call(table, v(3)));
