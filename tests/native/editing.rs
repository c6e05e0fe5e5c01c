//! After any series of edits, a run that goes on from a checkpoint is the same as a fresh one.

use std::rc::Rc;

use fastrand::Rng;
use macrolens_api::documents::Open;
use macrolens_api::findings::GetFindings;
use macrolens_api::recording::{Record, RunStatus};
use macrolens_api::result::{GetLines, GetText, TextLayout};
use macrolens_api::stepping::GetSteps;
use macrolens_api::{Host, Workspace};
use macrolens_core::analysis::Analysis;
use macrolens_core::environment::{At, Environment};
use macrolens_core::options::Options;
use macrolens_core::project::{File, Project};
use macrolens_core::trace::{Engine, Filter, Layout, Revision};

use crate::support::programs::{condition_program, macro_program, metalang_program};
use crate::support::{engine, seeds};

/// What is typed. Much of it changes the meaning of the text before it, or far after it.
#[rustfmt::skip]
const TYPED: &[&str] = &[
    "x", "1", " ", "\n", "(", ")", ",", "\\", "\\\n", "/", "*", "/*", "*/", "//", "\"", "'", "#", "##",
    "R\"(", "é", "\r", "\n#if 0\n", "\n#else\n", "\n#endif\n", "\n#undef AREA\n", "\n#pragma once\n",
    "\n#include \"a.h\"\n", "\n#include <b.h>\n", "\n#embed \"a.h\" limit(900)\n", " __TIME__ ",
    " __LINE__ ", " __COUNTER__ ", "\nint a = AREA(1 + 1);\n", " AREA\n\n", "\n#line 7\n",
    "\n#if __has_include(\"a.h\")\n#endif\n",
];

fn project(seed: u64) -> Project {
    let machine = match seed % 4 {
        0 => metalang_program(seed).0,
        _ => String::new(),
    };
    let texts = [
        (
            "main.c",
            format!(
                "#define AREA(r) 3 * r * r\nAREA\n#include \"a.h\"\n{}\n#include \"a.h\"\n{machine}",
                macro_program(seed)
            ),
        ),
        (
            "a.h",
            format!(
                "#ifndef A_H\n#define A_H\n#include <b.h>\n#include \"c.h\"\n{}\n#endif\n",
                condition_program(seed)
            ),
        ),
        ("b.h", "int b;\n#include <d.h>\nint c = AREA(\n2);\n".into()),
        ("c.h", "int d; /* one\ntwo */ int \\\ne;\n".into()),
        ("d.h", "int f;\nint g;".into()),
    ];
    let file = |(name, text): (&str, String)| File {
        name: name.into(),
        text: text.into(),
    };
    Project {
        files: texts.map(file).into(),
        ..Project::default()
    }
}

/// Edits one file, and gives its name.
fn edit(project: &mut Project, rng: &mut Rng) -> String {
    let index = rng.usize(..2 * project.files.len());
    let index = index.saturating_sub(project.files.len());
    let file = &mut project.files[index];
    let mut characters: Vec<char> = file.text.chars().collect();
    let start = rng.usize(..=characters.len());
    let end = characters.len().min(start + rng.usize(..3).pow(2));
    let typed = match rng.u8(..40) {
        // This moves the files after it.
        0 => " ".repeat(70_000),
        1..8 => String::new(),
        _ => TYPED[rng.usize(..TYPED.len())].to_owned(),
    };
    characters.splice(start..end, typed.chars());
    file.text = String::from_iter(characters).into();
    file.name.clone()
}

fn start(project: &Project, clock: u64, at: Option<At>) -> Box<dyn Engine> {
    let mut options = Options {
        clock,
        include_folders: vec![String::new()],
        ..Options::default()
    };
    let limit = macrolens_core::limits::Limit::Includes;
    options.limits.set(limit, 300);
    let mut environment = Environment::default();
    environment.keeps_journal = true;
    environment.at = at;
    let files = Rc::new(project.texts());
    macrolens_core::start_in("main.c", files, options, environment)
}

/// Runs to the end with a checkpoint every few tokens, and gives how many that made.
fn run_saving(engine: &mut dyn Engine) -> usize {
    let mut count = 0;
    // An endless program needs no more of them.
    while !engine.advance(if count < 300 { 8 } else { 1 << 30 }) {
        engine.save();
        count += 1;
    }
    count
}

fn everything_of(engine: &mut (dyn Engine + 'static)) -> String {
    let steps = engine.probe().steps;
    let output = engine.output();
    let pieces = Vec::from_iter((0..output.token_count()).map(|index| output.piece(index)));
    format!(
        "{steps}\n{}\n{pieces:?}\n{:#?}\n{:#?}\n{:#?}\n{:#?}\n{:#?}",
        engine.text(),
        engine.reports(),
        engine.branches(),
        engine.definitions(),
        engine.calls_at(),
        Analysis::of(engine).unwrap().findings(),
    )
}

#[test]
fn an_engine_goes_on_from_the_last_moment_before_an_edit() {
    let mut checkpoints_kept = 0;
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let mut project = project(seed);
        let at = (seed % 5 == 1).then(|| At::new("main.c", rng.u32(2..12), None));
        let begin = |project: &Project, clock| {
            let mut engine = start(project, clock, at.clone());
            engine.save();
            engine
        };
        let mut engine = begin(&project, 0);
        run_saving(&mut *engine);
        for clock in 1..8 {
            let changed = Vec::from_iter((0..rng.u8(1..3)).map(|_| edit(&mut project, &mut rng)));
            match engine.revise(&Revision::new(Rc::new(project.texts()), changed, clock)) {
                Some(checkpoint) => checkpoints_kept += checkpoint,
                None => engine = begin(&project, clock),
            }
            run_saving(&mut *engine);
            let mut fresh = start(&project, clock, at.clone());
            fresh.run_to_end();
            let [ours, expected] = [&mut engine, &mut fresh].map(|it| everything_of(&mut **it));
            let difference = ours.lines().zip(expected.lines()).find(|(a, b)| a != b);
            assert!(
                ours == expected,
                "seed {seed}, edit {clock}: {difference:?}"
            );
        }
    }
    assert!(checkpoints_kept > 5000, "{checkpoints_kept}");
}

#[test]
fn a_layout_that_is_cut_back_and_finished_is_the_whole_one() {
    for seed in seeds(40) {
        let mut rng = Rng::with_seed(seed);
        let pieces = [
            "x", "case", ":", ";", ",", "\n", "\n  ", " # ", "{ a; }", "f(b)",
        ];
        let rare = [
            "{",
            "}",
            "}",
            "(",
            ")",
            ")",
            "\n#pragma a\n",
            "\n#pragma if\n",
        ];
        let mut text = |count| {
            let piece = |_| match rng.u8(..20) {
                0 => rare[rng.usize(..rare.len())].to_owned() + " ",
                _ => pieces[rng.usize(..pieces.len())].replace("\n", "\ny") + " ",
            };
            String::from_iter((0..count).map(piece)).replace("\n ", "\n z")
        };
        let start = "a ".to_owned() + &text(1500) + "\n";
        let [same, before, after] = ["", &text(50), &text(300)].map(|end| {
            let mut engine = engine(&format!("{start}b {end}"));
            engine.run_to_end();
            engine
        });
        let finishers: [fn(&mut Layout, &dyn Engine); 2] = [
            |layout, engine| layout.finish_raw(engine.output(), 30),
            |layout, engine| layout.finish_formatted(engine.output()),
        ];
        for finish in finishers {
            let [mut layout, mut whole] = <[Layout; 2]>::default();
            finish(&mut layout, &*before);
            layout.cut_back(same.output().token_count());
            finish(&mut layout, &*after);
            finish(&mut whole, &*after);
            assert_eq!(layout.text(after.output()), whole.text(after.output()));
        }
    }
}

/// A workspace in which each slice of a recording is as short as it can be.
fn hasty_workspace() -> Workspace {
    thread_local!(static NOW: std::cell::Cell<f64> = const { std::cell::Cell::new(0.0) });
    Workspace::full(Host {
        stopwatch: || NOW.replace(NOW.get() + 1000.0),
        ..Host::timeless()
    })
}

/// Opens and records `project`. Gives the number of slices, and all that the page would show.
fn show(workspace: &mut Workspace, project: &Project, filter: &Filter) -> (usize, String) {
    let document = String::new;
    let open = Open {
        keeps_journal: true,
        filter: filter.clone(),
        ..Open::new("", project)
    };
    workspace.ask(open).unwrap();
    let record = Record {
        document: document(),
    };
    let mut slices = 1;
    let mut summary = loop {
        match workspace.ask(record.clone()).unwrap() {
            RunStatus::Finished(summary) => break summary,
            RunStatus::Running(_) => slices += 1,
        }
    };
    summary.milliseconds = 0.0;
    let steps = [0, summary.shown / 2, summary.shown.saturating_sub(8)].map(|before| {
        workspace.ask(GetSteps {
            document: document(),
            positions: before + 1..before + 9,
        })
    });
    let text = workspace.ask(GetText {
        document: document(),
        layout: TextLayout::Raw,
    });
    // A window past the end moves back to the last lines.
    let windows = [false, true].map(|is_formatted| {
        workspace.ask(GetLines {
            document: document(),
            is_formatted,
            lines: 1_000_000..1_000_400,
        })
    });
    let findings = workspace.ask(GetFindings {
        document: document(),
    });
    let shown = format!("{summary:?}\n{steps:?}\n{text:?}\n{windows:?}\n{findings:?}");
    (slices, shown)
}

/// A project whose innermost header takes several checkpoints to read.
fn with_long_header(seed: u64) -> Project {
    let mut project = project(seed);
    let line = "#undef SUM\n#define SUM(a, b) ((a) + (b))\nint x = SUM(1, SUM(2, 3));\n";
    project.files[4].text = line.repeat(3500).into();
    project
}

#[test]
fn a_document_that_is_opened_again_shows_what_a_fresh_one_does() {
    for seed in seeds(6) {
        let mut rng = Rng::with_seed(seed);
        let mut project = with_long_header(seed);
        let mut workspace = hasty_workspace();
        for turn in 0..7 {
            let filter = Filter {
                library: rng.bool(),
                declarations: rng.bool(),
                hidden_macros: Vec::from_iter(rng.bool().then(|| "AREA".to_owned())),
                ..Filter::default()
            };
            let (_, shown) = show(&mut workspace, &project, &filter);
            let (_, expected) = show(&mut hasty_workspace(), &project, &filter);
            assert!(shown == expected, "seed {seed}, edit {turn}");
            edit(&mut project, &mut rng);
        }
    }
}

#[test]
fn an_edit_below_the_includes_does_not_read_them_again() {
    let mut project = with_long_header(1);
    project.files[0].text = "#include \"a.h\"\nSUM(4, 5)\n".into();
    project.files[1].text = "#include <d.h>\n#define OWN 1\n".into();
    let mut workspace = hasty_workspace();
    let (all_slices, _) = show(&mut workspace, &project, &Filter::default());
    assert!(all_slices > 4, "{all_slices}");
    for (index, text, expected) in [
        (0, "#include \"a.h\"\nSUM(OWN, 6)\n", "((1) + (6))"),
        (1, "#include <d.h>\n#define OWN 77\n", "((77) + (6))"),
    ] {
        project.files[index].text = text.into();
        let (slices, shown) = show(&mut workspace, &project, &Filter::default());
        assert!(slices <= 2 && shown.contains(expected), "{slices}");
    }
}
