//! Links, made on the command line and read as the page reads them.

use macrolens_core::limits::{Limit, Limits};
use macrolens_core::link;
use macrolens_core::options::Language;
use macrolens_core::project::{Document, Project};
use serde_json::Value;

use crate::support::{MACROLENS, macrolens, run, tokens};

fn open(link: &str) -> Result<Document, String> {
    link::parse(&link.trim()[link.find('#').unwrap()..], &Limits::default()).unwrap()
}

/// Never change or remove a line of this file: these links are out in the world.
#[test]
fn version_1_links_open_whole() {
    let fixtures: Vec<Value> = include_str!("../cases/links-v1.jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert!(fixtures.len() >= 4);
    for fixture in fixtures {
        let expected: Document = serde_json::from_value(fixture["document"].clone()).unwrap();
        assert_eq!(
            open(fixture["link"].as_str().unwrap()),
            Ok(expected.clone())
        );
        assert_eq!(
            open(&format!("#{}", link::compress(&expected))),
            Ok(expected.clone())
        );
        let mut engine = expected.project.start();
        engine.run_to_end();
        assert_eq!(
            tokens(&engine.text()),
            tokens(fixture["result"].as_str().unwrap())
        );
    }
}

#[test]
fn a_link_holds_the_files_that_were_read_and_not_their_paths() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("lib")).unwrap();
    std::fs::write(folder.path().join("lib/b.h"), "#define B N").unwrap();
    std::fs::write(folder.path().join("a.c"), "#include <b.h>\nB").unwrap();
    let main = folder.path().join("a.c");
    let link = run(
        MACROLENS,
        &[
            "link",
            "--base",
            "https://example.org/m/",
            "-Ilib",
            "-DN=4",
            "--step",
            "2",
            main.to_str().unwrap(),
        ],
        folder.path(),
        "",
    )
    .success();
    assert!(link.starts_with("https://example.org/m/#v1="), "{link}");
    let Document { project, step, .. } = open(&link).unwrap();
    assert_eq!(
        (
            project
                .files
                .iter()
                .map(|file| &*file.name)
                .collect::<Vec<_>>(),
            step
        ),
        (vec!["a.c", "b.h"], 2)
    );
    let mut engine = project.start();
    engine.run_to_end();
    assert_eq!(engine.text(), "4\n");
}

#[test]
fn a_short_example_makes_a_short_link() {
    for name in ["machine.c", "paste.c"] {
        assert!(
            macrolens(&["link", &format!("public/examples/{name}")], "")
                .success()
                .len()
                < 500,
            "{name}"
        );
    }
}

#[test]
fn a_link_that_cannot_open_says_why() {
    let whole = format!(
        "#{}",
        link::compress(&Project::new(Language::C, &"#define A 1\n".repeat(1000)).into())
    );
    for end in 4..whole.len() {
        assert!(
            open(&whole[..end])
                .unwrap_err()
                .contains("cut off or damaged"),
            "{end}"
        );
    }
    assert!(
        open(&whole.replace("#v1", "#v2"))
            .unwrap_err()
            .contains("newer version")
    );
    let mut limits = Limits::default();
    limits.set(Limit::Bytes, 5000);
    assert!(
        link::parse(&whole, &limits)
            .unwrap()
            .unwrap_err()
            .contains("`bytes` limit of 5,000")
    );
}

#[test]
fn links_written_by_hand_open() {
    let link = open("#lang=macrolop&code=a%20+%20b%0A%23if x && y 100%&step=7").unwrap();
    assert_eq!(
        (link.project, link.step),
        (
            Project::new(Language::Macrolop, "a + b\n#if x && y 100%"),
            7
        )
    );
    assert_eq!(link::parse("#introduction", &Limits::default()), None);
    assert!(open("#lang=cobol&code=x").unwrap_err().contains("“cobol”"));
}
