//! Syntax macros, whose results are compiled and run.

use serde_json::Value;

use crate::support::service::assert_has;
use crate::support::{Finished, MACROLENS, macrolens, root, run};

fn expand(source: &str) -> Finished {
    macrolens(&["expand", "--lang", "syntax", "-"], source)
}

fn output_of(code: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    run(
        "gcc",
        &["-std=gnu17", "-pthread", "-xc", "-", "-o", "program"],
        folder.path(),
        code,
    )
    .success();
    run(
        folder.path().join("program").to_str().unwrap(),
        &[],
        folder.path(),
        "",
    )
    .success()
}

#[test]
fn recorded_cases() {
    let cases: Vec<Value> = include_str!("../cases/syntax.jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(cases.len(), 36);
    for case in cases {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in case["files"]
            .as_object()
            .into_iter()
            .flatten()
            .chain([(&"input.syn".to_owned(), &case["input"])])
        {
            std::fs::write(folder.path().join(name), text.as_str().unwrap()).unwrap();
        }
        let finished = run(
            MACROLENS,
            &["expand", "--diagnostics", "json", "input.syn"],
            folder.path(),
            "",
        );
        match case["error"].as_str() {
            Some(needle) => {
                assert!(!needle.is_empty(), "{} takes any error", case["id"]);
                let error: Value =
                    serde_json::from_str(finished.stderr.lines().next().unwrap()).unwrap();
                assert!(
                    finished.code == Some(1) && error["message"].as_str().unwrap().contains(needle),
                    "{}: {error}",
                    case["id"]
                );
            }
            None => assert_eq!(
                (&*finished.stderr, &*output_of(&finished.stdout)),
                ("", case["stdout"].as_str().unwrap()),
                "{}",
                case["id"]
            ),
        }
    }
}

#[test]
fn the_examples_run() {
    for (name, expected) in [
        ("repeat", "hygienic\n"),
        ("foreach", "one\ntwo\nflushed\nclosed\n"),
        ("named-enum", "hearts\n"),
        ("match", "tiny\nodd\neven\nlarge\n"),
        ("locks", "4000\n"),
        ("turnstile", "pay first\nclick\npay first\n"),
    ] {
        let finished = macrolens(&["expand", &format!("public/examples/{name}.syn")], "");
        assert_eq!(
            (&*finished.stderr, &*output_of(&finished.stdout)),
            ("", expected),
            "{name}"
        );
    }
}

#[test]
fn a_tree_keeps_its_meaning_wherever_it_lands() {
    let source = "#include <stdio.h>
        syntax <type> text ::= { char * }
        syntax <stm> either <stm A> <stm B> ::= { if (`flag) <A> else <B> }
        syntax <exp> minus <exp E> ::= { -<E> }
        syntax <exp> same <exp E> ::= { <E> }
        syntax <id> fresh ::= { name }
        syntax <stm> with <id X> ::= { { int <X> = 4; `printf(\"%d\", <X>); } }
        syntax <decls> two <id A> <id B> ::= { int <A>~<B> = 1; }
        int main(void) {
            text a, b;
            int flag = 0, ab__c = 7;
            two ab c two a bc
            either if (0) puts(\"no\"); printf(\"%d\", sizeof b == sizeof a);
            printf(\"%d%d%d%d\", minus -1, 2 * same same 1 + 2, ab__c, ab~c + a~bc);
            with fresh
        }";
    assert_eq!(output_of(&expand(source).success()), "116724");
}

#[test]
fn a_compilers_error_lands_on_the_unexpanded_source() {
    let source = "syntax <stm> twice <stm S> ::= { { <S> <S> `in_body(); } }\n\nint main(void) {\n  twice\n\n    in_argument++;\n}\n";
    let errors = run(
        "gcc",
        &["-fsyntax-only", "-xc", "-"],
        root(),
        expand(source).success(),
    )
    .stderr;
    let line_of = |name| {
        errors
            .lines()
            .find(|line| line.contains(name) && line.starts_with("<stdin>:"))
            .unwrap()
            .split(':')
            .nth(1)
            .unwrap()
    };
    assert_eq!((line_of("in_argument"), line_of("in_body")), ("6", "4"));
}

/// The example programs of zlib, from Debian's zlib1g-dev, and the kernel's own library.
#[test]
fn real_programs_compile_to_the_same_code_after_passing_through() {
    let folders = [
        std::path::Path::new("/usr/share/doc/zlib1g-dev/examples"),
        &root().join("service/c"),
    ];
    let mut lines = 0;
    for folder in folders {
        for path in std::fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.extension().is_some_and(|extension| extension == "c"))
        {
            let source = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
            let compile = |code: &str| {
                run(
                    "gcc",
                    &["-S", "-w", "-DNDEBUG", "-I.", "-xc", "-", "-o", "-"],
                    folder,
                    code,
                )
            };
            // One of them needs zlib's private headers.
            let Finished {
                code: Some(0),
                stdout: before,
                ..
            } = compile(&source)
            else {
                continue;
            };
            let after = compile(
                &macrolens(&["expand", "--format", "--lang", "syntax", "-"], &source).success(),
            )
            .success();
            assert!(before == after, "{}", path.display());
            lines += source.lines().count();
        }
    }
    assert!(lines > 5000, "only {lines} lines were compared");
    assert_has(
        &expand("int x = ;").stderr,
        &["<stdin>:1:9", "expected `<initializer>`"],
    );
}
