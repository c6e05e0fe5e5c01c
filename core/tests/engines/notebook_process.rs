//! A live process gives each cell the steps that running the notebook again up to that cell gives.

use std::rc::Rc;

use macrolens_core::diagnostic::{Diagnostic, Report};
use macrolens_core::limits::{Limit, Limits};
use macrolens_core::metac::offline::Interpreter;
use macrolens_core::metac::{Failure, FailureKind, NotebookProcess, RanCell, notebook};
use macrolens_core::options::{Language, MetacTask, Options};
use macrolens_core::source::{MemoryFiles, Place, Sources, Span};
use macrolens_core::trace::{Definition, Engine, Event, Piece, Scene};
use serde_json::Value;

use crate::support::{start, test};

/// All that can be asked of an engine.
#[derive(Debug, PartialEq)]
struct Everything {
    files: Vec<(String, String)>,
    steps: Vec<(String, Event, Scene)>,
    output: Vec<Piece>,
    definitions: Vec<Definition>,
    diagnostics: Vec<Diagnostic>,
    needs_compiler: bool,
}

fn everything(mut engine: Box<dyn Engine>) -> Everything {
    let probe = engine.probe();
    assert_eq!(probe.steps, 0);
    probe.is_active = true;
    probe.detail.definitions = true;
    probe.wanted.push(0..2000);
    engine.run_to_end();
    let scenes = std::mem::take(&mut engine.probe().scenes);
    Everything {
        files: (engine.sources().files())
            .map(|file| (file.name.clone(), file.text.clone()))
            .collect(),
        steps: (scenes.into_iter())
            .map(|(_, event, scene)| (engine.name(event.subject).to_owned(), event, scene))
            .collect(),
        output: (0..engine.output().token_count())
            .map(|index| engine.output().piece(index))
            .collect(),
        definitions: engine.definitions(),
        diagnostics: engine.diagnostics().to_vec(),
        needs_compiler: engine.needs_compiler(),
    }
}

fn run_all(cells: &[&str], limits: Limits) -> Vec<RanCell> {
    let mut process = NotebookProcess::new(limits);
    assert_eq!(process.limits(), limits);
    let run = |cell: &&str| process.run(cell, Rc::new(MemoryFiles::default()));
    cells.iter().map(run).collect()
}

/// What a cell gives in a process that keeps no steps.
fn untraced(process: &mut Interpreter, text: &str) -> (String, Option<Failure>, Vec<Report>) {
    let mut sources = Sources::default();
    let span = sources.add("cell", text.into(), false).unwrap().span();
    let failure = process.run_cell(text, span).err();
    let report = |failure: &Failure| failure.diagnostic(span).resolve(&sources);
    let reports = failure.iter().map(report).collect();
    (process.printed.clone(), failure, reports)
}

/// No cell's steps are looked at until all cells have run and their process is gone.
fn assert_agrees(cells: &[&str], limits: Limits) {
    let mut plain = Interpreter::new(limits);
    for (index, ran) in run_all(cells, limits).into_iter().enumerate() {
        let text = cells[index];
        let given = (ran.printed, ran.failure, ran.reports);
        assert_eq!(given, untraced(&mut plain, text), "{text}");
        let earlier = cells[..index].iter().map(|&cell| cell.into()).collect();
        let options = Options {
            language: Language::Metac,
            metac: MetacTask::Cell { earlier },
            limits,
            ..Options::default()
        };
        let again = start(&[("cell", text.as_bytes())], options);
        assert_eq!(everything(ran.steps), everything(again), "{text}");
    }
}

#[test]
fn the_recorded_cases_agree() {
    let mut count = 0;
    for line in include_str!("../../../tests/cases/metac-repl.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let cells = case["cells"].as_array().unwrap().iter();
        let cells: Vec<&str> = cells.map(|cell| cell["input"].as_str().unwrap()).collect();
        assert_agrees(&cells, Limits::default());
        count += 1;
    }
    assert_eq!(count, 32);
}

#[test]
fn the_example_notebook_agrees() {
    let cells = notebook::parse(include_str!("../../../public/examples/notebook.mc"));
    let code = cells.iter().filter(|cell| !cell.content.is_markdown);
    let code: Vec<&str> = code.map(|cell| &*cell.content.source).collect();
    assert!(code.len() > 5);
    assert_agrees(&code, Limits::default());
}

#[test]
fn blank_and_unreadable_cells_agree() {
    let cells = ["", "  \n", "`{é}", "`{\"é\"}\n\n", "f(]", "a\u{a0}", "/*"];
    assert_agrees(&cells, Limits::default());
}

#[test]
fn keeping_steps_brings_no_limit_nearer() {
    let cells = [
        "expptr wrap(expptr e){return `{$e, $e, $e, $e, $e, $e, $e, \\$e};}",
        "for(int i = 0; i < 1000; i++){wrap(int_exp(i)); printf(\"%d \", i);}",
    ];
    let mut limits = Limits::default();
    limits.set(Limit::Tokens, 2000);
    assert_agrees(&cells, limits);
    let failure = run_all(&cells, limits).remove(1).failure;
    assert_eq!(failure.unwrap().kind, FailureKind::Limit);
}

#[test]
fn a_cell_sees_the_cells_before_it_and_none_after() {
    let cells = [
        "nil()",
        "\numacro{twice($x)}{return `{$x + $x};}",
        "macroexpand(`{twice(7)})",
        "umacro{later($x)}{return x;}",
    ];
    let steps = run_all(&cells, Limits::default()).remove(2).steps;
    let names: Vec<&str> = steps.sources().files().map(|file| &*file.name).collect();
    assert_eq!(names, ["cell", "run 1", "run 2"]);
    assert_eq!(steps.subjects("later"), [0; 0]);
    assert_eq!(steps.name(steps.subjects("twice")[0]), "twice");
    let place = |span: Span| steps.sources().place(span).unwrap();
    let places: Vec<Place> = (steps.definitions().iter())
        .map(|definition| place(definition.span))
        .collect();
    let second_cell = Place {
        file: "run 2".into(),
        line: 1,
        column: 1,
        end_line: 2,
        end_column: 38,
    };
    assert_eq!(places, [second_cell]);
}

#[test]
fn an_error_leads_back_to_the_cell_that_defined_the_procedure() {
    let cells = [
        "nil()",
        "expptr first(expptr e){return car(e);}",
        "first(nil())",
    ];
    let steps = run_all(&cells, Limits::default()).remove(2).steps;
    let link = steps.reports().remove(0).chain.remove(0);
    assert_eq!(link.message, "while running `first`, which is defined here");
    assert_eq!(link.place.unwrap().file, "run 2");
}

#[test]
fn a_macro_has_its_name_in_a_cell_that_does_not_invoke_it() {
    let cells = ["umacro{same($x)}{return x;}", "nil()"];
    for RanCell { steps, .. } in run_all(&cells, Limits::default()) {
        assert_eq!(steps.name(steps.subjects("same")[0]), "same");
    }
}

#[test]
fn each_cell_loads_from_the_files_that_it_is_given() {
    let library = |value: &str| {
        let mut files = MemoryFiles::default();
        files.insert("lib.mc", format!("expptr f(){{return `{{{value}}};}}"));
        Rc::new(files)
    };
    let mut process = NotebookProcess::new(Limits::default());
    process.replay("load(\"lib\")", library("old"));
    assert_eq!(process.run("f()", library("new")).printed, "old");
    process.run("load(\"lib\")", library("new"));
    assert_eq!(process.run("f()", library("old")).printed, "new");
}
