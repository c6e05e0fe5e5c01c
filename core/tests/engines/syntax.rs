//! Syntax macros: their steps, trails, hosts and limits. The native tests compile their results.

use macrolens_core::compiler;
use macrolens_core::diagnostic::{Report, Severity};
use macrolens_core::limits::Limit;
use macrolens_core::options::{Language, Options};
use macrolens_core::project::Project;
use macrolens_core::source::Place;
use macrolens_core::syntax::Folding;
use macrolens_core::trace::{Engine, Filter};

use crate::support::{problems, record_with, rules, run_with, start, test, tokens, views};

fn options() -> Options {
    let mut options = Options {
        language: Language::Syntax,
        ..Options::default()
    };
    options.limits.set(Limit::Tokens, 1_000_000);
    options
}

fn run(source: &str) -> Box<dyn Engine> {
    run_with(source, options())
}

#[track_caller]
fn assert_expands(source: &str, expected: &str) {
    let engine = run(source);
    assert_eq!(
        (problems(&*engine), tokens(&engine.text())),
        (String::new(), tokens(expected))
    );
}

#[track_caller]
fn assert_reports(source: &str, expected: &str) {
    let problems = problems(&*run(source));
    assert!(problems.contains(expected), "{problems}");
}

#[test]
fn parentheses_come_only_where_the_tree_needs_them() {
    let macros =
        "syntax <exp> sq (<exp E>) ::= { <E> * <E> } syntax <unary> neg <cast C> ::= { -<C> }";
    assert_expands(
        &format!(
            "{macros} int a = sq(b), c = f(sq(1 + 2)) + sq(*p), d = 1 / sq(neg 2), e = sq(3).x;"
        ),
        "int a = b * b, c = f((1 + 2) * (1 + 2)) + *p * *p, d = 1 / (-2 * -2), e = (3 * 3).x;",
    );
    assert_expands(
        "syntax <exp> less (<exp E>) ::= { <E><<E>==<E><<<E> } int a = less(1);",
        "int a = 1 < 1 == 1 << 1;",
    );
}

#[test]
fn each_round_says_who_survived_and_why() {
    let source = "syntax <exp> k (<exp E>) ::= { 1 } syntax <exp> k (<intconst N>) ::= { 2 } syntax <exp> k (no) ::= { 3 } int a = k(7);";
    let mut recording = record_with(source, options(), &Filter::default());
    assert_eq!(
        rules(&mut recording),
        "invoke challenge challenge challenge expand"
    );
    let rows: Vec<String> = views(&mut recording)[2]
        .before
        .iter()
        .map(|row| format!("{}: {}", row.label, row.text()))
        .collect();
    assert_eq!(
        rows,
        [
            "input: 7)",
            "survives: (<intconst N>)",
            "falls: (<exp E>)  — matches, but is less specific",
            "falls: (no)  — cannot start with this token"
        ]
    );
}

#[test]
fn mistakes_are_named_with_their_places() {
    assert_reports(
        "syntax <stm> say <exp E>; ::= { puts(<E>); }\nvoid f() { say 1; }",
        "1:33 Warning: `puts` is renamed in the body of the macro `say`, but nothing",
    );
    assert_reports(
        "syntax <stm> say <exp E>; ::= { ; }\nvoid f() { say 1 + ; }",
        "in an invocation of the macro `say`: expected `;`, but found `+`",
    );
    assert_reports(
        "syntax <exp> a ::= { b } syntax <exp> b ::= { a }",
        "the macro `a` is recursive: its body invokes the macro `b`",
    );
    assert_reports(
        "syntax <exp> a <m: exp E> ::= { <E> } metamorph <exp> m --> x ::= { a x }",
        "is recursive",
    );
    assert_reports(
        "syntax <exp> a <id I> ::= { 1 } syntax <exp> a <ids I> ::= { 2 }",
        "not ordered by specificity",
    );
    assert_reports(
        "syntax <exp> a <m: stm S> ::= { 1 } metamorph <exp> m --> ::= { 1 }",
        "the metamorph `m` gives `<exp>`",
    );
    assert_reports("require \"main.c\"", "depends on itself");
    assert_reports("int a = “b”;", "1:9 Error");
}

#[test]
fn typedef_names_are_tracked_through_scopes() {
    let macros = "syntax <exp> is (<type T>) ::= { 1 } syntax <exp> is (<exp E>) ::= { 0 }";
    assert_expands(
        &format!(
            "{macros} typedef int T; int f() {{ {{ int T = is(T); }} return is(T) + is(size_t) + is(f); }}"
        ),
        "typedef int T; int f() { { int T = 0; } return 1 + 1 + 0; }",
    );
}

#[test]
fn another_host_is_only_data() {
    let bigwig = run(include_str!("../../../public/examples/bigwig.syn"));
    assert_eq!(problems(&*bigwig), "");
    assert!(
        tokens(&bigwig.text()).contains(&tokens(
            "{ wait visits__take; visits = visits + 1; wait visits__drop; }"
        )),
        "{}",
        bigwig.text()
    );
    let lisp = "start form; identifier symbol; symbol = NAME; form = symbol | INTEGER | \"(\" {form} \")\";";
    let text = |grammar: &str| {
        let mut engine = start(
            &[
                (
                    "a.syn",
                    b"host \"lisp\"\nsyntax <form> dup <form F> ::= { (<F> <F>) }\n(a dup dup 1)",
                ),
                ("lisp.grammar", grammar.as_bytes()),
            ],
            options(),
        );
        engine.run_to_end();
        tokens(&engine.text()) + &problems(&*engine)
    };
    assert_eq!(text(lisp), tokens("(a ((1 1) (1 1)))"));
    assert!(text(&lisp.replace("symbol |", "[symbol] form |")).contains("left-recursive"));
}

#[test]
fn a_compilers_report_gets_the_trail_of_its_token() {
    let engine = run(
        "syntax <exp> in (<exp A>) ::= { -<A> }\nsyntax <exp> out (<exp B>) ::= { in(<B>) }\n\nint a = out(oops);",
    );
    assert_eq!(engine.printed(true), "int a = -oops;\n");
    let place = Some(Place {
        file: "result".into(),
        line: 1,
        column: 10,
        end_line: 1,
        end_column: 11,
    });
    let report = Report {
        severity: Severity::Error,
        message: String::new(),
        place,
        hints: Vec::new(),
        chain: Vec::new(),
        step: None,
    };
    let traced = compiler::trace_reports(&*engine, vec![report]).remove(0);
    assert_eq!(
        traced.place.map(|place| (place.line, place.column)),
        Some((4, 13))
    );
    let trail: Vec<String> = traced.chain.into_iter().map(|link| link.message).collect();
    assert_eq!(
        trail,
        [
            "in the argument `<B>`",
            "in the argument `<A>`",
            "in this use of the macro `in`, defined at main.c:1",
            "in this use of the macro `out`, defined at main.c:2"
        ]
    );
}

#[test]
fn any_one_invocation_can_be_folded() {
    let project = Project::new(
        Language::Syntax,
        "syntax <exp> sq (<exp E>) ::= { <E> * <E> }\nsyntax <stm> both <stm A> \\+\\n and <stm B> ::= { { <A> <B> } }\nvoid f() {\nboth a = sq(2); and b++;\n}",
    );
    let text = |is_folded, exceptions: &[u32]| {
        let (lines, _) = project.outline().lines(
            &Folding {
                is_folded,
                exceptions: exceptions.into(),
            },
            99,
        );
        let line = |line: macrolens_core::syntax::OutlineLine| {
            line.tokens
                .iter()
                .fold(" ".repeat(line.indent as usize), |text, token| {
                    text + if token.space { " " } else { "" } + &token.text
                })
        };
        lines.into_iter().map(line).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(
        text(true, &[]),
        "void f() {\n    both a = sq (2);\n        and b++;\n}"
    );
    assert_eq!(
        tokens(&text(true, &[1])),
        tokens("void f() { both a = 2 * 2; and b++; }")
    );
    assert_eq!(
        tokens(&text(false, &[1])),
        tokens("void f() { { a = sq(2); b++; } }")
    );
}

#[test]
fn long_lists_and_deep_nesting_need_no_stack_and_doubling_is_refused() {
    let list = "syntax <exps> all <more: exps Es> ::= { <Es> } metamorph <exps> more --> <intconst N> ::= { <N> } metamorph <exps> more --> <intconst N> <more: exps Es> ::= { <N>, <Es> }";
    assert_expands(
        &format!("{list} int a[] = {{ all {} }};", "1 ".repeat(10_000)),
        &format!("int a[] = {{ {}1 }};", "1, ".repeat(9_999)),
    );
    let deep = format!("int a = {}1{};", "(".repeat(100_000), ")".repeat(100_000));
    assert_expands(&deep, &deep);
    assert_reports(
        &format!(
            "syntax <exp> d <exp E> ::= {{ <E> + <E> }} int a = {}1;",
            "d ".repeat(40)
        ),
        "the limit of 1,000,000 tokens",
    );
    let layers: String = (1..=40)
        .map(|level| format!("syntax <stms> m{level} ::= {{ m{0} m{0} }}\n", level - 1))
        .collect();
    assert_reports(
        &format!("syntax <stms> m0 ::= {{}} {layers} void f() {{ m40 }}"),
        "the limit of 1,000,000 tokens",
    );
}
