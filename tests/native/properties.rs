//! What must hold of every trace, tried on seeded random programs.

use macrolens_core::debugger::{Children, Profile, Provenance, StepView};
use macrolens_core::trace::{Detail, Filter, Layout, Recording, Sieve};

use crate::support::programs::{macro_program, metalang_program};
use crate::support::{engine, seeds, tokens};

fn everything() -> Filter {
    Filter {
        library: true,
        details: true,
        declarations: true,
        ..Filter::default()
    }
}

fn record(source: &str, filter: &Filter) -> Recording {
    let mut recording = Recording::new(engine(source), filter);
    while !recording.record(1 << 20) {}
    recording
}

fn programs(count: u64) -> impl Iterator<Item = String> {
    seeds(count).flat_map(|seed| [macro_program(seed), metalang_program(seed).0])
}

#[test]
fn the_library_computes_what_rust_does() {
    for (source, expected) in seeds(300).map(metalang_program) {
        let mut engine = engine(&source);
        engine.run_to_end();
        assert_eq!(tokens(&engine.text()), expected, "{source}");
    }
}

#[test]
fn tracing_changes_nothing() {
    for source in programs(200) {
        let mut untraced = engine(&source);
        untraced.run_to_end();
        let mut recording = record(&source, &everything());
        // Going back must not disturb the result either.
        StepView::of(&mut recording, 1, Detail::default()).unwrap();
        assert_eq!(recording.engine().text(), untraced.text(), "{source}");
        assert_eq!(recording.engine().reports(), untraced.reports(), "{source}");
        assert_eq!(recording.last_step(), untraced.probe().steps, "{source}");
    }
}

#[test]
fn the_machines_last_state_is_the_result() {
    for (source, expected) in seeds(100).map(metalang_program) {
        let mut recording = record(&source, &Filter::default());
        let last = recording.step_at(recording.shown()).unwrap();
        let view = StepView::of(
            &mut recording,
            last,
            Detail {
                tokens: 10_000,
                ..Detail::default()
            },
        )
        .unwrap();
        assert_eq!(
            (&*view.rule, tokens(&view.after[0].text())),
            ("end", expected),
            "{source}"
        );
    }
}

#[test]
fn the_preprocessors_last_state_is_the_result() {
    for seed in seeds(300) {
        let program = macro_program(seed);
        let (definitions, text): (Vec<&str>, Vec<&str>) =
            program.lines().partition(|line| line.starts_with('#'));
        let source = format!(
            "{}\n#define WHOLE {}\nWHOLE\n",
            definitions.join("\n"),
            text.join(" ")
        );
        let mut recording = record(&source, &Filter::default());
        let last = recording.last_step();
        let view = StepView::of(
            &mut recording,
            last,
            Detail {
                tokens: 1_000_000,
                ..Detail::default()
            },
        )
        .unwrap();
        let result = recording.engine().text();
        // The view cuts a token of thousands of characters, and a call may be left open at the end.
        if !recording.engine().has_failed() && !view.after[0].text().contains('…') {
            assert_eq!(tokens(&view.after[0].text()), tokens(&result), "{source}");
        }
    }
}

#[test]
fn a_replayed_step_is_the_step_that_was_taken() {
    for (seed, source) in programs(12).enumerate() {
        let mut rng = fastrand::Rng::with_seed(seed as u64);
        let mut recording = record(&source, &everything());
        let mut steps: Vec<u64> = (0..60)
            .map(|_| rng.u64(1..=recording.last_step()))
            .collect();
        steps.sort_unstable();
        steps.dedup();
        let mut first_run = engine(&source);
        let probe = first_run.probe();
        probe.is_active = true;
        probe.wanted = steps.iter().rev().map(|&step| step..step + 1).collect();
        first_run.run_to_end();
        let taken = std::mem::take(&mut first_run.probe().scenes);
        assert_eq!(taken.len(), steps.len());
        for (step, event, scene) in taken.into_iter().rev() {
            assert_eq!(recording.event(step), Some(event), "{source}");
            let replayed = recording.scene(step, Detail::default()).unwrap();
            assert_eq!(
                (replayed.sentence, replayed.before, replayed.after),
                (scene.sentence, scene.before, scene.after),
                "{source}"
            );
        }
    }
}

#[test]
fn every_step_and_token_can_be_inspected() {
    for source in seeds(60)
        .map(macro_program)
        .chain(seeds(4).map(|seed| metalang_program(seed).0))
    {
        let mut recording = record(&source, &Filter::default());
        let mut shown = 0;
        engine(&source).run_observed(Sieve::default(), |_, _, scene| {
            shown += 1;
            !scene.sentence.is_empty()
        });
        assert_eq!(recording.shown(), shown, "{source}");
        for position in (1..=shown).step_by(1 + shown as usize / 40) {
            let step = recording.step_at(position).unwrap();
            assert_eq!(
                StepView::of(&mut recording, step, Detail::default())
                    .unwrap()
                    .position,
                position,
                "{source}"
            );
        }
        for index in (0..recording.engine().output().token_count())
            .step_by(17)
            .take(10)
        {
            assert!(
                !Provenance::of_result(&mut recording, index)
                    .unwrap()
                    .chain
                    .is_empty(),
                "{source}"
            );
        }
        let profile = Profile::of(&mut recording);
        let all = 1..recording.last_step() + 1;
        assert!(
            profile.table.iter().map(|row| row.own).sum::<u64>() <= profile.total,
            "{source}"
        );
        assert!(
            Children::within(&mut recording, all)
                .nodes
                .iter()
                .map(|node| node.shown)
                .sum::<u64>()
                <= shown,
            "{source}"
        );
    }
}

#[test]
fn layout_keeps_the_tokens() {
    for source in seeds(500).map(macro_program) {
        let mut engine = engine(
            &source
                .replace('[', "{")
                .replace(" b ", " } ")
                .replace(" 2 ", " ; "),
        );
        engine.run_to_end();
        let output = engine.output();
        let spelled: Vec<&str> = (0..output.token_count())
            .map(|index| output.spelling(index).0)
            .collect();
        for layout in [Layout::formatted(output), Layout::raw(output, 30)] {
            assert_eq!(
                tokens(&layout.text(output)),
                tokens(&spelled.join(" ")),
                "{source}"
            );
        }
    }
}
