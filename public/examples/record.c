// One list of fields gives a struct and its printer.
// Click any token of the result to see where it came from.
#include <metalang99.h>

#define FORMAT_int    "%d"
#define FORMAT_double "%g"

#define field_IMPL(type, name) v(type m_##name;)
#define field_ARITY            1
#define print_IMPL(type, name) \
    v(printf(#name " " FORMAT_##type "\n", it->m_##name);)
#define print_ARITY            1

#define each(f, ...) \
    ML99_variadicsForEach(ML99_compose(v(f), v(ML99_untuple)), v(__VA_ARGS__))

#define RECORD(name, ...) ML99_EVAL(                                      \
    ML99_typedef(v(name), ML99_anonStruct(each(field, __VA_ARGS__))),     \
    ML99_prefixedBlock(v(void name##_print(const name *it)),              \
                       each(print, __VA_ARGS__)))

RECORD(planet, (int, moons), (double, mass))
