/// Tagged values, `(tag, data...)`, and matching on their tags. Lists, maybes and eithers are choices.
#pragma once

#include <metalang99/lang.h>

/// A choice. By convention, one with no data holds `~`.
///
///     ML99_choice(v(point), v(1, 2)) => (point, 1, 2)
#define ML99_choice(tag, ...)      ML99_call(ML99_choice, tag, __VA_ARGS__)
#define ML99_choice_ARITY          2
#define ML99_choice_IMPL(tag, ...) v((tag, __VA_ARGS__))

/// The choice's tag.
#define ML99_choiceTag(choice)      ML99_call(ML99_choiceTag, choice)
#define ML99_choiceTag_ARITY        1
#define ML99_choiceTag_IMPL(choice) v(ML99_PRIV_TAG(choice))

/// The choice's data, separated by commas.
///
///     ML99_choiceData(v((point, 1, 2))) => 1, 2
#define ML99_choiceData(choice)      ML99_call(ML99_choiceData, choice)
#define ML99_choiceData_ARITY        1
#define ML99_choiceData_IMPL(choice) v(ML99_PRIV_DATA(choice))

/// Calls the metafunction named `matcher` followed by the choice's tag, on the choice's data.
///
///     ML99_match(v((add, 1, 2)), v(ML99_)) => 3
#define ML99_match(choice, matcher) ML99_call(ML99_match, choice, matcher)
#define ML99_match_ARITY            2
#define ML99_match_IMPL(choice, matcher) ML99_callUneval(ML99_PRIV_DISPATCH(choice, matcher))

/// Like `ML99_match`, passing the further arguments after the data.
///
///     ML99_matchWithArgs(v((sub, 5)), v(ML99_), v(2)) => 3
#define ML99_matchWithArgs(choice, matcher, ...) ML99_call(ML99_matchWithArgs, choice, matcher, __VA_ARGS__)
#define ML99_matchWithArgs_ARITY                 3
#define ML99_matchWithArgs_IMPL(choice, matcher, ...) \
    ML99_callUneval(ML99_PRIV_DISPATCH(choice, matcher), __VA_ARGS__)

/// `ML99_choice` as a plain macro.
#define ML99_CHOICE(tag, ...) (tag, __VA_ARGS__)

/// `ML99_choiceTag` as a plain macro.
#define ML99_CHOICE_TAG(choice) ML99_PRIV_TAG(choice)

/// `ML99_choiceData` as a plain macro.
#define ML99_CHOICE_DATA(choice) ML99_PRIV_DATA(choice)
