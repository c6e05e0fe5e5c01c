//! The worker's answers, as wasm in Chromium.

use macrolens_core::project::{File, Settings};
use macrolens_core::trace::{Detail, Filter};
use macrolens_web::protocol::{Arrival, Request, Run, Target, Window, decode, encode};
use macrolens_web::session::Session;
use serde::de::DeserializeOwned;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

fn run(previous: Option<Session>, names: &[&str], changed: &[(&str, &str)]) -> Session {
    let changed = changed
        .iter()
        .map(|&(name, text)| File {
            name: name.into(),
            text: text.into(),
        })
        .collect();
    let names = names.iter().map(|&name| name.into()).collect();
    let run = Run {
        number: 1,
        names,
        changed,
        settings: Settings::default(),
        filter: Filter::default(),
        clock: 0,
        task: String::new(),
    };
    let mut session = Session::new(
        decode(&encode(&run)).unwrap(),
        previous,
        macrolens_web::api::start,
    );
    while !session.work() {}
    session
}

fn ask<T: DeserializeOwned>(session: &mut Session, request: Request) -> T {
    decode(&session.answer(decode(&encode(&request)).unwrap())).unwrap()
}

#[wasm_bindgen_test]
fn unchanged_files_carry_over_and_removed_ones_do_not() {
    let first = run(
        None,
        &["main.c", "deep/lib.h"],
        &[("main.c", ""), ("deep/lib.h", "#define A 1")],
    );
    let mut second = run(
        Some(first),
        &["main.c", "deep/lib.h"],
        &[("main.c", "#include <lib.h>\nA")],
    );
    assert_eq!(
        ask::<String>(
            &mut second,
            Request::Text {
                is_formatted: false
            }
        ),
        "1\n"
    );
    assert_eq!(
        run(Some(second), &["main.c"], &[]).summary(0.0).reports[0].message,
        "cannot find the header `lib.h`"
    );
}

#[wasm_bindgen_test]
fn a_window_holds_only_the_lines_asked_for() {
    let source: String = (0..5000).map(|number| format!("line{number};\n")).collect();
    let mut session = run(None, &["main.c"], &[("main.c", &source)]);
    let window: Window = ask(
        &mut session,
        Request::Lines {
            is_formatted: true,
            lines: 4000..4010,
        },
    );
    assert_eq!(
        (
            window.total,
            window.lines.len(),
            &*window.lines[0].pieces[0].text
        ),
        (5000, 10, "line4000")
    );
}

#[wasm_bindgen_test]
fn a_position_is_clamped() {
    let mut session = run(None, &["main.c"], &[("main.c", "#define A 1\nA")]);
    let Arrival::At(view) = ask(
        &mut session,
        Request::Go(Target::Position(99), Detail::default()),
    ) else {
        panic!("no step")
    };
    assert_eq!((view.position, &*view.rule), (2, "rescan"));
}
