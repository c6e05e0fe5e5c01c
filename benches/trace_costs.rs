//! What recording one file costs, and going back into it. `benches/run.ts` calls this.
//!
//! usage: trace-costs FILE [INCLUDE_FOLDER]

use std::rc::Rc;
use std::time::Instant;

use macrolens_core::debugger::StepView;
use macrolens_core::options::Options;
use macrolens_core::source::Files;
use macrolens_core::trace::{Detail, Engine, Filter, Recording};

const ROUNDS: usize = 5;
const JUMPS: usize = 200;

struct Disk;

impl Files for Disk {
    fn read(&self, path: &str, _limit: u64) -> Result<Option<Vec<u8>>, String> {
        Ok(std::fs::read(path).ok())
    }
}

fn start() -> Box<dyn Engine> {
    let mut arguments = std::env::args().skip(1);
    let file = arguments.next().expect("a file to run");
    macrolens_core::start(
        &file,
        Rc::new(Disk),
        Options {
            include_folders: arguments.collect(),
            ..Options::default()
        },
    )
}

fn record() -> Recording {
    let mut recording = Recording::new(
        start(),
        &Filter {
            library: true,
            ..Filter::default()
        },
    );
    while !recording.record(1 << 24) {}
    recording
}

fn milliseconds<T>(work: impl FnOnce() -> T) -> f64 {
    let began = Instant::now();
    let _result = work();
    began.elapsed().as_secs_f64() * 1000.0
}

fn main() {
    let mut ratios: Vec<f64> = (0..ROUNDS)
        .map(|_| milliseconds(record) / milliseconds(|| start().run_to_end()))
        .collect();
    ratios.sort_by(f64::total_cmp);
    let mut recording = record();
    let mut rng = fastrand::Rng::with_seed(1);
    let shown = recording.shown();
    let all = recording.last_step();
    let mut jump = || {
        recording
            .step_at(rng.u64(1..=shown))
            .and_then(|step| StepView::of(&mut recording, step, Detail::default()))
    };
    let slowest_jump = (0..JUMPS)
        .map(|_| milliseconds(&mut jump))
        .fold(0.0, f64::max);
    println!(
        "{}",
        serde_json::json!({"overhead": ratios[ROUNDS / 2], "shown": shown, "all": all, "slowestJump": slowest_jump})
    );
}
