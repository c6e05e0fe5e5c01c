//! Input that would otherwise never end, or overflow the stack.

use macrolens_core::limits::Limit;
use macrolens_core::options::Options;
use macrolens_core::trace::Filter;

use crate::support::{
    assert_expands, metalang, problems, record_with, run, run_with, start, test, view,
};

fn limited(limit: Limit, value: u64) -> Options {
    let mut options = Options::default();
    options.limits.set(limit, value);
    options
}

fn doubling(base: &str) -> String {
    format!(
        "#define A0 {base}\n{}A40",
        (1..=40)
            .map(|level| format!("#define A{level} A{0} A{0}\n", level - 1))
            .collect::<String>()
    )
}

#[test]
fn an_endless_program_names_the_limit_and_the_loop() {
    let mut recording = record_with(
        include_str!("../../../public/examples/endless.c"),
        limited(Limit::Steps, 100_000),
        &Filter::default(),
    );
    let message = "the limit of 100,000 machine steps in one evaluation was reached in `count`, which was called 14,286 times";
    assert_eq!(
        problems(recording.engine()),
        format!("5:40 Error: {message}")
    );
    let last = recording.shown();
    assert_eq!(
        view(&mut recording, last).sentence,
        format!("Error: {message}.")
    );
}

#[test]
fn endless_nesting_names_the_limit_and_the_loop() {
    let source = metalang(
        "#define DIG_IMPL(x) v(x), ML99_callUneval(DIG, x)\nML99_EVAL(ML99_call(DIG, v()))",
    );
    let found = problems(&*run_with(&source, limited(Limit::Nesting, 5000)));
    assert!(
        found.starts_with("2:27 Error: the limit of 5,000 levels of nesting was reached in `DIG`"),
        "{found}"
    );
}

#[test]
fn open_conditionals_count_as_nesting() {
    let found = problems(&*run_with(
        &"#if 1\n".repeat(20_000),
        limited(Limit::Nesting, 5000),
    ));
    assert!(
        found.ends_with("Error: the limit of 5,000 levels of nesting was reached"),
        "{found}"
    );
}

#[test]
fn doubling_stops_at_a_limit() {
    let found = |source: &str, limit| problems(&*run_with(source, limited(limit, 100_000)));
    assert_eq!(
        found(&doubling("x"), Limit::Tokens),
        "42:1 Error: the limit of 100,000 tokens was reached while expanding `A40`"
    );
    assert_eq!(
        found(&doubling(""), Limit::Expansions),
        "42:1 Error: the limit of 100,000 macro expansions was reached while expanding `A40`"
    );
    let nested = |name: &str| {
        format!(
            "#define D(x) x x\n#define J_(x) x##x\n#define J(x) J_(x)\n#define S_(x) #x\n#define S(x) S_(x)\n{}a{}",
            name.repeat(40),
            ")".repeat(40)
        )
    };
    assert_eq!(
        problems(&*run(&nested("D("))),
        "6:1 Error: the limit of 10,000,000 tokens was reached while expanding `D`"
    );
    assert_eq!(
        found(&nested("J("), Limit::Bytes),
        "6:1 Error: the limit of 100,000 bytes of text was reached while expanding `J`"
    );
    assert_eq!(
        found(&nested("S("), Limit::Bytes),
        "6:1 Error: the limit of 100,000 bytes of text was reached while expanding `S`"
    );
}

#[test]
fn the_step_at_a_limit_can_be_replayed() {
    let mut recording = record_with(
        &doubling("x"),
        limited(Limit::Tokens, 200_000),
        &Filter::default(),
    );
    let last = recording.shown();
    assert_eq!(
        view(&mut recording, last).sentence,
        "Error: the limit of 200,000 tokens was reached while expanding `A40`."
    );
}

#[test]
fn a_file_that_includes_itself_stops_at_a_limit() {
    let found = |text: &str, options| {
        let mut engine = start(&[("me.h", text.as_bytes())], options);
        engine.run_to_end();
        problems(&*engine)
    };
    assert_eq!(
        found("#include \"me.h\"", Options::default()),
        "1:1 Error: the limit of 200 nested includes was reached at `me.h`"
    );
    let twice = "#if __INCLUDE_LEVEL__ < 99\n#include \"me.h\"\n#include \"me.h\"\n#endif";
    assert!(
        found(twice, limited(Limit::Includes, 1000))
            .ends_with("the limit of 1,000 includes was reached at `me.h`")
    );
}

#[test]
fn deep_nesting_needs_no_stack() {
    let nest = |open: &str, inner: &str, close: &str| {
        format!("{}{inner}{}", open.repeat(100_000), close.repeat(100_000))
    };
    assert_expands(&format!("#if {}\nyes\n#endif", nest("(-", "1", ")")), "yes");
    assert_expands(&nest("#if 1\n", "yes\n", "#endif\n"), "yes");
    assert_expands(
        &format!("#define F(x) x\nF({})", nest("(", "a", ")")),
        &nest("(", "a", ")"),
    );
    assert_expands(
        &format!("#define F(x) [x]\n{}", nest("F(", "a", ")")),
        &nest("[", "a", "]"),
    );
    assert_eq!(
        run(&metalang(&format!(
            "ML99_EVAL({})",
            nest("ML99_id(", "v(a)", ")")
        )))
        .text(),
        "a\n"
    );
}

#[test]
fn a_stopped_run_keeps_its_steps() {
    let engine = start(
        &[(
            "main.c",
            include_bytes!("../../../public/examples/endless.c"),
        )],
        Options::default(),
    );
    let mut recording = macrolens_core::trace::Recording::new(engine, &Filter::default());
    assert!(!recording.record(2_000_000));
    recording.stop();
    let last = recording.shown();
    assert!(last > 1000);
    assert_eq!(
        (
            view(&mut recording, last).position,
            view(&mut recording, 1).rule
        ),
        (last, "start".into())
    );
}

#[test]
fn odd_inputs_and_what_the_fuzzer_finds_cause_no_panic() {
    let findings = include_str!("../../../tests/cases/findings.jsonl");
    assert!(!findings.is_empty());
    for line in findings.lines() {
        let finding: serde_json::Value = serde_json::from_str(line).unwrap();
        crate::parsers::feed(
            finding["parser"].as_str().unwrap(),
            finding["input"].as_str().unwrap().as_bytes(),
            true,
        );
    }
}
