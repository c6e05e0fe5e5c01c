/// Static assertions. They generate C; nothing is checked while preprocessing.
#pragma once

#include <metalang99/lang.h>

/// Gives an assertion that the constant expression is true.
///
///     ML99_assert(v(1 < 2)) => _Static_assert((1 < 2), "Metalang99 assertion failed")
#define ML99_assert(expr)      ML99_call(ML99_assert, expr)
#define ML99_assert_ARITY      1
#define ML99_assert_IMPL(expr) v(ML99_ASSERT_UNEVAL(expr))

/// Gives an assertion that two constant expressions are equal.
#define ML99_assertEq(lhs, rhs)      ML99_call(ML99_assertEq, lhs, rhs)
#define ML99_assertEq_ARITY          2
#define ML99_assertEq_IMPL(lhs, rhs) v(ML99_ASSERT_UNEVAL((lhs) == (rhs)))

/// Asserts that the term gives 1.
#define ML99_ASSERT(term) ML99_ASSERT_EQ(term, v(1))

/// Asserts that two terms give equal constant expressions.
///
///     ML99_ASSERT_EQ(ML99_inc(v(1)), v(2)) => _Static_assert(((2) == (2)), "Metalang99 assertion failed")
#define ML99_ASSERT_EQ(lhs, rhs) ML99_ASSERT_UNEVAL((ML99_EVAL(lhs)) == (ML99_EVAL(rhs)))

#if __STDC_VERSION__ >= 201112L
/// Asserts a constant expression, with no semicolon. Before C11 it declares an array whose size is
/// negative if the expression is false.
#define ML99_ASSERT_UNEVAL(expr) _Static_assert((expr), "Metalang99 assertion failed")
#else
#define ML99_ASSERT_UNEVAL(expr) \
    static const char ML99_PRIV_PASTE(ml99_assert_, __LINE__)[(expr) ? 1 : -1] __attribute__((unused)) = {0}
#endif

/// Asserts that the term gives no tokens.
#define ML99_ASSERT_EMPTY(term) ML99_ASSERT_EMPTY_UNEVAL(ML99_EVAL(term))

/// Asserts that there are no tokens; any would spoil the `1` that is asserted.
#define ML99_ASSERT_EMPTY_UNEVAL(tokens) ML99_ASSERT_UNEVAL(ML99_PRIV_PASTE(1, tokens))
