//! Running source text.

use std::rc::Rc;

use macrolens_core::debugger::StepView;
use macrolens_core::options::Options;
use macrolens_core::source::MemoryFiles;
use macrolens_core::trace::{Detail, Engine, Filter, Recording};

pub use crate::tokens::tokens;
#[cfg(not(target_arch = "wasm32"))]
pub use std::prelude::v1::test;
#[cfg(target_arch = "wasm32")]
pub use wasm_bindgen_test::wasm_bindgen_test as test;

pub const WORKED_EXAMPLE: &str = include_str!("../../../public/examples/machine.c");

/// The first file is the main one.
pub fn start(files: &[(&str, &[u8])], options: Options) -> Box<dyn Engine> {
    let mut memory = MemoryFiles::default();
    files
        .iter()
        .for_each(|(name, bytes)| memory.insert(name, *bytes));
    macrolens_core::start(files[0].0, Rc::new(memory), options)
}

pub fn run_with(source: &str, options: Options) -> Box<dyn Engine> {
    let mut engine = start(&[("main.c", source.as_bytes())], options);
    engine.run_to_end();
    engine
}

pub fn run(source: &str) -> Box<dyn Engine> {
    run_with(source, Options::default())
}

/// The source with the library included on a line of its own before it.
pub fn metalang(source: &str) -> String {
    format!("#include <metalang99.h>\n{source}")
}

#[track_caller]
pub fn assert_expands(source: &str, expected: &str) {
    let engine = run(source);
    assert_eq!(
        (tokens(&engine.text()), problems(&*engine)),
        (tokens(expected), String::new()),
        "{source}"
    );
}

/// Each diagnostic as `line:column severity: message`, one to a line.
pub fn problems(engine: &(dyn Engine + 'static)) -> String {
    let line = |report: macrolens_core::diagnostic::Report| {
        let (line, column) = report
            .place
            .map_or((0, 0), |place| (place.line, place.column));
        format!("{line}:{column} {:?}: {}", report.severity, report.message)
    };
    engine
        .reports()
        .into_iter()
        .map(line)
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn record_with(source: &str, options: Options, filter: &Filter) -> Recording {
    let mut recording = Recording::new(start(&[("main.c", source.as_bytes())], options), filter);
    while !recording.record(1 << 20) {}
    recording
}

pub fn record(source: &str) -> Recording {
    record_with(source, Options::default(), &Filter::default())
}

pub fn view(recording: &mut Recording, position: u64) -> StepView {
    let step = recording.step_at(position).unwrap();
    StepView::of(recording, step, Detail::default()).unwrap()
}

pub fn views(recording: &mut Recording) -> Vec<StepView> {
    (1..=recording.shown())
        .map(|position| view(recording, position))
        .collect()
}

pub fn rules(recording: &mut Recording) -> String {
    views(recording)
        .into_iter()
        .map(|view| view.rule)
        .collect::<Vec<_>>()
        .join(" ")
}
