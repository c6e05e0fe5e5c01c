// X calls CALL_X, which calls X again. Plain macros cannot do that,
// but Metalang99's machine can. Step through it with the arrows below.
#include <metalang99.h>

#define X_IMPL(op)        ML99_call(op, v(123))
#define CALL_X_IMPL(_123) ML99_call(X, v(ID))
#define ID_IMPL(x)        v(x)

ML99_EVAL(ML99_call(X, v(CALL_X)))
