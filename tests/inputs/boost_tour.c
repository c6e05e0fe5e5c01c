// A tour of Boost.Preprocessor, for comparing with gcc.
#if !defined BOOST_PP_IS_ITERATING
#include <boost/preprocessor.hpp>
#include <boost/preprocessor/slot/counter.hpp>

#define SEQ (red)(green)(blue)(cyan)
#define LIST (1, (2, (3, BOOST_PP_NIL)))
#define ARRAY (3, (x, y, z))

BOOST_PP_ADD(200, 41) BOOST_PP_SUB(9, 4) BOOST_PP_MUL(7, 6) BOOST_PP_DIV(47, 5) BOOST_PP_MOD(47, 5)
BOOST_PP_LESS(1, 2) BOOST_PP_MAX(3, 9) BOOST_PP_XOR(1, 5) BOOST_PP_IF(0, yes, no) BOOST_PP_EXPR_IF(3, shown)

#define CASE(r, prefix, i, name) case i: return BOOST_PP_STRINGIZE(BOOST_PP_CAT(prefix, name));
BOOST_PP_SEQ_FOR_EACH_I(CASE, colour_, SEQ)
#define JOIN(s, state, item) BOOST_PP_CAT(state, item)
BOOST_PP_SEQ_FOLD_LEFT(JOIN, l_, SEQ) BOOST_PP_SEQ_FOLD_RIGHT(JOIN, r_, SEQ)
BOOST_PP_STRINGIZE(BOOST_PP_SEQ_REVERSE(SEQ) BOOST_PP_SEQ_SUBSEQ(SEQ, 1, 2) BOOST_PP_SEQ_TO_TUPLE(SEQ))
BOOST_PP_SEQ_INSERT(SEQ, 2, black) BOOST_PP_SEQ_REMOVE(SEQ, 0) BOOST_PP_SEQ_TO_LIST(SEQ)

#define SCALE(d, factor, item) BOOST_PP_MUL_D(d, factor, item)
#define IS_ODD(d, unused, item) BOOST_PP_MOD_D(d, item, 2)
BOOST_PP_LIST_ENUM(BOOST_PP_LIST_TRANSFORM(SCALE, 3, BOOST_PP_LIST_APPEND(LIST, LIST)))
BOOST_PP_STRINGIZE(BOOST_PP_LIST_FILTER(IS_ODD, ~, LIST)) BOOST_PP_LIST_SIZE(LIST)
BOOST_PP_ARRAY_REPLACE(ARRAY, 1, w) BOOST_PP_ARRAY_PUSH_FRONT(ARRAY, v) BOOST_PP_TUPLE_REVERSE((a, b, c))
BOOST_PP_VARIADIC_SIZE(a, (b, c), d) BOOST_PP_VARIADIC_TO_SEQ(a, b) BOOST_PP_REMOVE_PARENS((int, long))
BOOST_PP_IS_EMPTY() BOOST_PP_IS_BEGIN_PARENS((a) b)

#define FIBONACCI_GOES_ON(d, state) BOOST_PP_TUPLE_ELEM(3, 0, state)
#define FIBONACCI_STEP(d, state)                                                      \
    (BOOST_PP_DEC(BOOST_PP_TUPLE_ELEM(3, 0, state)), BOOST_PP_TUPLE_ELEM(3, 2, state), \
     BOOST_PP_ADD_D(d, BOOST_PP_TUPLE_ELEM(3, 1, state), BOOST_PP_TUPLE_ELEM(3, 2, state)))
BOOST_PP_WHILE(FIBONACCI_GOES_ON, FIBONACCI_STEP, (10, 0, 1))

#define PROTOTYPE(z, n, name) void name##n(BOOST_PP_ENUM_BINARY_PARAMS_Z(z, n, T, p));
BOOST_PP_REPEAT_FROM_TO(1, 5, PROTOTYPE, call)

#define BOOST_PP_VALUE 12 * 345 + 6
#include BOOST_PP_ASSIGN_SLOT(1)
#include BOOST_PP_UPDATE_COUNTER()
BOOST_PP_SLOT(1) BOOST_PP_COUNTER

#define BOOST_PP_LOCAL_MACRO(n) int local##n;
#define BOOST_PP_LOCAL_LIMITS (3, 6)
#include BOOST_PP_LOCAL_ITERATE()

#define BOOST_PP_ITERATION_PARAMS_1 (3, (1, 4, <boost_tour.c>))
#include BOOST_PP_ITERATE()
#else
struct BOOST_PP_CAT(tuple, BOOST_PP_ITERATION()) { int BOOST_PP_ENUM_PARAMS(BOOST_PP_ITERATION(), field); };
#endif
