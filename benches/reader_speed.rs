//! How many megabytes of a file MetaC's reader takes a second. `benches/run.ts` calls this.

use std::time::Instant;

use macrolens_core::metac::{Trees, read};

fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).expect("a file to read"))
        .expect("a readable file");
    let speed = |_| {
        let mut trees = Trees::default();
        let began = Instant::now();
        read(&mut trees, &text).expect("a balanced text");
        text.len() as f64 / 1e6 / began.elapsed().as_secs_f64()
    };
    let mut speeds: Vec<f64> = (0..5).map(speed).collect();
    speeds.sort_by(f64::total_cmp);
    println!("{}", speeds[2]);
}
