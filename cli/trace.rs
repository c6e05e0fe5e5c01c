//! `macrolens trace`.

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Args};
use macrolens_core::debugger::Profile;
use macrolens_core::diagnostic::grouped;
use macrolens_core::options::Language;
use macrolens_core::trace::{Engine, Event, Filter, Recording, Row, Scene, Sieve};
use serde_json::{Map, Value, json};

use crate::input::Input;
use crate::{Failure, report};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Print one object a line
    #[arg(long)]
    json: bool,
    /// Print the steps per macro instead of the steps
    #[arg(long)]
    profile: bool,
    /// Also print definitions, includes, and the expansions that serve the machine
    #[arg(long)]
    all: bool,
    /// Print a library call as one step, as the page does
    #[arg(long)]
    hide_library: bool,
    /// Lay the result out as readable C
    #[arg(long)]
    format: bool,
}

pub fn run(
    arguments: &Arguments,
    matches: &ArgMatches,
    style: report::Style,
) -> Result<ExitCode, Failure> {
    let options = arguments.input.options(matches);
    // The reader's steps are details of a cell.
    let details = arguments.all || options.language == Language::Metac;
    let mut engine = arguments.input.start(options)?;
    let mut output = arguments.input.open_output()?;
    let filter = Filter {
        library: !arguments.hide_library,
        details,
        declarations: arguments.all,
        ..Filter::default()
    };
    if arguments.profile {
        let mut recording = Recording::new(engine, &filter);
        while !recording.record(1 << 24) {}
        print_profile(&mut output, &Profile::of(&mut recording), arguments.json)?;
        output.flush()?;
        return Ok(report::print_all(recording.engine(), style));
    }
    let (mut number, mut written) = (0, Ok(()));
    engine.run_observed(Sieve::unnamed(&filter), |engine, event, scene| {
        number += 1;
        written = match arguments.json {
            true => writeln!(output, "{}", to_json(number, engine, event, scene)),
            false => print_step(&mut output, number, engine, event, scene),
        };
        written.is_ok()
    });
    written?;
    if !arguments.json {
        write!(output, "Result:\n{}", engine.printed(arguments.format))?;
    }
    output.flush()?;
    Ok(report::print_all(&*engine, style))
}

fn print_step(
    output: &mut impl Write,
    number: u64,
    engine: &dyn Engine,
    event: &Event,
    scene: &Scene,
) -> std::io::Result<()> {
    let place = engine
        .sources()
        .place(scene.span)
        .map_or(String::new(), |place| {
            format!("  {}:{}", place.file, place.line)
        });
    writeln!(
        output,
        "{number}. {} ({}){place}\n    {}",
        event.rule.name, event.rule.lang, scene.sentence
    )?;
    let after = scene.after.iter().flatten().map(|row| ("after", row));
    for (unlabelled, row) in scene.before.iter().map(|row| ("before", row)).chain(after) {
        writeln!(
            output,
            "    {:<7}{}",
            if row.label.is_empty() {
                unlabelled
            } else {
                &row.label
            },
            row.text()
        )?;
    }
    for row in &scene.bindings {
        writeln!(output, "    where  {} = {}", row.label, row.text())?;
    }
    writeln!(output)
}

fn to_json(number: u64, engine: &dyn Engine, event: &Event, scene: &Scene) -> Value {
    let object = |rows: &[Row]| {
        let entry = |row: &Row| {
            (
                if row.label.is_empty() {
                    "text"
                } else {
                    &row.label
                }
                .to_owned(),
                row.text().into(),
            )
        };
        Value::Object(rows.iter().map(entry).collect::<Map<_, _>>())
    };
    let step = json!({
        "step": number,
        "lang": event.rule.lang,
        "rule": event.rule.name,
        "depth": event.depth,
        "sentence": scene.sentence,
        "before": object(&scene.before),
        "after": scene.after.as_deref().map(object),
        "bindings": object(&scene.bindings),
    });
    report::with_place(step, engine.sources().place(scene.span))
}

fn print_profile(output: &mut impl Write, profile: &Profile, as_json: bool) -> std::io::Result<()> {
    if !as_json {
        writeln!(
            output,
            "{:>12} {:>12} {:>12}  macro",
            "own steps", "all steps", "calls"
        )?;
    }
    for row in &profile.table {
        if as_json {
            writeln!(
                output,
                "{}",
                json!({"macro": row.name, "own": row.own, "total": row.total, "calls": row.calls})
            )?;
        } else {
            writeln!(
                output,
                "{:>12} {:>12} {:>12}  {}",
                grouped(row.own),
                grouped(row.total),
                grouped(row.calls),
                row.name
            )?;
        }
    }
    Ok(())
}
