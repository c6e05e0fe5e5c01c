//! Every diagnostic, and a whole trace of each language, against the files in `tests/snapshots`.
//!
//! A file there holds its own inputs, in the form that [`case`] describes. To add a case, write its
//! input and refresh the files, and then read what changed:
//!
//! ```text
//! UPDATE_EXPECT=1 cargo test --test native snapshots
//! ```

mod case;
mod render;

use std::path::{Path, PathBuf};

use expect_test::expect_file;
use macrolens_core::metac::{Trees, read};
use macrolens_core::source::Sources;
use serde_json::Value;

use crate::support::root;
use case::Case;

fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(root().join("tests/snapshots").join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// Compares the file at `path` with `cases`, each followed by what it gives now.
fn check(path: &Path, cases: &[Case], gives: impl Fn(&Case) -> String) {
    assert!(!cases.is_empty(), "{} has no case", path.display());
    let written: Vec<String> = cases.iter().map(|case| case.write(&gives(case))).collect();
    expect_file![path].assert_eq(&written.join("\n"));
}

fn check_folder(folder: &str, gives: fn(&Case) -> String) {
    let paths = files_in(folder);
    assert!(paths.len() >= 5, "{folder} lacks a file for each language");
    for path in paths {
        let cases = Case::parse_all(&std::fs::read_to_string(&path).unwrap());
        check(&path, &cases, gives);
    }
}

fn diagnostics_of(case: &Case) -> String {
    let mut engine = case.start();
    engine.run_to_end();
    let reports = engine.reports();
    assert!(!reports.is_empty(), "`{}` gives no diagnostic", case.title);
    render::reports(&reports, engine.sources())
}

#[test]
fn diagnostics() {
    check_folder("diagnostics", diagnostics_of);
}

#[test]
fn traces() {
    check_folder("traces", |case| render::trace(case.start(), &case.filter()));
}

/// Checks the cases of `tests/cases/{name}.jsonl` that end in an error, each with `main` as its
/// main file.
fn check_recorded_errors(name: &str, main: &str, options: &str, gives: fn(&Case) -> String) {
    let lines = std::fs::read_to_string(root().join(format!("tests/cases/{name}.jsonl"))).unwrap();
    let cases: Vec<Case> = lines
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .filter(|recorded| recorded["error"].is_string())
        .map(|recorded| Case::from_recorded(&recorded, main, options))
        .collect();
    let path = root().join(format!("tests/snapshots/recorded/{name}.txt"));
    check(&path, &cases, gives);
}

#[test]
fn recorded_errors() {
    check_recorded_errors("cpp", "input.c", "", diagnostics_of);
    check_recorded_errors("metalang99", "input.c", "std=c11", diagnostics_of);
    check_recorded_errors("syntax", "input.syn", "", diagnostics_of);
    check_recorded_errors("metac-reader", "input.mc", "", |case| {
        let mut sources = Sources::default();
        let (name, text) = &case.files[0];
        let span = sources.add(name, text.clone(), false).unwrap().span();
        let failure = read(&mut Trees::default(), text).unwrap_err();
        render::reports(&[failure.diagnostic(span).resolve(&sources)], &sources)
    });
}
