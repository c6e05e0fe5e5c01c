// Metalang99's ancestor: terms stand side by side, and there is no _IMPL.
#define PAIR(a, b) v({a, b})
#define TAG(x)     v(tag_##x)

MACROLOP_EVAL(call(PAIR, call(TAG, v(a)) v(b)))
