// One table, expanded twice with different macros for X.
#define LEVELS(X) X(DEBUG, "debug") X(INFO, "info") X(FATAL, "fatal")

#define AS_CONSTANT(id, label) LEVEL_##id,
#define AS_CASE(id, label)     case LEVEL_##id: return label;

enum level { LEVELS(AS_CONSTANT) };

const char *level_name(enum level level) {
    switch (level) { LEVELS(AS_CASE) }
    return "?";
}
