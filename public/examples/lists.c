// A library call is one step, but your callbacks inside it still show.
// "Open this call" steps into the library's own source.
#include <metalang99.h>

#define square_IMPL(n) ML99_mul(v(n), v(n))
#define square_ARITY   1

#define NUMBERS ML99_list(v(1, 2, 3, 4))
#define ABOVE_4 ML99_appl(v(ML99_lesser), v(4))

int squares[] = {ML99_LIST_EVAL_COMMA_SEP(ML99_listMap(v(square), NUMBERS))};
int large[] = {ML99_LIST_EVAL_COMMA_SEP(
    ML99_listFilter(ABOVE_4, ML99_listMap(v(square), NUMBERS)))};
