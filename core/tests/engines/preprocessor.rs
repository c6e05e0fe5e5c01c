//! What the case files leave out: diagnostics, rarer directives, and files as people save them.

use macrolens_core::include_roots::include_roots;
use macrolens_core::options::Options;
use macrolens_core::trace::{Filter, Row};

use crate::support::{
    assert_expands, problems, record, record_with, rules, run, run_with, start, test, tokens, views,
};

#[test]
fn a_call_takes_its_steps_in_order() {
    let mut recording = record("#define N 2\n#define F(a, b) #a a##_x b\nF(p, N)");
    assert_eq!(
        rules(&mut recording),
        "invoke invoke rescan argument stringize paste substitute rescan"
    );
    let substitute = views(&mut recording).swap_remove(6);
    assert_eq!(
        (substitute.before[0].text(), substitute.after[0].text()),
        ("#a a##_x b".into(), "\"p\" p_x 2".into())
    );
    assert_eq!(
        substitute
            .bindings
            .iter()
            .map(|row| format!("{}={}", row.label, row.text()))
            .collect::<Vec<_>>(),
        ["a=p", "b=2"]
    );
}

/// Each shown step as `rule: before → after`.
fn texts(source: &str) -> Vec<String> {
    let text = |rows: &[Row]| rows.iter().map(Row::text).collect::<String>();
    let steps = views(&mut record(source));
    steps
        .iter()
        .map(|view| {
            format!(
                "{}: {} → {}",
                view.rule,
                text(&view.before),
                text(&view.after)
            )
        })
        .collect()
}

#[test]
fn a_step_among_the_arguments_shows_their_call() {
    assert_eq!(
        texts("#define pick(x) apply(pick, x)\n#define apply(op, x) op: x\nint r = pick(1);"),
        [
            "invoke: int r = pick(1); → int r = apply(pick, x);",
            "substitute: int r = apply(pick, x); → int r = apply(pick, 1);",
            "paint: int r = apply(pick, 1); → int r = apply(pick, 1);",
            "invoke: int r = apply(pick, 1); → int r = op: x;",
            "substitute: int r = op: x; → int r = pick: 1;",
            "rescan:  → int r = pick: 1;",
            "rescan:  → int r = pick: 1;",
        ]
    );
}

#[test]
fn a_call_that_outlasts_an_expansion_is_shown_whole() {
    assert_eq!(
        texts("#define HALF F (1 ,\n#define F(a, b) a < b\nx HALF 2 );"),
        [
            "invoke: x HALF 2 ); → x F (1 , 2 );",
            "rescan:  → x F (1 , 2 );",
            "invoke: x F (1 , 2 ); → x a < b;",
            "substitute: x a < b; → x 1 < 2;",
            "rescan:  → x 1 < 2;",
        ]
    );
}

#[test]
fn a_condition_keeps_its_parentheses_and_spaces() {
    let source = "#define a 1\n#define b 2\n#if defined(X) || a < b\n#endif";
    assert_eq!(
        texts(source),
        [
            "directive: #if defined(X) || a < b → ",
            "defined: defined(X) || a < b → 0 || a < b",
            "invoke: 0 || a < b → 0 || 1 < b",
            "rescan:  → 0 || 1 < b",
            "invoke: 0 || 1 < b → 0 || 1 < 2",
            "rescan:  → 0 || 1 < 2",
            "condition: #if defined(X) || a < b → ",
        ]
    );
    let sentence = |source| run(source).branches()[0].sentence.clone();
    assert_eq!(
        sentence(source),
        "The condition `0 || 1 < 2` is 1, so this branch is taken."
    );
    assert_eq!(
        sentence("#define F(sign) (sign 1) +sign\n#if F() 2\n#endif"),
        "The condition `( 1) + 2` is 3, so this branch is taken."
    );
}

#[test]
fn the_spaces_that_a_directive_only_shows_do_not_reach_the_result() {
    let source = "#define N 1\n#define S_(x) #x\n#define S(x) S_(x)\n#pragma message S(a < N) < N";
    assert_eq!(run(source).text(), "#pragma message\"a <1\" <1\n");
}

#[test]
fn an_error_shows_the_text_in_which_it_was_found() {
    let definitions = "#define ONE(a) a\n#define CAT(a, b) a ## b\n";
    let cases = [
        ("x = ONE(1, 2);", "x = ONE(1, 2);"),
        ("x = CAT(+, ONE);", "x = CAT(+, ONE);"),
        ("x = ONE(1 + (2", "x = ONE(1 + (2"),
        ("x = __has_builtin(1 + 2);", "x = __has_builtin(1 + 2);"),
        ("x _Pragma y", "x _Pragma y"),
        ("x = ONE(f(1,\n#error no\n2));", "x = ONE(f(1, …"),
        ("#if 1 + defined(X Y)\n#endif", "1 + defined(X Y)"),
    ];
    for (source, expected) in cases {
        let steps = views(&mut record(&format!("{definitions}{source}")));
        let error = steps.iter().find(|view| view.is_error).unwrap();
        assert_eq!(error.before[0].text(), expected);
    }
}

#[test]
fn an_ellipsis_stands_for_the_other_lines_of_a_parenthesis() {
    assert_eq!(
        texts("#define N 1\nf(N,\n  N);"),
        [
            "invoke: f(N, … → f(1, …",
            "rescan:  → f(1, …",
            "invoke: … N); → … 1);",
            "rescan:  → … 1);"
        ]
    );
    assert_eq!(texts("#define LP (\nLP a\nb")[0], "invoke: LP a → ( a");
}

#[test]
fn a_directive_is_shown_as_it_is_written() {
    let long = format!("#define LONG ({})", "x ".repeat(200));
    let cut = format!("#define LONG ({}…", "x ".repeat(98));
    let cases = [
        ("#  define  S  \"a  b\"  ' '", "# define S \"a  b\" ' '"),
        (
            "#define F(x)\\\n  (x)\\\n  + na\\\nme",
            "#define F(x) (x) + name",
        ),
        ("#define E caf\\u00e9", "#define E caf\\u00e9"),
        (
            "#define P(x) _Pragma(#x)\nP(pack(1))",
            "_Pragma(\"pack(1)\")",
        ),
        (&long, &cut),
    ];
    for (source, expected) in cases {
        let filter = Filter {
            declarations: true,
            ..Filter::default()
        };
        let steps = views(&mut record_with(source, Options::default(), &filter));
        let directive = steps
            .iter()
            .rfind(|view| view.rule == "define" || view.rule == "pragma")
            .unwrap();
        assert_eq!(directive.before[0].text(), expected);
    }
}

#[test]
fn the_plain_worked_example_stops_and_says_why() {
    let mut recording = record(include_str!("../../../public/examples/blue-paint.c"));
    assert_eq!(recording.engine().text(), "X(ID)\n");
    let paint = views(&mut recording)
        .into_iter()
        .find(|view| view.rule == "paint")
        .unwrap();
    assert_eq!(
        paint.sentence,
        "`X` turns up inside the expansion of `X` itself, invoked on line 7, so it is painted blue and will never be expanded."
    );
    assert!(paint.after[0].pieces[0].painted && !paint.before[0].pieces[0].painted);
}

#[test]
fn errors_have_a_place_and_a_chain_and_the_run_goes_on() {
    let engine = run(
        "#define ONE(a) a\n#define TWO ONE(1, 2)\nbefore /* é😀 */ TWO after\n#if 1 +\n#endif\nend",
    );
    assert_eq!(
        problems(&*engine),
        "2:13 Error: macro `ONE` takes 1 argument, but was given 2\n4:7 Error: expected a value after `+`"
    );
    let link = &engine.reports()[0].chain[0];
    assert_eq!(
        (
            &*link.message,
            link.place.as_ref().map(|place| (place.line, place.column))
        ),
        ("while expanding `TWO`", Some((3, 17)))
    );
    assert_eq!(tokens(&engine.text()), "before ONE after end");
}

#[test]
fn places_survive_line_splices() {
    assert_eq!(
        problems(&*run("#define F(a, \\\n  b, \\\n  a) 1")),
        "3:3 Error: duplicate macro parameter `a`"
    );
}

#[test]
fn a_missing_standard_header_stays_as_a_line() {
    let engine = run("#define N 1\nint a;\n#include <stdio.h>\nint b = N;");
    assert_eq!(engine.text(), "int a;\n#include <stdio.h>\nint b = 1;\n");
    assert_eq!(
        problems(&*engine),
        "3:1 Note: <stdio.h> is not here, so its line stays in the result"
    );
    assert_eq!(
        problems(&*run("#include <no/such.h>")),
        "1:1 Error: cannot find the header `no/such.h`"
    );
}

#[test]
fn include_next_goes_on_from_the_next_folder() {
    let files: [(&str, &[u8]); 4] = [
        ("main.c", b"#include <x.h>"),
        ("one/x.h", b"one\n#if __has_include_next(<x.h>)\n#include_next <x.h>\n#endif"),
        ("two/x.h", b"two __FILE__ __FILE_NAME__ __BASE_FILE__\n#if __has_include_next(<x.h>)\nwrong\n#endif"),
        ("x.h", b"wrong"),
    ];
    let mut engine = start(
        &files,
        Options {
            include_folders: vec!["one".into()],
            system_folders: vec!["two".into()],
            ..Options::default()
        },
    );
    engine.run_to_end();
    assert_eq!(
        tokens(&engine.text()),
        r#"one two "two/x.h" "x.h" "main.c""#
    );
}

#[test]
fn gnu_extensions_are_as_in_gcc() {
    assert_expands(
        "#define M 4\n#pragma message M\n#pragma pack(M)\n#sccs \"id\"",
        "#pragma message 4\n#pragma pack(M)\n#ident \"id\"",
    );
    assert_expands(
        "#define F(x) [x]\nfirst F(a\n#pragma inside\nb)",
        "first\n#pragma inside\n[a b]",
    );
    assert_expands(
        "#assert cpu(arm)\n#if #cpu(arm) && !#cpu(x86) && #cpu\nyes\n#endif",
        "yes",
    );
    assert_expands(
        "__has_attribute(packed) __has_attribute(nope) __has_c_attribute(nodiscard) __has_builtin(__builtin_expect)",
        "1 0 202003 1",
    );
    assert_expands("linux __GNUC__ __x86_64__", "1 12 1");
    assert_eq!(
        run("#define b 1\nR\"x(a\" b\\\n)x\" b").text(),
        "R\"x(a\" b\\\n)x\" 1\n"
    );
}

#[test]
fn oddities_that_random_programs_found_are_as_in_gcc() {
    let prelude = "#define S_(...) #__VA_ARGS__\n#define S(...) S_(__VA_ARGS__)\n#define NIL\n#define ID(x) x\n";
    assert_expands(
        &format!("{prelude}#define F(x)\n#define G(...) ID(F )__VA_ARGS__\nS(G( [))"),
        "\"F [\"",
    );
    assert_expands(
        &format!("{prelude}#define F(x)\n#define G(e, p) F e p\nS(G(,1))"),
        "\"F 1\"",
    );
    assert_expands(
        &format!("{prelude}#define P(...) __VA_OPT__(__VA_ARGS__)##1\nP(a NIL) P(a)"),
        "a 1 a1",
    );
    assert_expands(
        "#define F(x) x\nF(__LINE__\n#line 70\n__LINE__) __LINE__",
        "2 70 70",
    );
    assert_eq!(
        problems(&*run("__has_attribute(a <)")),
        "1:1 Error: `__has_attribute` needs an identifier"
    );
    assert_expands("#if (1 ? 1 : 9 % 0u) * 0 - 1 < 0\nsigned\n#endif", "signed");
}

#[test]
fn a_line_directive_needs_a_whole_string() {
    let engine = run("#line 5 \"name\n__FILE__ __LINE__");
    assert!(problems(&*engine).ends_with("1:9 Error: `\"name` is not a valid file name"));
    assert_eq!(engine.text(), "\"main.c\" 2\n");
}

#[test]
fn the_clock_gives_the_date_and_time() {
    let engine = run_with(
        "__DATE__ __TIME__ __TIMESTAMP__",
        Options {
            clock: 951_782_400 + 3 * 86_400 + 3723,
            ..Options::default()
        },
    );
    assert_eq!(
        engine.text(),
        "\"Mar  3 2000\" \"01:02:03\" \"Fri Mar  3 01:02:03 2000\"\n"
    );
}

#[test]
fn a_long_argument_sees_a_macro_restored_in_the_middle_of_it() {
    let many = "a b ".repeat(30);
    let source = format!(
        "#define a 1\n#pragma push_macro(\"a\")\n#undef a\n#define F(x) _Pragma(\"pop_macro(\\\"a\\\")\") x\nF({many})"
    );
    assert_expands(&source, &many.replace('a', "1"));
}

#[test]
fn a_file_that_is_read_again_adds_no_definitions_or_branches() {
    let header = "#ifdef SEEN\n#define A 1\n#endif\n#define SEEN";
    let main = "#include \"a.h\"\n".repeat(50);
    let mut engine = start(
        &[("main.c", main.as_bytes()), ("a.h", header.as_bytes())],
        Options::default(),
    );
    engine.run_to_end();
    let own = engine
        .definitions()
        .into_iter()
        .filter(|definition| !definition.span.start.is_library());
    assert_eq!(
        own.map(|definition| definition.name).collect::<Vec<_>>(),
        ["SEEN", "A"]
    );
    assert_eq!(
        engine
            .branches()
            .iter()
            .map(|branch| branch.skipped)
            .collect::<Vec<_>>(),
        [None]
    );
}

#[test]
fn include_folders_are_guessed_from_what_is_included() {
    let files = [
        (
            "main.c",
            "#include <lib.h>\n#include <assert.h>\n#include \"tool.h\"",
        ),
        ("repo/include/lib.h", "#  include <lib/assert.h>"),
        ("repo/include/lib/assert.h", "#include \"near.h\""),
        ("repo/include/lib/near.h", ""),
        ("tools/tool.h", ""),
    ];
    assert_eq!(include_roots(&files), ["", "tools/", "repo/include/"]);
}
