//! `macrolens check`: each kind of finding, its fix, and silence on correct code.

use macrolens_api::fixes::{PlacedEdit, PlacedFix};
use macrolens_core::cause::Code;
use serde_json::{Value, json};

use crate::support::folder::Folder;
use crate::support::{Finished, MACROLENS, macrolens, root, run};

/// The first file is the shared sample, and the second has other shapes of the same mistakes. Their
/// answers are model-labelled.
fn cases() -> Vec<Value> {
    let files = [
        include_str!("../cases/causes.jsonl"),
        include_str!("../cases/causes-more.jsonl"),
    ];
    let lines = files.into_iter().flat_map(str::lines);
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn text<'a>(value: &'a Value, key: &str) -> &'a str {
    value[key].as_str().unwrap_or_default()
}

fn strings<'a>(value: &'a Value, key: &str) -> Vec<&'a str> {
    let items = value[key].as_array().into_iter().flatten();
    items.map(|item| item.as_str().unwrap()).collect()
}

pub fn reports(finished: &Finished) -> Vec<Value> {
    let lines = finished.stderr.lines();
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn name_of(case: &Value) -> &str {
    case["name"].as_str().unwrap_or("input.c")
}

/// Runs the case's command on `input`.
fn ask(case: &Value, input: &str, style: &str) -> Finished {
    let folder = Folder::with(&[(name_of(case), input)]);
    let call = match case["at"].as_u64() {
        Some(line) => format!("explain --at {line}"),
        None => "check".to_owned(),
    };
    let mut words = vec![&*call, "--diagnostics", style, name_of(case)];
    words.extend(strings(case, "flags"));
    folder.macrolens(&words.join(" "))
}

fn finding_of(case: &Value) -> Value {
    let found = reports(&ask(case, text(case, "input"), "json"));
    let squeezed = |text: &str| text.replace(' ', "");
    let fits = |report: &&Value| {
        let words =
            squeezed(&[text(report, "message"), &strings(report, "hints").concat()].concat());
        let mut mentions = strings(case, "mentions").into_iter();
        report["code"] == case["code"] && mentions.all(|word| words.contains(&squeezed(word)))
    };
    let finding = found.iter().find(fits);
    finding
        .unwrap_or_else(|| panic!("{}: {found:#?}", case["id"]))
        .clone()
}

fn assert_compiles(case: &Value, source: &str) {
    let language = if name_of(case).ends_with(".cpp") {
        "c++"
    } else {
        "c"
    };
    let flags = ["-fsyntax-only", "-w", "-x", language, "-"];
    let compiled = run("gcc", &flags, root(), source);
    assert_eq!(compiled.stderr, "", "{}:\n{source}", case["id"]);
}

#[test]
fn each_mistake_is_named_at_the_users_line() {
    let wrong: Vec<Value> = cases()
        .into_iter()
        .filter(|case| case["code"].is_string())
        .collect();
    for case in &wrong {
        let finding = finding_of(case);
        assert_eq!(finding["file"], name_of(case), "{}", case["id"]);
        if case["line"].is_u64() {
            assert_eq!(finding["line"], case["line"], "{}", case["id"]);
        }
    }
    for (name, _) in Code::NAMED {
        assert!(wrong.iter().any(|case| case["code"] == *name), "{name}");
    }
}

#[test]
fn the_words_of_each_finding() {
    let mut text = String::new();
    for case in cases().iter().filter(|case| case["code"].is_string()) {
        text += &format!("== {}\n", self::text(case, "id"));
        for report in reports(&ask(case, self::text(case, "input"), "json")) {
            let place = format!("{}:{}", report["line"], report["column"]);
            let [code, message] = ["code", "message"].map(|key| self::text(&report, key));
            text += &format!("{place} [{code}] {message}\n");
            for hint in strings(&report, "hints") {
                text += &format!("  hint: {hint}\n");
            }
        }
    }
    expect_test::expect_file!["../snapshots/findings.txt"].assert_eq(&text);
}

#[test]
fn what_only_looks_like_a_mistake_is_left_alone() {
    for case in cases().iter().filter(|case| case["clean"] == true) {
        let finished = ask(case, text(case, "input"), "text");
        assert_eq!(
            (finished.code, &*finished.stderr),
            (Some(0), ""),
            "{}",
            case["id"]
        );
        if !text(case, "input").contains("metalang99") {
            assert_compiles(case, text(case, "input"));
        }
    }
}

#[test]
fn a_fix_takes_its_finding_away() {
    let fixable: Vec<Value> = cases()
        .into_iter()
        .filter(|case| case["fixable"] == true)
        .collect();
    assert!(fixable.len() > 30);
    for case in &fixable {
        let finding = finding_of(case);
        let edits = finding["fix"]["edits"].as_array();
        let edits = edits.unwrap_or_else(|| panic!("{} has no fix", case["id"]));
        let edit = |edit: &Value| PlacedEdit {
            place: serde_json::from_value(edit.clone()).unwrap(),
            text: text(edit, "text").to_owned(),
        };
        let fix = PlacedFix {
            title: String::new(),
            edits: edits.iter().map(edit).collect(),
        };
        let fixed = fix.apply(text(case, "input"));
        assert_eq!(
            ask(case, &fixed, "text").stderr,
            "",
            "{}:\n{fixed}",
            case["id"]
        );
        if !fixed.contains("metalang99") {
            assert_compiles(case, &fixed);
        }

        let as_windows_saves = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
        assert_eq!(
            fix.apply(&as_windows_saves(text(case, "input"))),
            as_windows_saves(&fixed)
        );
    }
}

#[test]
fn real_programs_have_no_findings() {
    let examples = std::fs::read_dir("/usr/share/doc/zlib1g-dev/examples").unwrap();
    let mut files: Vec<String> = examples
        .map(|entry| entry.unwrap().path().display().to_string())
        // One of them needs zlib's private headers.
        .filter(|path| path.ends_with(".c") && !path.ends_with("infcover.c"))
        .collect();
    assert!(files.len() >= 10);
    files.extend(["check", "-Itests/inputs", "tests/inputs/boost_tour.c"].map(str::to_owned));
    files.rotate_right(3);
    let finished = macrolens(&Vec::from_iter(files.iter().map(String::as_str)), "");
    assert_eq!((finished.code, &*finished.stderr), (Some(0), ""));
}

#[test]
fn only_the_examples_that_show_a_fault_have_a_finding() {
    let mut faults = Vec::new();
    for entry in std::fs::read_dir(root().join("public/examples")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let language = if name == "macrolop.c" {
            "macrolop"
        } else {
            "c"
        };
        let path = format!("public/examples/{name}");
        let arguments = ["check", "--diagnostics", "json", "--lang", language, &path];
        if name.ends_with(".c") {
            let found = reports(&macrolens(&arguments, "")).into_iter();
            faults.extend(found.map(|report| format!("{name} {}", text(&report, "code"))));
        }
    }
    faults.sort();
    let expected = [
        "blue-paint.c unexpanded-call",
        "budget.c step-budget",
        "endless.c ",
        "forgotten-v.c ",
    ];
    assert_eq!(faults, expected);
}

const TORN: &str = "#define SUM 2 + 3\nint a = SUM * 5;\n";

#[test]
fn a_finding_fails_the_check_only_on_request() {
    let folder = Folder::with(&[("a.c", TORN), ("b.c", "#define F(x) x\nF(1, 2)\n")]);
    let status = |line: &str| folder.macrolens(line).code.unwrap();
    assert_eq!(status("check a.c"), 0);
    assert_eq!(status("check a.c --deny-warnings"), 1);
    assert_eq!(
        status("check a.c --deny-warnings --allow step-budget,precedence"),
        0
    );
    assert_eq!(status("check b.c --allow comma-splits-argument"), 1);
    assert_eq!(status("check a.c --allow precedance"), 2);
    assert_eq!(status("check missing.c"), 2);
    assert_eq!(status("check"), 2);
    assert_eq!(status("check --deny-warnings -- gcc -c a.c"), 1);
}

#[test]
fn a_comment_turns_off_only_its_own_code_and_line() {
    for comment in [
        "// macrolens-allow: dangling-comma\n",
        "// macrolens-allow: precedence\n\n",
        "const char *s = \"macrolens-allow-file: precedence\";\n",
        "// macrolens-allow: precedence-and-more\n",
    ] {
        let finished = macrolens(
            &["check", "--deny-warnings", "-"],
            format!("{comment}{TORN}"),
        );
        assert_eq!(finished.code, Some(1), "{comment}");
    }
}

#[test]
fn a_database_is_checked_whole_and_a_header_is_reported_once() {
    let folder = Folder::with(&[
        ("include/sum.h", TORN),
        ("src/a.c", "#include \"sum.h\"\n"),
        ("src/b.c", "#include \"sum.h\"\nint b = FACTOR * 2;\n"),
        ("src/start.s", "nop\n"),
    ]);
    let entry = |file: &str| {
        let command = format!("cc -I../include -DFACTOR=1+1 -c {file}");
        json!({"directory": folder.join("src"), "file": file, "command": command})
    };
    let entries = ["a.c", "gone.c", "start.s", "b.c"].map(entry);
    folder.write("build/compile_commands.json", json!(entries).to_string());
    for line in [
        "check --diagnostics json",
        "check --diagnostics json -p build",
    ] {
        let finished = folder.macrolens(line);
        let found = reports(&finished);
        let places = found.iter().map(|it| (text(it, "file"), text(it, "code")));
        let expected = [
            ("../include/sum.h", "precedence"),
            ("", ""),
            ("b.c", "precedence"),
        ];
        assert_eq!(Vec::from_iter(places), expected);
        assert!(text(&found[1], "message").contains("gone.c` is not checked"));
        assert_eq!(finished.code, Some(1));
    }
}

#[test]
fn an_error_of_expand_has_its_code_too() {
    let source = "#define SEP ,\n#define ONE(x) x\n#define TWO(a, s) ONE(a s a)\nTWO(1, SEP)";
    let found = reports(&macrolens(
        &["expand", "--diagnostics", "json", "-"],
        source,
    ));
    assert_eq!(found[0]["code"], "comma-splits-argument");
    assert!(
        !found[0]["hints"].to_string().contains("brace"),
        "{found:?}"
    );
}

#[test]
fn it_says_so_when_a_file_is_too_much_for_it() {
    let mut source = String::from("#define A0 x\n");
    for level in 1..=20 {
        source += &format!("#define A{level} A{0} A{0}\n", level - 1);
    }
    let finished = run(MACROLENS, &["check", "-"], root(), source + "A20\n");
    assert!(
        finished.stderr.contains("not checked from here on"),
        "{}",
        finished.stderr
    );
}

#[test]
fn deep_recursion_hides_no_mistake_after_it() {
    let recursion = std::fs::read_to_string(root().join("benches/cpp/deferred_map.c")).unwrap();
    let source = recursion + "#define AREA(r) 3 * r * r\nint a = AREA(1 + 1);\n";
    let found = reports(&macrolens(&["check", "--diagnostics=json", "-"], source));
    let codes = Vec::from_iter(found.iter().map(|report| text(report, "code")));
    assert!(!codes.is_empty() && codes.iter().all(|&code| code == "precedence"));
}

#[test]
fn the_manual_has_a_wrong_and_a_right_example_of_each() {
    let manual = std::fs::read_to_string(root().join("docs/findings.md")).unwrap();
    let sections: Vec<&str> = manual.split("\n### ").skip(1).collect();
    assert_eq!(sections.len(), Code::NAMED.len());
    for (section, (name, _)) in sections.into_iter().zip(Code::NAMED) {
        assert!(section.starts_with(name));
        let examples = section.split("```{.c .macrolens}\n").skip(1);
        let codes = examples.map(|rest| {
            let source = rest.split("```").next().unwrap();
            let found = reports(&macrolens(&["check", "--diagnostics", "json", "-"], source));
            Vec::from_iter(found.iter().map(|report| text(report, "code").to_owned()))
        });
        let mut codes: Vec<Vec<String>> = codes.collect();
        codes[0].dedup();
        assert_eq!(codes, [vec![*name], vec![]]);
    }
}
