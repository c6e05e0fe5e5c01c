/// Booleans, which are exactly `0` and `1`, and choosing by them.
#pragma once

#include <metalang99/lang.h>

/// 1, whatever the arguments.
#define ML99_true(...)      ML99_callUneval(ML99_true, )
#define ML99_true_ARITY     1
#define ML99_true_IMPL(...) v(1)

/// 0, whatever the arguments.
#define ML99_false(...)      ML99_callUneval(ML99_false, )
#define ML99_false_ARITY     1
#define ML99_false_IMPL(...) v(0)

/// The opposite of `x`.
///
///     ML99_not(ML99_true()) => 0
#define ML99_not(x)      ML99_call(ML99_not, x)
#define ML99_not_ARITY   1
#define ML99_not_IMPL(x) v(ML99_NOT(x))

/// Whether both are 1. Both are evaluated.
#define ML99_and(x, y)      ML99_call(ML99_and, x, y)
#define ML99_and_ARITY      2
#define ML99_and_IMPL(x, y) v(ML99_AND(x, y))

/// Whether either is 1. Both are evaluated.
#define ML99_or(x, y)      ML99_call(ML99_or, x, y)
#define ML99_or_ARITY      2
#define ML99_or_IMPL(x, y) v(ML99_OR(x, y))

/// Whether the two differ.
#define ML99_xor(x, y)      ML99_call(ML99_xor, x, y)
#define ML99_xor_ARITY      2
#define ML99_xor_IMPL(x, y) v(ML99_XOR(x, y))

/// Whether the two are the same.
#define ML99_boolEq(x, y)      ML99_call(ML99_boolEq, x, y)
#define ML99_boolEq_ARITY      2
#define ML99_boolEq_IMPL(x, y) v(ML99_BOOL_EQ(x, y))

/// Calls the metafunction named `matcher` followed by `0` or `1`, with no arguments.
#define ML99_boolMatch(x, matcher)      ML99_call(ML99_boolMatch, x, matcher)
#define ML99_boolMatch_ARITY            2
#define ML99_boolMatch_IMPL(x, matcher) ML99_callUneval(matcher##x, )

/// Like `ML99_boolMatch`, passing the further arguments.
#define ML99_boolMatchWithArgs(x, matcher, ...)      ML99_call(ML99_boolMatchWithArgs, x, matcher, __VA_ARGS__)
#define ML99_boolMatchWithArgs_ARITY                 3
#define ML99_boolMatchWithArgs_IMPL(x, matcher, ...) ML99_callUneval(matcher##x, __VA_ARGS__)

/// `x` if the condition is 1, `y` if it is 0. Both are evaluated first, so recursion needs `ML99_IF`.
///
///     ML99_if(v(0), v(yes), v(no)) => no
#define ML99_if(condition, x, y)      ML99_call(ML99_if, condition, x, y)
#define ML99_if_ARITY                 3
#define ML99_if_IMPL(condition, x, y) v(ML99_IF(condition, x, y))

/// Chooses between tokens. When they are terms, only the chosen one is run.
///
///     ML99_EVAL(ML99_IF(1, v(safe), ML99_fatal(f, never run))) => safe
#define ML99_IF(condition, x, y) __primitive__

/// `1`, as a plain macro.
#define ML99_TRUE(...) 1

/// `0`, as a plain macro.
#define ML99_FALSE(...) 0

/// `ML99_not` as a plain macro.
#define ML99_NOT(x) __primitive__

/// `ML99_and` as a plain macro.
#define ML99_AND(x, y) __primitive__

/// `ML99_or` as a plain macro.
#define ML99_OR(x, y) __primitive__

/// `ML99_xor` as a plain macro.
#define ML99_XOR(x, y) __primitive__

/// `ML99_boolEq` as a plain macro.
#define ML99_BOOL_EQ(x, y) __primitive__
