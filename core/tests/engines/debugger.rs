//! The debugger's questions, over both languages.

use macrolens_core::debugger::{
    self, Breakpoint, Children, Motion, Outcome, Profile, Provenance, StepView, navigate,
};
use macrolens_core::options::Options;
use macrolens_core::trace::Direction::{self, Backward, Forward};
use macrolens_core::trace::{Detail, Filter, Recording};

use crate::support::{WORKED_EXAMPLE, metalang, record, rules, start, test, view, views};

const NESTED: &str = "#define INNER(x) <x>\n#define OUTER(x) INNER(x) INNER(x)\nOUTER(1)\nINNER(2)";
const MAPPED: &str = "#define F_IMPL(x) v([x])\n#define F_ARITY 1\nML99_EVAL(ML99_listMap(v(F), v(ML99_CONS(a, ML99_NIL()))))";

/// The positions that repeating a motion visits, from a position.
fn visits(
    recording: &mut Recording,
    position: u64,
    direction: Direction,
    motion: Motion,
) -> Vec<u64> {
    let mut step = recording.step_at(position).unwrap_or(0);
    let mut visited = Vec::new();
    while let Outcome::Found(next) = navigate(recording, step, direction, &motion) {
        step = next;
        visited.push(recording.position_of(step));
    }
    visited
}

fn change(recording: &mut Recording, change: impl FnOnce(&mut Filter)) {
    let mut filter = recording.sieve().filter().clone();
    change(&mut filter);
    recording.set_filter(&filter);
}

fn provenance(recording: &mut Recording, text: &str) -> Provenance {
    let output = recording.engine().output();
    let index = (0..output.token_count())
        .position(|index| output.spelling(index).0 == text)
        .unwrap();
    Provenance::of_result(recording, index).unwrap()
}

#[test]
fn steps_go_over_and_out_in_both_directions() {
    let recording = &mut record(NESTED);
    assert_eq!(
        rules(recording),
        "invoke substitute invoke substitute rescan invoke substitute rescan rescan invoke substitute rescan"
    );
    assert_eq!(visits(recording, 3, Forward, Motion::Over), [6, 9, 10]);
    assert_eq!(visits(recording, 6, Backward, Motion::Over), [3, 2, 1]);
    assert_eq!(visits(recording, 4, Forward, Motion::Out), [6, 10]);
    assert_eq!(visits(recording, 7, Backward, Motion::Out), [6, 1]);
}

#[test]
fn breakpoints_stop_at_lines_and_names() {
    let line = |line| {
        Motion::Continue(vec![Breakpoint::Line {
            file: "main.c".into(),
            line,
        }])
    };
    let name = |name: &str| Motion::Continue(vec![Breakpoint::Macro(name.into())]);
    let recording = &mut record(NESTED);
    assert_eq!(visits(recording, 0, Forward, name("INNER")), [3, 6, 10]);
    assert_eq!(visits(recording, 12, Backward, line(1)), [10, 6, 3]);
    assert_eq!(visits(recording, 0, Forward, line(4)), [10]);
    let recording = &mut record(WORKED_EXAMPLE);
    assert_eq!(visits(recording, 0, Forward, name("X")), [4, 10]);
    assert_eq!(visits(recording, 0, Forward, name("X_IMPL")), [4, 10]);
}

#[test]
fn search_finds_rules_and_tokens() {
    let recording = &mut record(NESTED);
    assert_eq!(
        visits(recording, 0, Forward, Motion::Search("inner(2)".into())),
        [10]
    );
    assert_eq!(
        visits(recording, 12, Backward, Motion::Search("<1> <1>".into())),
        [9]
    );
}

#[test]
fn a_library_call_hides_all_but_its_callbacks_until_it_is_opened() {
    let recording = &mut record(&metalang(MAPPED));
    assert_eq!(rules(recording), "start args v v end callUneval v end");
    assert_eq!(view(recording, 6).subject.as_deref(), Some("F"));
    let opened = view(recording, 5).openings.remove(0);
    change(recording, |filter| filter.opened.push(opened));
    assert_eq!(
        rules(recording),
        "start args v v end callUneval args callUneval v callUneval v end v end"
    );
    let inside = view(recording, 6);
    assert_eq!(
        (
            &*inside.place.unwrap().file,
            inside.user_place.unwrap().line
        ),
        ("<built-in>/metalang99/choice.h", 4)
    );
}

#[test]
fn a_machine_step_opens_to_the_expansion_of_its_impl() {
    let recording = &mut record(WORKED_EXAMPLE);
    let opened = view(recording, 4).openings.remove(0);
    change(recording, |filter| filter.opened.push(opened));
    let step = view(recording, 5);
    assert_eq!(
        (&*step.lang, step.before[0].text(), step.bindings[0].text()),
        ("cpp", "X_IMPL(CALL_X)".into(), "CALL_X".into())
    );
}

#[test]
fn a_hidden_macro_or_file_is_one_step_with_its_result() {
    let recording = &mut record(NESTED);
    change(recording, |filter| {
        filter.hidden_macros.push("INNER".into())
    });
    assert_eq!(
        rules(recording),
        "invoke substitute invoke invoke rescan invoke"
    );
    assert_eq!(view(recording, 6).after[0].text(), "<2>");

    let files: [(&str, &[u8]); 2] = [
        ("main.c", b"#include \"a.h\"\nA"),
        ("a.h", b"#define A B\n#define B 1"),
    ];
    let mut recording = Recording::new(
        start(&files, Options::default()),
        &Filter {
            hidden_files: vec!["a.h".into()],
            ..Filter::default()
        },
    );
    while !recording.record(1 << 20) {}
    assert_eq!(
        views(&mut recording)
            .iter()
            .map(|view| view.after[0].text())
            .collect::<Vec<_>>(),
        ["1"]
    );
}

#[test]
fn the_trace_narrows_to_the_invocation_at_the_cursor() {
    let recording = &mut record(NESTED);
    let steps = debugger::invocation_at(recording, "main.c", 4, 7);
    change(recording, |filter| filter.focus = steps);
    assert_eq!(
        (recording.shown(), view(recording, 1).before[0].text()),
        (3, "INNER(2)".into())
    );

    let recording = &mut record(&metalang("ML99_EVAL(v(a), ML99_inc(v(1)))"));
    let steps = debugger::invocation_at(recording, "main.c", 2, 28);
    change(recording, |filter| filter.focus = steps);
    assert_eq!(rules(recording), "args v end");
    assert_eq!(
        debugger::invocation_at(&mut record("int x;"), "main.c", 1, 2),
        None
    );
}

#[test]
fn a_token_is_traced_through_its_paste_to_the_source() {
    let recording =
        &mut record("#define NAME(x) m_##x\n#define FIELD(t, x) t NAME(x);\nFIELD(int, size)");
    let chain = provenance(recording, "m_size")
        .chain
        .into_iter()
        .map(|link| (link.sentence, link.place.unwrap().line));
    let expected = [
        ("`##` pastes `m_` and `size` into `m_size`.", 1),
        ("`m_` comes from the expansion of `NAME`.", 1),
        ("`NAME` comes from the expansion of `FIELD`.", 2),
        ("`FIELD` is written here.", 3),
        ("`size` is written here.", 3),
    ];
    assert_eq!(
        chain.collect::<Vec<_>>(),
        expected.map(|(sentence, line)| (sentence.to_owned(), line))
    );
    assert_eq!(
        provenance(recording, "int").carriers[0].sentence,
        "`FIELD` gets it in `t`."
    );
}

#[test]
fn each_reason_for_not_expanding_is_told_apart() {
    let source = "#define SELF SELF\n#define FN(x) x\n#define N 1\n#define CAT(a, b) a##b\n#define STR(a) #a\n#define GONE\n#undef GONE\n\
                  SELF FN + CAT(x, N) STR(N) LATE GONE plain\n#define LATE 1";
    let recording = &mut record(source);
    let expected = [
        ("SELF", "paint", "painted blue"),
        ("FN", "no-call", "but `+` follows it"),
        (
            "xN",
            "paste",
            "`N` is a macro, but as an operand of `##` in `CAT`",
        ),
        ("\"N\"", "stringize", "operand of `#` in `STR`"),
        ("LATE", "define", "not yet defined"),
        ("GONE", "undef", "no longer defined"),
    ];
    for (token, rule, reason) in expected {
        let excuse = provenance(recording, token).excuse.unwrap();
        assert!(excuse.sentence.contains(reason), "{}", excuse.sentence);
        assert_eq!(
            StepView::of(recording, excuse.step.unwrap(), Detail::default())
                .unwrap()
                .rule,
            rule
        );
    }
    assert_eq!(provenance(recording, "plain").excuse, None);
}

#[test]
fn the_call_tree_and_the_profile_agree_with_the_steps() {
    let recording = &mut record(NESTED);
    let all = 1..recording.last_step() + 1;
    let roots = Children::within(recording, all).nodes;
    assert_eq!(
        roots
            .iter()
            .map(|node| (&*node.text, node.shown, node.has_children))
            .collect::<Vec<_>>(),
        [("OUTER(1)", 9, true), ("INNER(2)", 3, false)]
    );
    assert_eq!(
        Children::within(recording, roots[0].step + 1..roots[0].end)
            .nodes
            .len(),
        2
    );
    let profile = Profile::of(recording);
    assert_eq!(
        profile
            .table
            .iter()
            .map(|row| (&*row.name, row.calls, row.own, row.total))
            .collect::<Vec<_>>(),
        [("INNER", 3, 9, 9), ("OUTER", 1, 3, 9)]
    );
    let flames: Vec<_> = profile
        .flames
        .iter()
        .map(|flame| (&*flame.name, flame.depth, flame.offset, flame.total))
        .collect();
    assert_eq!(
        flames,
        [("OUTER", 0, 0, 9), ("INNER", 1, 0, 6), ("INNER", 0, 9, 3)]
    );
}

#[test]
fn the_macro_table_is_that_of_the_step() {
    let recording = &mut record("#define A 1\nA\n#undef A\n#define A B\n#define B 2\nA");
    let mut table = |position| {
        let step = recording.step_at(position).unwrap();
        let users = debugger::macros_at(recording, step, "", 10)
            .into_iter()
            .filter(|view| !view.is_library);
        users
            .map(|view| (view.name, view.body, view.is_disabled))
            .collect::<Vec<_>>()
    };
    assert_eq!(table(1), [("A".into(), "1".into(), false)]);
    assert_eq!(
        table(4),
        [
            ("A".into(), "B".into(), true),
            ("B".into(), "2".into(), false)
        ]
    );
}

#[test]
fn hover_gives_the_definition_in_force_its_comment_and_the_expansion() {
    let recording = &mut record(
        "/** Doubles.\n * Twice. */\n#define D(x) x + x\nD(1)\n#undef D\n#define D(x) 0",
    );
    let hover = debugger::hover(recording, "main.c", 4, 1, "D").unwrap();
    assert_eq!(
        (
            &*hover.definition.body,
            &*hover.definition.documentation,
            hover.expansion.as_deref()
        ),
        ("x + x", "Doubles.\nTwice.", Some("1 + 1"))
    );
}

#[test]
fn skipped_branches_say_how_their_condition_came_out() {
    let recording = record("#define N 1\n#if N > 1 || OTHER\na\n#else\nb\n#endif");
    let branches = debugger::branches(recording.engine())
        .into_iter()
        .map(|branch| (branch.sentence, branch.skipped.map(|place| place.end_line)));
    let expected = [
        (
            "The condition `1 > 1 || OTHER` is 0 (the name `OTHER` counts as 0), so this branch is skipped.".to_owned(),
            Some(4),
        ),
        ("No earlier branch was taken, so this branch is taken.".to_owned(), None),
    ];
    assert_eq!(branches.collect::<Vec<_>>(), expected);
}
