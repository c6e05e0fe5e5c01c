/// Prefixes for statements. Each is the header of a `for` loop that runs once, so with the statement
/// after it, it is one statement; a `break` or `continue` there belongs to that loop.
#pragma once

#include <metalang99/util.h>

/// Runs the next statement with the declaration in scope.
#define ML99_INTRODUCE_VAR_TO_STMT(...) \
    ML99_PRIV_MAY_SHADOW(for (__VA_ARGS__, *ml99_once = (void *)0; ml99_once == (void *)0; ml99_once = (void *)1))

/// Declares `type *name`, and runs the next statement unless `init` is null.
#define ML99_INTRODUCE_NON_NULL_PTR_TO_STMT(type, name, init) \
    ML99_PRIV_MAY_SHADOW(for (type *name = (init); name != 0; name = 0))

/// Evaluates the expression, then runs the next statement.
#define ML99_CHAIN_EXPR_STMT(expr) ML99_PRIV_MAY_SHADOW(for (int ml99_done = ((expr), 0); !ml99_done; ml99_done = 1))

/// Runs the next statement, then evaluates the expression, unless `break`, `return` or `goto` left it.
#define ML99_CHAIN_EXPR_STMT_AFTER(expr) \
    ML99_PRIV_MAY_SHADOW(for (int ml99_done = 0; !ml99_done; ((expr), ml99_done = 1)))

/// Deprecated. `ML99_CHAIN_EXPR_STMT` of the expression cast to `void`.
#define ML99_SUPPRESS_UNUSED_BEFORE_STMT(expr) ML99_CHAIN_EXPR_STMT((void)expr)

// Nested loops reuse their variables' names.
#define ML99_PRIV_MAY_SHADOW(...)                             \
    ML99_CLANG_PRAGMA("clang diagnostic push")                \
    ML99_CLANG_PRAGMA("clang diagnostic ignored \"-Wshadow\"") \
    __VA_ARGS__ ML99_CLANG_PRAGMA("clang diagnostic pop")
