// The same recursion with plain macros stops at X(ID).
// Click the blue X in the result to see why.
#define X(op)        op(123)
#define CALL_X(_123) X(ID)
#define ID(x)        x

X(CALL_X)
