// An operand of # or ## is not expanded. One more macro in between fixes that.
#define VERSION 3

#define PASTE(a, b)          a##b
#define PASTE_EXPANDED(a, b) PASTE(a, b)
#define QUOTE(x)             #x
#define QUOTE_EXPANDED(x)    QUOTE(x)

int PASTE(api_v, VERSION);
int PASTE_EXPANDED(api_v, VERSION);
const char *name = QUOTE(VERSION);
const char *number = QUOTE_EXPANDED(VERSION);
