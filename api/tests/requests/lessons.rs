//! Markdown, lessons and exercises.

use macrolens_api::lessons::{Example, Goal, Judge, LessonBlock, ReadLesson, Verdict};
use macrolens_api::prose::{Markup, Prose, ReadProse};

use crate::support::Client;

/// The text and the links' addresses, in order.
fn flatten(all: &[Prose]) -> String {
    let part = |prose: &Prose| match prose {
        Prose::Text(text) | Prose::Code(text) | Prose::Block { code: text, .. } => text.clone(),
        Prose::Element(Markup::Link(address), children) => {
            format!("⟨{address} {}⟩", flatten(children))
        }
        Prose::Element(_, children) => flatten(children),
    };
    all.iter().map(part).collect()
}

fn read(text: &str) -> String {
    flatten(&Client::new().ask(ReadProse { text: text.into() }))
}

#[test]
fn markup_stays_text_and_only_safe_addresses_are_links() {
    assert_eq!(
        read("<b>a</b> &amp; [b](javascript:x) [c](JaVaScRiPt:x)"),
        "<b>a</b> & b c"
    );
    assert_eq!(
        read("![](https://a.example/x)"),
        "⟨https://a.example/x https://a.example/x⟩"
    );
    assert_eq!(
        read("See https://a.example/x_y_z."),
        "See ⟨https://a.example/x_y_z https://a.example/x_y_z⟩."
    );
    assert_eq!(read("```\nhttps://a.example\n```"), "https://a.example");
}

#[test]
fn deep_markup_keeps_its_text() {
    assert_eq!(read(&format!("{} deep", ">".repeat(50_000))), "deep");
}

#[test]
fn a_goal_belongs_to_the_exercise_before_it() {
    let text = "```expect\nstray\n```\n\n- ```metac exercise step=2 pattern=\"$a + $b\" readonly\n  x\n  ```\n\n\
                ```check\nA\nB\n```\n```expect\n1\n```\n```solution\n```\n```c\n```";
    let example = Example {
        language: "metac".into(),
        step: Some("2".into()),
        pattern: Some("$a + $b".into()),
        is_read_only: true,
        ..Example::default()
    };
    let goal = Goal {
        check: "A\nB".into(),
        expect: "1".into(),
    };
    use LessonBlock::{Code, Exercise, Hidden, Solution};
    let blocks = Client::new().ask(ReadLesson { text: text.into() }).blocks;
    assert_eq!(
        blocks,
        [
            Hidden,
            Exercise(example, goal),
            Hidden,
            Hidden,
            Solution,
            Code
        ]
    );
}

#[test]
fn an_answer_is_judged_by_what_the_check_adds() {
    let verdicts = [
        ("mine;\n#define A f( \"a b\" )", Verdict::Right),
        (
            "#define A f(\"a  b\")",
            Verdict::Wrong("f(\"a  b\")".into()),
        ),
        ("#define A", Verdict::Wrong(String::new())),
        ("#define A f(\"a b\")\n#error", Verdict::Failed),
    ];
    for (source, verdict) in verdicts {
        let request = Judge {
            example: Example {
                language: "c".into(),
                ..Example::default()
            },
            goal: Goal {
                check: "A".into(),
                expect: "f(\"a b\")".into(),
            },
            source: source.into(),
        };
        assert_eq!(Client::new().ask(request), verdict, "{source}");
    }
}
