// Stands in for a copy of Metalang99 that the user supplies: the original's encoding of terms, and an
// ML99_EVAL made of private macros.
#define ML99_EVAL(...)           ML99_PRIV_TRAMPOLINE(__VA_ARGS__)
#define ML99_PRIV_TRAMPOLINE(...) trampoline(__VA_ARGS__)
#define ML99_call(name, ...)     (0args, name, __VA_ARGS__)
#define v(...)                   (0v, __VA_ARGS__)
