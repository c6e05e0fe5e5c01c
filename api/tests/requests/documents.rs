//! Opening, recording, and files that come later.

use macrolens_api::documents::{Contents, Open, SuppliedFile, Supply, UnlistedFiles};
use macrolens_api::encoding::Json;
use macrolens_api::problems::GetProblems;
use macrolens_api::recording::{Record, RunStatus, Stop, Summary};
use macrolens_api::result::{GetLines, GetProgram, GetText, TextLayout};
use macrolens_api::{ErrorKind, Host, Request, Workspace};
use macrolens_core::options::Language;
use macrolens_core::project::Project;

use crate::support::{Client, document, project};

fn text_of(name: &str) -> GetText {
    GetText {
        document: name.into(),
        layout: TextLayout::Raw,
    }
}

#[test]
fn an_unchanged_file_carries_over_only_in_the_same_version() {
    let mut client = Client::new();
    let files = [
        ("main.c", "#include <lib.h>\nA"),
        ("deep/lib.h", "#define A 1"),
    ];
    let mut open = Open::new(&document(), &project(&files));
    client.ask(open.clone());

    open.files[1].contents = Contents::Unchanged { version: 0 };
    client.ask(open.clone());
    assert_eq!(client.text(), "1\n");

    open.files[1].contents = Contents::Unchanged { version: 1 };
    assert_eq!(
        client.try_ask(open).unwrap_err().kind,
        ErrorKind::UnknownDocument
    );
    let stale = client.try_ask(text_of(&document()));
    assert_eq!(stale.unwrap_err().kind, ErrorKind::UnknownDocument);
}

#[test]
fn a_file_that_is_no_longer_listed_is_gone() {
    let mut client = Client::new();
    let files = [("main.c", "#include <lib.h>"), ("lib.h", "")];
    client.ask(Open::new(&document(), &project(&files)));
    client.ask(Open::new(&document(), &project(&files[..1])));
    let found = client.ask(GetProblems {
        document: document(),
    });
    assert_eq!(
        found.problems[0].report.message,
        "cannot find the header `lib.h`"
    );
    assert_eq!(
        found.problems[0].quote.as_ref().unwrap().line,
        "#include <lib.h>"
    );
}

#[test]
fn the_date_is_the_hosts_unless_it_is_fixed() {
    let mut client = Client::on(Host {
        clock: || 1_000_000_000,
        ..Host::timeless()
    });
    let open = Open::new(&document(), &project(&[("main.c", "__DATE__")]));
    client.ask(open.clone());
    assert_eq!(client.text(), "\"Sep  9 2001\"\n");
    client.ask(Open {
        clock: Some(86_400),
        ..open
    });
    assert_eq!(client.text(), "\"Jan  2 1970\"\n");
}

#[test]
fn the_small_build_says_what_needs_the_full_one() {
    let mut small = Workspace::small(Host::timeless());
    let metac = small.ask(Open::new(&document(), &Project::new(Language::Metac, "")));
    assert_eq!(metac.unwrap_err().kind, ErrorKind::NeedsFullBuild);
    let problems = small.call_basic::<Json>(GetProblems::NAME, b"{}");
    assert_eq!(problems.unwrap_err().kind, ErrorKind::NeedsFullBuild);
}

#[test]
fn a_wrong_message_is_an_error() {
    for (name, fields) in [("nothing", "{}"), ("go", "{"), ("go", r#"{"document": 1}"#)] {
        let reply = Workspace::full(Host::timeless()).call::<Json>(name, fields.as_bytes());
        assert_eq!(
            reply.unwrap_err().kind,
            ErrorKind::Malformed,
            "{name} {fields}"
        );
    }
}

#[test]
fn many_documents_all_keep_their_results() {
    let mut client = Client::new();
    let names = ["a", "b", "c", "d", "e", "f"];
    for name in names {
        client.ask(Open::new(name, &project(&[("main.c", name)])));
        client.ask(text_of(name));
    }
    for name in names {
        assert_eq!(client.ask(text_of(name)).trim(), name);
    }
}

#[test]
fn a_stopped_run_is_made_again_as_it_was() {
    let endless = include_str!("../../../public/examples/endless.c");
    let open = Open::new(&document(), &project(&[("main.c", endless)]));
    let mut client = hasty_client();
    client.ask(open.clone());
    for _ in 0..3 {
        assert!(matches!(
            client.ask(Record {
                document: document()
            }),
            RunStatus::Running(_)
        ));
    }
    let stopped = client.ask(Stop {
        document: document(),
    });
    assert!(stopped.was_stopped && stopped.shown > 0);
    let program = client.try_ask(GetProgram {
        document: document(),
    });
    assert_eq!(program.unwrap_err().kind, ErrorKind::Refused);

    let mut other = Client::new();
    other.ask(Open {
        stop_after: Some(stopped.last_step),
        ..open
    });
    assert_eq!(other.text(), client.text());
    assert_eq!(
        finish(&mut other, &[]).0,
        Summary {
            milliseconds: 0.0,
            ..stopped
        }
    );
}

/// A second passes between any two looks at its stopwatch, so each slice is as short as it can be.
fn hasty_client() -> Client {
    thread_local!(static NOW: std::cell::Cell<f64> = const { std::cell::Cell::new(0.0) });
    Client::on(Host {
        stopwatch: || NOW.replace(NOW.get() + 1000.0),
        ..Host::timeless()
    })
}

#[test]
fn a_window_holds_only_the_lines_asked_for() {
    let source: String = (0..5000).map(|number| format!("line{number};\n")).collect();
    let mut client = Client::with(Language::C, &source);
    let window = client.ask(GetLines {
        document: document(),
        is_formatted: true,
        lines: 4000..4010,
    });
    assert_eq!((window.total, window.lines.len()), (5000, 10));
    assert_eq!(window.lines[0].pieces[0].text, "line4000");
}

fn asking(main: (&str, &str)) -> Open {
    let mut open = Open::new(&document(), &project(&[main]));
    open.settings.language = Language::of_file(main.0);
    Open {
        unlisted: UnlistedFiles::Ask,
        ..open
    }
}

/// Records to the end with `files` at hand. Gives the summary, and each status before it.
fn finish(client: &mut Client, files: &[(&str, &str)]) -> (Summary, Vec<RunStatus>) {
    let mut statuses = Vec::new();
    loop {
        let status = client.ask(Record {
            document: document(),
        });
        match &status {
            RunStatus::Finished(summary) => return (summary.clone(), statuses),
            RunStatus::Running(_) => {}
            RunStatus::Waiting(paths) => {
                let answer = |path: &String| SuppliedFile {
                    path: path.clone(),
                    text: files
                        .iter()
                        .find(|(name, _)| name == path)
                        .map(|&(_, text)| text.into()),
                };
                client.ask(Supply {
                    document: document(),
                    files: paths.iter().map(answer).collect(),
                });
            }
        }
        statuses.push(status);
    }
}

#[test]
fn a_run_that_asks_for_its_files_ends_as_one_that_had_them() {
    let programs: [&[(&str, &str)]; 3] = [
        &[
            (
                "main.c",
                "#include \"a.h\"\n#if __has_include(\"none.h\")\nwrong\n#endif\nA",
            ),
            (
                "a.h",
                "#define NAME \"deep/b.h\"\n#include NAME\n#define A B",
            ),
            ("deep/b.h", "#define B 2"),
        ],
        &[
            ("main.syn", "require \"k.syn\"\nint a = k;"),
            ("k.syn", "syntax <exp> k ::= { 7 }"),
        ],
        &[
            ("main.mc", "load(\"lib\")\nint_exp(n[0])"),
            ("lib.mc", "int n[0] = 7;"),
        ],
    ];
    for files in programs {
        let mut whole = Client::new();
        let settings = asking(files[0]).settings;
        whole.ask(Open {
            settings,
            ..Open::new(&document(), &project(files))
        });

        let mut client = Client::new();
        client.ask(asking(files[0]));
        let early = client.try_ask(text_of(&document()));
        assert_eq!(early.unwrap_err().kind, ErrorKind::NeedsFiles);
        let (summary, _) = finish(&mut client, files);
        assert_eq!(summary.reports, []);
        assert_eq!(summary, finish(&mut whole, &[]).0);
        assert_eq!(
            (client.text(), client.steps()),
            (whole.text(), whole.steps())
        );
    }
}

#[test]
fn a_run_goes_on_from_near_the_missing_file() {
    let main = format!(
        "#define A 1\n{}#include \"late.h\"\nB",
        "A A A A\n".repeat(100_000)
    );
    let mut client = hasty_client();
    client.ask(asking(("main.c", &main)));
    let (_, statuses) = finish(&mut client, &[("late.h", "#define B last")]);
    let wait = statuses
        .iter()
        .position(|status| matches!(status, RunStatus::Waiting(_)))
        .unwrap();
    let slices_after = statuses.len() - wait;
    assert!(
        wait > 4 * slices_after,
        "{wait} slices came before the wait, and {slices_after} after"
    );
    assert!(client.text().ends_with("last\n"));
}

#[test]
fn answers_outlast_an_edit_until_they_are_changed() {
    let mut client = Client::new();
    client.ask(asking(("main.c", "#include \"a.h\"\nA")));
    finish(&mut client, &[("a.h", "#define A 1")]);
    client.ask(asking(("main.c", "#include \"a.h\"\nA A")));
    assert_eq!(client.text(), "1 1\n");
    let changed = SuppliedFile {
        path: "./a.h".into(),
        text: Some("#define A 2".into()),
    };
    client.ask(Supply {
        document: document(),
        files: vec![changed],
    });
    assert_eq!(client.text(), "2 2\n");
}
