/// Lists: `(nil, ~)`, or `(cons, head, tail)`.
///
/// Most functions here match on the list, with one metafunction for `nil` and one for `cons`. An item
/// may be empty or several tokens, but may not hold a comma outside parentheses.
#pragma once

#include <metalang99/maybe.h>
#include <metalang99/seq.h>
#include <metalang99/tuple.h>
#include <metalang99/util.h>

/// The list with `x` in front of `xs`.
///
///     ML99_cons(v(1), ML99_nil()) => (cons, 1, (nil, ~))
#define ML99_cons(x, xs)      ML99_call(ML99_cons, x, xs)
#define ML99_cons_ARITY       2
#define ML99_cons_IMPL(x, xs) v((cons, x, xs))

/// The empty list, whatever the arguments.
#define ML99_nil(...)      ML99_callUneval(ML99_nil, )
#define ML99_nil_ARITY     1
#define ML99_nil_IMPL(...) v((nil, ~))

/// Whether the list has items.
#define ML99_isCons(list)      ML99_call(ML99_isCons, list)
#define ML99_isCons_ARITY      1
#define ML99_isCons_IMPL(list) v(ML99_IS_CONS(list))

/// Whether the list is empty.
#define ML99_isNil(list)      ML99_call(ML99_isNil, list)
#define ML99_isNil_ARITY      1
#define ML99_isNil_IMPL(list) v(ML99_IS_NIL(list))

/// The first item; an error if there is none.
///
///     ML99_listHead(ML99_list(v(a, b))) => a
#define ML99_listHead(list)                 ML99_call(ML99_listHead, list)
#define ML99_listHead_ARITY                 1
#define ML99_listHead_IMPL(list)            ML99_match_IMPL(list, ML99_PRIV_listHead_)
#define ML99_PRIV_listHead_nil_IMPL(_)      ML99_fatal(ML99_listHead, expected a non-empty list)
#define ML99_PRIV_listHead_cons_IMPL(x, xs) v(x)

/// All but the first item; an error if there is none.
#define ML99_listTail(list)                 ML99_call(ML99_listTail, list)
#define ML99_listTail_ARITY                 1
#define ML99_listTail_IMPL(list)            ML99_match_IMPL(list, ML99_PRIV_listTail_)
#define ML99_PRIV_listTail_nil_IMPL(_)      ML99_fatal(ML99_listTail, expected a non-empty list)
#define ML99_PRIV_listTail_cons_IMPL(x, xs) v(xs)

/// The last item; an error if there is none.
#define ML99_listLast(list)                 ML99_call(ML99_listLast, list)
#define ML99_listLast_ARITY                 1
#define ML99_listLast_IMPL(list)            ML99_match_IMPL(list, ML99_PRIV_listLast_)
#define ML99_PRIV_listLast_nil_IMPL(_)      ML99_fatal(ML99_listLast, expected a non-empty list)
#define ML99_PRIV_listLast_cons_IMPL(x, xs) ML99_IF(ML99_IS_NIL(xs), v(x), ML99_listLast_IMPL(xs))

/// All but the last item; an error if there is none.
#define ML99_listInit(list)            ML99_call(ML99_listInit, list)
#define ML99_listInit_ARITY            1
#define ML99_listInit_IMPL(list)       ML99_match_IMPL(list, ML99_PRIV_listInit_)
#define ML99_PRIV_listInit_nil_IMPL(_) ML99_fatal(ML99_listInit, expected a non-empty list)
#define ML99_PRIV_listInit_cons_IMPL(x, xs) \
    ML99_IF(ML99_IS_NIL(xs), v(ML99_NIL()), ML99_cons(v(x), ML99_listInit_IMPL(xs)))

/// The list of the arguments. `v()` is one empty argument. The original takes at most 63.
///
///     ML99_list(v(1, 2)) => (cons, 1, (cons, 2, (nil, ~)))
#define ML99_list(...)  ML99_call(ML99_list, __VA_ARGS__)
#define ML99_list_ARITY 1
#define ML99_list_IMPL(...) ML99_callUneval(ML99_PRIV_list, __VA_ARGS__, ML99_NIL())

// The last argument is the empty list that the others go in front of.
#define ML99_PRIV_list_IMPL(x, ...) \
    ML99_IF(ML99_VARIADICS_IS_SINGLE(__VA_ARGS__), ML99_cons_IMPL, ML99_PRIV_consList)(x, __VA_ARGS__)
#define ML99_PRIV_consList(x, ...) ML99_cons(v(x), ML99_callUneval(ML99_PRIV_list, __VA_ARGS__))

/// The list of `f` applied to the contents of each tuple.
///
///     ML99_LIST_EVAL(ML99_listFromTuples(v(ML99_stringify), v((a, b), (c)))) => "a, b" "c"
#define ML99_listFromTuples(f, ...)      ML99_call(ML99_listFromTuples, f, __VA_ARGS__)
#define ML99_listFromTuples_ARITY        2
#define ML99_listFromTuples_IMPL(f, ...) ML99_callUneval(ML99_PRIV_listFromTuples, f, __VA_ARGS__, ~)

// The ~ after the last tuple keeps the variable arguments from running out.
#define ML99_PRIV_listFromTuples_IMPL(f, tuple, ...)                                            \
    ML99_cons(ML99_IF(ML99_IS_TUPLE(tuple), ML99_appl_IMPL(f, ML99_PRIV_SPREAD tuple),          \
                      ML99_PRIV_TUPLE_ERROR(tuple)),                                            \
              ML99_IF(ML99_VARIADICS_IS_SINGLE(__VA_ARGS__), v(ML99_NIL()),                     \
                      ML99_callUneval(ML99_PRIV_listFromTuples, f, __VA_ARGS__)))

/// The list of a sequence's elements.
///
///     ML99_listFromSeq(v((a)(b))) => (cons, a, (cons, b, (nil, ~)))
#define ML99_listFromSeq(seq) ML99_call(ML99_listFromSeq, seq)
#define ML99_listFromSeq_ARITY 1
#define ML99_listFromSeq_IMPL(seq) \
    ML99_IF(ML99_SEQ_IS_EMPTY(seq), v(ML99_NIL()), ML99_callUneval(ML99_PRIV_listFromSeq, ML99_PRIV_SEQ_SPLIT seq))
#define ML99_PRIV_listFromSeq_IMPL(first, rest) ML99_cons(v(ML99_PRIV_SPREAD first), ML99_listFromSeq_IMPL(rest))

/// The number of items, as a nat.
///
///     ML99_listLen(ML99_list(v(a, b, c))) => 3
#define ML99_listLen(list)                 ML99_call(ML99_listLen, list)
#define ML99_listLen_ARITY                 1
#define ML99_listLen_IMPL(list)            ML99_match_IMPL(list, ML99_PRIV_listLen_)
#define ML99_PRIV_listLen_nil_IMPL(_)      v(0)
#define ML99_PRIV_listLen_cons_IMPL(x, xs) ML99_inc(ML99_listLen_IMPL(xs))

/// Evaluates a term that gives a list, and expands to its items side by side.
///
///     ML99_LIST_EVAL(ML99_list(v(a, b))) => a b
#define ML99_LIST_EVAL(term) ML99_EVAL(ML99_call(ML99_listUnwrap, term))

/// The same with commas between the items.
///
///     ML99_LIST_EVAL_COMMA_SEP(ML99_list(v(a, b))) => a, b
#define ML99_LIST_EVAL_COMMA_SEP(term) ML99_EVAL(ML99_call(ML99_listUnwrapCommaSep, term))

/// The items of `list`, then those of `other`.
#define ML99_listAppend(list, other)                 ML99_call(ML99_listAppend, list, other)
#define ML99_listAppend_ARITY                        2
#define ML99_listAppend_IMPL(list, other)            ML99_matchWithArgs_IMPL(list, ML99_PRIV_listAppend_, other)
#define ML99_PRIV_listAppend_nil_IMPL(_, other)      v(other)
#define ML99_PRIV_listAppend_cons_IMPL(x, xs, other) ML99_cons(v(x), ML99_listAppend_IMPL(xs, other))

/// The list with `item` added at its end.
#define ML99_listAppendItem(item, list)      ML99_call(ML99_listAppendItem, item, list)
#define ML99_listAppendItem_ARITY            2
#define ML99_listAppendItem_IMPL(item, list) ML99_listAppend_IMPL(list, (cons, item, ML99_NIL()))

/// The items side by side.
#define ML99_listUnwrap(list)                 ML99_call(ML99_listUnwrap, list)
#define ML99_listUnwrap_ARITY                 1
#define ML99_listUnwrap_IMPL(list)            ML99_match_IMPL(list, ML99_PRIV_listUnwrap_)
#define ML99_PRIV_listUnwrap_nil_IMPL(_)      v()
#define ML99_PRIV_listUnwrap_cons_IMPL(x, xs) v(x), ML99_listUnwrap_IMPL(xs)

/// The items with commas between them.
#define ML99_listUnwrapCommaSep(list)      ML99_call(ML99_listUnwrapCommaSep, list)
#define ML99_listUnwrapCommaSep_ARITY      1
#define ML99_listUnwrapCommaSep_IMPL(list) ML99_match_IMPL(list, ML99_PRIV_listCommaSep_)
#define ML99_PRIV_listCommaSep_nil_IMPL(_) v()
#define ML99_PRIV_listCommaSep_cons_IMPL(x, xs) \
    v(x), ML99_IF(ML99_IS_NIL(xs), v(), ML99_TERMS(v(,), ML99_listUnwrapCommaSep_IMPL(xs)))

/// The items in the opposite order.
///
///     ML99_LIST_EVAL(ML99_listReverse(ML99_list(v(1, 2, 3)))) => 3 2 1
#define ML99_listReverse(list)      ML99_call(ML99_listReverse, list)
#define ML99_listReverse_ARITY      1
#define ML99_listReverse_IMPL(list) ML99_PRIV_reverseOnto(list, ML99_NIL(), 0)

// Moves each item to the front of `done`, which has `n`. The original appends instead, at a cost that
// grows with the list; ML99_PRIV_CHARGE adds that to the estimate of its steps, and gives nothing.
#define ML99_PRIV_reverseOnto(list, done, n)       ML99_matchWithArgs_IMPL(list, ML99_PRIV_listReverse_, done, n)
#define ML99_PRIV_listReverse_nil_IMPL(_, done, n) v(done)
#define ML99_PRIV_listReverse_cons_IMPL(x, xs, done, n) \
    ML99_PRIV_reverseOnto(xs, (cons, x, done), ML99_INC(n)) ML99_PRIV_CHARGE(n)
#define ML99_PRIV_CHARGE(n) __primitive__

/// Item `i`, counted from 0; an error if there is none.
#define ML99_listGet(i, list)                 ML99_call(ML99_listGet, i, list)
#define ML99_listGet_ARITY                    2
#define ML99_listGet_IMPL(i, list)            ML99_matchWithArgs_IMPL(list, ML99_PRIV_listGet_, i)
#define ML99_PRIV_listGet_nil_IMPL(_, i)      ML99_fatal(ML99_ML99_listGet, expected a non-empty list)
#define ML99_PRIV_listGet_cons_IMPL(x, xs, i) ML99_IF(ML99_NAT_EQ(i, 0), v(x), ML99_listGet_IMPL(ML99_DEC(i), xs))

/// Folds from the last item back: `f` is applied to an item, then to the result so far.
///
///     ML99_listFoldr(v(ML99_cat), v(z), ML99_list(v(a, b))) => abz
#define ML99_listFoldr(f, init, list)                 ML99_call(ML99_listFoldr, f, init, list)
#define ML99_listFoldr_ARITY                          3
#define ML99_listFoldr_IMPL(f, init, list)            ML99_matchWithArgs_IMPL(list, ML99_PRIV_listFoldr_, f, init)
#define ML99_PRIV_listFoldr_nil_IMPL(_, f, init)      v(init)
#define ML99_PRIV_listFoldr_cons_IMPL(x, xs, f, init) ML99_appl2(v(f), v(x), ML99_listFoldr_IMPL(f, init, xs))

/// Folds from the first item on: `f` is applied to the result so far, then to an item.
///
///     ML99_listFoldl(v(ML99_cat), v(z), ML99_list(v(a, b))) => zab
#define ML99_listFoldl(f, init, list)                ML99_call(ML99_listFoldl, f, init, list)
#define ML99_listFoldl_ARITY                         3
#define ML99_listFoldl_IMPL(f, init, list)           ML99_matchWithArgs_IMPL(list, ML99_PRIV_listFoldl_, f, init)
#define ML99_PRIV_listFoldl_nil_IMPL(_, f, acc)      v(acc)
#define ML99_PRIV_listFoldl_cons_IMPL(x, xs, f, acc) ML99_listFoldl(v(f), ML99_appl2_IMPL(f, acc, x), v(xs))

/// `ML99_listFoldl` that starts from the first item; an error if there is none.
#define ML99_listFoldl1(f, list)                 ML99_call(ML99_listFoldl1, f, list)
#define ML99_listFoldl1_ARITY                    2
#define ML99_listFoldl1_IMPL(f, list)            ML99_matchWithArgs_IMPL(list, ML99_PRIV_listFoldl1_, f)
#define ML99_PRIV_listFoldl1_nil_IMPL(_, f)      ML99_fatal(ML99_ML99_listFoldl1, expected a non-empty list)
#define ML99_PRIV_listFoldl1_cons_IMPL(x, xs, f) ML99_listFoldl_IMPL(f, x, xs)

/// The list with `item` between each two neighbours.
///
///     ML99_LIST_EVAL(ML99_listIntersperse(v(+), ML99_list(v(1, 2, 3)))) => 1 + 2 + 3
#define ML99_listIntersperse(item, list)                 ML99_call(ML99_listIntersperse, item, list)
#define ML99_listIntersperse_ARITY                       2
#define ML99_listIntersperse_IMPL(item, list)            ML99_matchWithArgs_IMPL(list, ML99_PRIV_listIntersperse_, item)
#define ML99_PRIV_listIntersperse_nil_IMPL(_, item)      v(ML99_NIL())
#define ML99_PRIV_listIntersperse_cons_IMPL(x, xs, item) ML99_cons(v(x), ML99_listPrependToAll_IMPL(item, xs))

/// The list with `item` ahead of each of its items.
#define ML99_listPrependToAll(item, list)            ML99_call(ML99_listPrependToAll, item, list)
#define ML99_listPrependToAll_ARITY                  2
#define ML99_listPrependToAll_IMPL(item, list)       ML99_matchWithArgs_IMPL(list, ML99_PRIV_listPrependToAll_, item)
#define ML99_PRIV_listPrependToAll_nil_IMPL(_, item) v(ML99_NIL())
#define ML99_PRIV_listPrependToAll_cons_IMPL(x, xs, item) \
    ML99_cons(v(item), ML99_cons(v(x), ML99_listPrependToAll_IMPL(item, xs)))

/// The list of `f` applied to each item, first to last.
///
///     ML99_listMap(v(ML99_inc), ML99_list(v(1, 2))) => (cons, 2, (cons, 3, (nil, ~)))
#define ML99_listMap(f, list)      ML99_call(ML99_listMap, f, list)
#define ML99_listMap_ARITY         2
#define ML99_listMap_IMPL(f, list) ML99_matchWithArgs_IMPL(list, ML99_PRIV_listMap_, f)

// The empty list maps to itself.
#define ML99_PRIV_listMap_nil_IMPL(_, f) v(ML99_NIL())
// Any other is f of its head, in front of the mapped tail. The recursion is a term, so the machine
// runs it after this expansion has ended, and nothing is painted blue.
#define ML99_PRIV_listMap_cons_IMPL(x, xs, f) ML99_cons(ML99_appl_IMPL(f, x), ML99_listMap_IMPL(f, xs))

/// Like `ML99_listMap`, applying `f` to the item and then to its index.
///
///     ML99_LIST_EVAL(ML99_listMapI(v(ML99_cat), ML99_list(v(a, b)))) => a0 b1
#define ML99_listMapI(f, list)               ML99_call(ML99_listMapI, f, list)
#define ML99_listMapI_ARITY                  2
#define ML99_listMapI_IMPL(f, list)          ML99_PRIV_mapFrom(f, list, 0)
#define ML99_PRIV_mapFrom(f, list, i)        ML99_matchWithArgs_IMPL(list, ML99_PRIV_listMapI_, f, i)
#define ML99_PRIV_listMapI_nil_IMPL(_, f, i) v(ML99_NIL())
#define ML99_PRIV_listMapI_cons_IMPL(x, xs, f, i) \
    ML99_cons(ML99_appl2_IMPL(f, x, i), ML99_PRIV_mapFrom(f, xs, ML99_INC(i)))

/// `f` applied to each item, with the results side by side. They may hold commas.
///
///     ML99_listMapInPlace(v(ML99_braced), ML99_list(v(a, b))) => {a} {b}
#define ML99_listMapInPlace(f, list)                 ML99_call(ML99_listMapInPlace, f, list)
#define ML99_listMapInPlace_ARITY                    2
#define ML99_listMapInPlace_IMPL(f, list)            ML99_matchWithArgs_IMPL(list, ML99_PRIV_listMapInPlace_, f)
#define ML99_PRIV_listMapInPlace_nil_IMPL(_, f)      v()
#define ML99_PRIV_listMapInPlace_cons_IMPL(x, xs, f) ML99_appl_IMPL(f, x), ML99_listMapInPlace_IMPL(f, xs)

/// Like `ML99_listMapInPlace`, applying `f` to the item and then to its index.
#define ML99_listMapInPlaceI(f, list)               ML99_call(ML99_listMapInPlaceI, f, list)
#define ML99_listMapInPlaceI_ARITY                  2
#define ML99_listMapInPlaceI_IMPL(f, list)          ML99_PRIV_mapInPlaceFrom(f, list, 0)
#define ML99_PRIV_mapInPlaceFrom(f, list, i)        ML99_matchWithArgs_IMPL(list, ML99_PRIV_listMapInPlaceI_, f, i)
#define ML99_PRIV_listMapInPlaceI_nil_IMPL(_, f, i) v()
#define ML99_PRIV_listMapInPlaceI_cons_IMPL(x, xs, f, i) \
    ML99_appl2_IMPL(f, x, i), ML99_PRIV_mapInPlaceFrom(f, xs, ML99_INC(i))

/// `ML99_listMap` with the list first.
#define ML99_listFor(list, f)      ML99_call(ML99_listFor, list, f)
#define ML99_listFor_ARITY         2
#define ML99_listFor_IMPL(list, f) ML99_listMap_IMPL(f, list)

/// The list of `g` applied to the last item and `f` to the others; an error if there are none.
///
///     ML99_LIST_EVAL(ML99_listMapInitLast(v(ML99_inc), v(ML99_dec), ML99_list(v(5, 5, 5)))) => 6 6 4
#define ML99_listMapInitLast(f, g, list) ML99_call(ML99_listMapInitLast, f, g, list)
#define ML99_listMapInitLast_ARITY       3
#define ML99_listMapInitLast_IMPL(f, g, list) \
    ML99_listAppendItem(ML99_appl(v(g), ML99_listLast_IMPL(list)), ML99_listMap(v(f), ML99_listInit_IMPL(list)))

/// `ML99_listMapInitLast` with the list first.
#define ML99_listForInitLast(list, f, g)      ML99_call(ML99_listForInitLast, list, f, g)
#define ML99_listForInitLast_ARITY            3
#define ML99_listForInitLast_IMPL(list, f, g) ML99_listMapInitLast_IMPL(f, g, list)

/// The items for which `f` gives 1.
///
///     ML99_LIST_EVAL(ML99_listFilter(v(ML99_isDigit), ML99_list(v(a, 1, b, 2)))) => 1 2
#define ML99_listFilter(f, list)            ML99_call(ML99_listFilter, f, list)
#define ML99_listFilter_ARITY               2
#define ML99_listFilter_IMPL(f, list)       ML99_matchWithArgs_IMPL(list, ML99_PRIV_listFilter_, f)
#define ML99_PRIV_listFilter_nil_IMPL(_, f) v(ML99_NIL())
#define ML99_PRIV_listFilter_cons_IMPL(x, xs, f) \
    ML99_call(ML99_PRIV_consIf, ML99_appl_IMPL(f, x), v(x), ML99_listFilter_IMPL(f, xs))
#define ML99_PRIV_consIf_IMPL(keep, x, xs) v(ML99_IF(keep, (cons, x, xs), xs))

/// The values in the maybes that `f` gives for the items.
#define ML99_listFilterMap(f, list)            ML99_call(ML99_listFilterMap, f, list)
#define ML99_listFilterMap_ARITY               2
#define ML99_listFilterMap_IMPL(f, list)       ML99_matchWithArgs_IMPL(list, ML99_PRIV_listFilterMap_, f)
#define ML99_PRIV_listFilterMap_nil_IMPL(_, f) v(ML99_NIL())
#define ML99_PRIV_listFilterMap_cons_IMPL(x, xs, f) \
    ML99_call(ML99_PRIV_consJust, ML99_appl_IMPL(f, x), ML99_listFilterMap_IMPL(f, xs))
#define ML99_PRIV_consJust_IMPL(maybe, xs) v(ML99_IF(ML99_IS_JUST(maybe), (cons, ML99_PRIV_DATA(maybe), xs), xs))

/// Whether the lists are equally long and `compare` gives 1 for each pair. It stops at the first 0.
///
///     ML99_listEq(v(ML99_natEq), ML99_list(v(1, 2)), ML99_list(v(1, 2))) => 1
#define ML99_listEq(compare, a, b) ML99_call(ML99_listEq, compare, a, b)
#define ML99_listEq_ARITY          3
#define ML99_listEq_IMPL(compare, a, b)                                                              \
    ML99_IF(ML99_OR(ML99_IS_NIL(a), ML99_IS_NIL(b)), v(ML99_AND(ML99_IS_NIL(a), ML99_IS_NIL(b))),    \
            ML99_callUneval(ML99_PRIV_listEq, compare, ML99_PRIV_DATA(a), ML99_PRIV_DATA(b)))
#define ML99_PRIV_listEq_IMPL(compare, x, xs, y, ys) \
    ML99_call(ML99_PRIV_listEqRest, ML99_appl2_IMPL(compare, x, y), v(compare, xs, ys))
#define ML99_PRIV_listEqRest_IMPL(same, compare, xs, ys) ML99_IF(same, ML99_listEq_IMPL(compare, xs, ys), v(0))

/// Whether `compare`, applied to an item of the list and then to `item`, gives 1 for any. It stops there.
#define ML99_listContains(compare, item, list) ML99_call(ML99_listContains, compare, item, list)
#define ML99_listContains_ARITY                3
#define ML99_listContains_IMPL(compare, item, list) \
    ML99_matchWithArgs_IMPL(list, ML99_PRIV_listContains_, compare, item)
#define ML99_PRIV_listContains_nil_IMPL(_, compare, item) v(0)
#define ML99_PRIV_listContains_cons_IMPL(x, xs, compare, item) \
    ML99_call(ML99_PRIV_listContainsRest, ML99_appl2_IMPL(compare, x, item), v(compare, item, xs))
#define ML99_PRIV_listContainsRest_IMPL(found, compare, item, xs) \
    ML99_IF(found, v(1), ML99_listContains_IMPL(compare, item, xs))

/// The first `n` items, or all if there are fewer.
#define ML99_listTake(n, list)            ML99_call(ML99_listTake, n, list)
#define ML99_listTake_ARITY               2
#define ML99_listTake_IMPL(n, list)       ML99_matchWithArgs_IMPL(list, ML99_PRIV_listTake_, n)
#define ML99_PRIV_listTake_nil_IMPL(_, n) v(ML99_NIL())
#define ML99_PRIV_listTake_cons_IMPL(x, xs, n) \
    ML99_IF(ML99_NAT_EQ(n, 0), v(ML99_NIL()), ML99_cons(v(x), ML99_listTake_IMPL(ML99_DEC(n), xs)))

/// The items before the first for which `f` gives 0.
#define ML99_listTakeWhile(f, list)                 ML99_call(ML99_listTakeWhile, f, list)
#define ML99_listTakeWhile_ARITY                    2
#define ML99_listTakeWhile_IMPL(f, list)            ML99_matchWithArgs_IMPL(list, ML99_PRIV_listTakeWhile_, f)
#define ML99_PRIV_listTakeWhile_nil_IMPL(_, f)      v(ML99_NIL())
#define ML99_PRIV_listTakeWhile_cons_IMPL(x, xs, f) ML99_call(ML99_PRIV_takeIf, ML99_appl_IMPL(f, x), v(f, x, xs))
#define ML99_PRIV_takeIf_IMPL(take, f, x, xs) \
    ML99_IF(take, ML99_cons(v(x), ML99_listTakeWhile_IMPL(f, xs)), v(ML99_NIL()))

/// What `ML99_listTake` leaves.
#define ML99_listDrop(n, list)            ML99_call(ML99_listDrop, n, list)
#define ML99_listDrop_ARITY               2
#define ML99_listDrop_IMPL(n, list)       ML99_matchWithArgs_IMPL(list, ML99_PRIV_listDrop_, n)
#define ML99_PRIV_listDrop_nil_IMPL(_, n) v(ML99_NIL())
#define ML99_PRIV_listDrop_cons_IMPL(x, xs, n) \
    ML99_IF(ML99_NAT_EQ(n, 0), v((cons, x, xs)), ML99_listDrop_IMPL(ML99_DEC(n), xs))

/// What `ML99_listTakeWhile` leaves.
#define ML99_listDropWhile(f, list)                 ML99_call(ML99_listDropWhile, f, list)
#define ML99_listDropWhile_ARITY                    2
#define ML99_listDropWhile_IMPL(f, list)            ML99_matchWithArgs_IMPL(list, ML99_PRIV_listDropWhile_, f)
#define ML99_PRIV_listDropWhile_nil_IMPL(_, f)      v(ML99_NIL())
#define ML99_PRIV_listDropWhile_cons_IMPL(x, xs, f) ML99_call(ML99_PRIV_dropIf, ML99_appl_IMPL(f, x), v(f, x, xs))
#define ML99_PRIV_dropIf_IMPL(drop, f, x, xs)       ML99_IF(drop, ML99_listDropWhile_IMPL(f, xs), v((cons, x, xs)))

/// The list of pairs of corresponding items, as long as the shorter list.
///
///     ML99_LIST_EVAL(ML99_listZip(ML99_list(v(a, b)), ML99_list(v(1, 2, 3)))) => (a, 1) (b, 2)
#define ML99_listZip(a, b) ML99_call(ML99_listZip, a, b)
#define ML99_listZip_ARITY 2
#define ML99_listZip_IMPL(a, b)                                     \
    ML99_IF(ML99_OR(ML99_IS_NIL(a), ML99_IS_NIL(b)), v(ML99_NIL()), \
            ML99_callUneval(ML99_PRIV_listZip, ML99_PRIV_DATA(a), ML99_PRIV_DATA(b)))
#define ML99_PRIV_listZip_IMPL(x, xs, y, ys) ML99_cons(v((x, y)), ML99_listZip_IMPL(xs, ys))

/// From a list of tuples, a tuple of two lists: of the first components, and of the second.
#define ML99_listUnzip(list)            ML99_call(ML99_listUnzip, list)
#define ML99_listUnzip_ARITY            1
#define ML99_listUnzip_IMPL(list)       ML99_match_IMPL(list, ML99_PRIV_listUnzip_)
#define ML99_PRIV_listUnzip_nil_IMPL(_) v((ML99_NIL(), ML99_NIL()))
#define ML99_PRIV_listUnzip_cons_IMPL(pair, rest) \
    ML99_call(ML99_PRIV_consBoth, ML99_untuple(ML99_listUnzip_IMPL(rest)), v(ML99_PRIV_SPREAD pair, ~))
#define ML99_PRIV_consBoth_IMPL(xs, ys, x, y, ...) v(((cons, x, xs), (cons, y, ys)))

/// The list of `n` copies of `item`.
#define ML99_listReplicate(n, item)             ML99_call(ML99_listReplicate, n, item)
#define ML99_listReplicate_ARITY                2
#define ML99_listReplicate_IMPL(n, item)        ML99_natMatchWithArgs_IMPL(n, ML99_PRIV_listReplicate_, item)
#define ML99_PRIV_listReplicate_Z_IMPL(item)    v(ML99_NIL())
#define ML99_PRIV_listReplicate_S_IMPL(n, item) ML99_cons(v(item), ML99_listReplicate_IMPL(n, item))

/// A tuple of two lists: the items for which `f` gives 1, and the others. `f` sees the last item first.
#define ML99_listPartition(f, list)            ML99_call(ML99_listPartition, f, list)
#define ML99_listPartition_ARITY               2
#define ML99_listPartition_IMPL(f, list)       ML99_matchWithArgs_IMPL(list, ML99_PRIV_listPartition_, f)
#define ML99_PRIV_listPartition_nil_IMPL(_, f) v((ML99_NIL(), ML99_NIL()))
#define ML99_PRIV_listPartition_cons_IMPL(x, xs, f) \
    ML99_call(ML99_PRIV_consEither, ML99_untuple(ML99_listPartition_IMPL(f, xs)), ML99_appl_IMPL(f, x), v(x))
#define ML99_PRIV_consEither_IMPL(yes, no, is_yes, x) v(ML99_IF(is_yes, ((cons, x, yes), no), (yes, (cons, x, no))))

/// `f` applied to the first item, the result applied to the second, and so on.
///
///     ML99_listAppl(v(ML99_add3), ML99_list(v(1, 2, 3))) => 6
#define ML99_listAppl(f, list)                 ML99_call(ML99_listAppl, f, list)
#define ML99_listAppl_ARITY                    2
#define ML99_listAppl_IMPL(f, list)            ML99_matchWithArgs_IMPL(list, ML99_PRIV_listAppl_, f)
#define ML99_PRIV_listAppl_nil_IMPL(_, f)      v(f)
#define ML99_PRIV_listAppl_cons_IMPL(x, xs, f) ML99_listAppl(ML99_appl_IMPL(f, x), v(xs))

/// `ML99_cons` as a plain macro.
#define ML99_CONS(x, xs) (cons, x, xs)

/// `ML99_nil` as a plain macro.
#define ML99_NIL(...) (nil, ~)

/// `ML99_isCons` as a plain macro.
#define ML99_IS_CONS(list) ML99_NOT(ML99_IS_NIL(list))

/// `ML99_isNil` as a plain macro.
#define ML99_IS_NIL(list) __primitive__
