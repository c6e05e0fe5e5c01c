//! Finding, listing and drawing steps.

use macrolens_api::step::StateRow;
use macrolens_api::stepping::{Arrival, Go, ListSteps, Target, Trace};
use macrolens_core::options::Language;
use macrolens_core::trace::{Detail, Register, StepLanguage};

use crate::support::{Client, MACHINE, document};

fn texts<'a>(rows: impl IntoIterator<Item = &'a StateRow>) -> Vec<String> {
    rows.into_iter().map(StateRow::text).collect()
}

#[test]
fn a_position_is_clamped() {
    let mut client = Client::with(Language::C, "#define A 1\nA");
    let go = Go {
        document: document(),
        target: Target::Position(99),
        detail: Detail::default(),
    };
    let Arrival::At(step) = client.ask(go) else {
        panic!("no step")
    };
    assert_eq!((step.position, &*step.rule), (2, "rescan"));
}

#[test]
fn only_a_machines_state_has_registers() {
    let source = "#include <metalang99.h>\n#define F_IMPL(K0) v(K0)\nML99_EVAL(ML99_call(F, v(1)))";
    let steps = Client::with(Language::C, source).steps();
    let step = steps.iter().find(|step| !step.bindings.is_empty()).unwrap();
    assert_eq!(step.lang, StepLanguage::Metalang99);
    let registers: Vec<Register> = step.before.iter().filter_map(|row| row.register).collect();
    use Register::*;
    assert_eq!(registers, [Frame(1), Bottom, Folder, Accumulator, Control]);
    assert_eq!(
        (&*step.bindings[0].name, step.bindings[0].register),
        ("K0", None)
    );
}

#[test]
fn frames_that_do_not_change_are_given_once() {
    let steps = Client::with(Language::C, MACHINE).steps();
    // `v(CALL_X)` goes into the accumulator, while the call of X waits.
    assert_eq!(texts(&steps[2].shared), ["fspace; (); X(?)", "halt"]);
    // The call of X is pushed, onto no other frame.
    assert_eq!(steps[1].shared, []);

    let steps = Client::with(
        Language::C,
        include_str!("../../../public/examples/factorial.c"),
    )
    .steps();
    assert!(steps.iter().any(|step| {
        step.shared
            .iter()
            .any(|row| row.register == Some(Register::EarlierFrames))
    }));
    for step in &steps {
        for row in step
            .shared
            .iter()
            .filter(|row| matches!(row.register, Some(Register::Frame(_))))
        {
            for state in [&step.before, &step.after] {
                let same = state
                    .iter()
                    .filter(|other| other.is_shared && other.register == row.register);
                assert_eq!(texts(same), [row.text()], "step {}", step.position);
            }
        }
    }
}

#[test]
fn the_list_and_the_trace_have_the_steps_that_are_drawn() {
    let mut client = Client::with(Language::C, MACHINE);
    let rules: Vec<String> = client.steps().into_iter().map(|step| step.rule).collect();
    let listed = client.ask(ListSteps {
        document: document(),
        positions: 2..100,
    });
    assert!(listed.iter().map(|step| &step.rule).eq(&rules[1..]));
    assert_eq!((listed[1].position, &*listed[1].text), (3, "v(CALL_X)"));

    let batch = client.ask(Trace {
        document: document(),
    });
    let mut traced = batch.steps;
    let mut has_ended = batch.has_ended;
    while !has_ended {
        let batch = client.ask(Trace {
            document: document(),
        });
        traced.extend(batch.steps);
        has_ended = batch.has_ended;
    }
    assert!(traced.iter().map(|step| &step.rule).eq(&rules));
}
