// AGAIN is not followed by ( until PARENS has been expanded, so the
// recursive call waits for a later scan, when EACH is enabled again.
#define PARENS ()
#define AGAIN() EACH
#define EACH(f, x, ...) f(x) __VA_OPT__(AGAIN PARENS (f, __VA_ARGS__))

// Each SCAN allows one more item. Remove one to see the recursion run dry.
#define SCAN(...) __VA_ARGS__
#define RELEASE(p) free(p);

void clean_up(void) { SCAN(SCAN(EACH(RELEASE, name, path, buffer))) }
