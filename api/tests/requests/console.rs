use macrolens_api::console::ExpandAtStep;
use macrolens_api::documents::Open;
use macrolens_api::findings::GetFindings;
use macrolens_api::inspect::GetMacros;
use macrolens_api::recording::{Record, RunStatus};
use macrolens_api::{ErrorKind, Host};
use macrolens_core::options::Language;
use macrolens_core::project::Project;

use crate::support::{Client, document};

/// Opens `text`, and gives the number of its last step.
fn open(client: &mut Client, text: &str) -> u64 {
    let project = Project::new(Language::C, text);
    client.ask(Open::new(&document(), &project));
    let document = document();
    match client.ask(Record { document }) {
        RunStatus::Finished(summary) => summary.last_step,
        RunStatus::Running(_) => panic!("a timeless host records all at once"),
    }
}

fn expand(client: &mut Client, step: u64, text: &str) -> String {
    let (document, text) = (document(), text.to_owned());
    let request = ExpandAtStep {
        document,
        step,
        text,
    };
    let expanded = client.ask(request);
    assert_eq!(expanded.problems, [], "at step {step}");
    expanded.text
}

#[test]
fn a_text_meets_the_macros_that_each_step_lists() {
    let mut client = Client::new();
    let text = r#"
#define F(x) x x
#define N 1
F(N)
#pragma push_macro("N")
#undef N
F(N
#define N 2
N)
#if N
F(N)
#pragma pop_macro("N")
F(N)
#endif
#undef N
"#;
    let mut values = Vec::new();
    for step in 1..=open(&mut client, text) {
        let (document, text) = (document(), "N".to_owned());
        let request = GetMacros {
            document,
            step: Some(step),
            text,
            most: 1000,
        };
        let mut macros = client.ask(request).into_iter();
        let listed = macros.find(|it| it.name == "N").map(|it| it.body);
        let value = expand(&mut client, step, "N");
        assert_eq!(value, listed.as_deref().unwrap_or("N"), "at step {step}");
        values.push(value);
    }
    values.dedup();
    assert_eq!(values, ["N", "1", "N", "2", "1", "N"]);
}

#[test]
fn an_evaluation_under_way_does_not_disturb_another() {
    let mut client = Client::new();
    let head = "#include <metalang99.h>\n#define TWICE_IMPL(x) v(x x)\n#define TWICE_ARITY 1\n";
    let call = "ML99_LIST_EVAL(ML99_listMap(v(TWICE), ML99_list(v(a, b))))";
    let first = open(&mut client, head);
    let last = open(&mut client, &[head, call].concat());
    assert!(last > first + 50);
    for step in first..=last {
        assert_eq!(expand(&mut client, step, call), "a a b b", "at step {step}");
    }
}

#[test]
fn a_run_for_findings_ends_when_the_client_gives_up() {
    let mut client = Client::on(Host {
        is_cancelled: || true,
        ..Host::timeless()
    });
    let doublings = (0..20).map(|level| format!("#define A{} A{level} A{level}\n", level + 1));
    let project = Project::new(Language::C, &(doublings.collect::<String>() + "A20"));
    client.ask(Open::new(&document(), &project));
    let document = document();
    let error = client.try_ask(GetFindings { document }).unwrap_err();
    assert_eq!(error.kind, ErrorKind::Cancelled);
}
