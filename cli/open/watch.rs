//! Noticing that a file has been saved.
//!
//! Looking at each file works on every system and on network drives, and a run reads few enough.

use std::cmp::Reverse;
use std::path::PathBuf;
use std::rc::Rc;
use std::thread::sleep;
use std::time::{Duration, Instant};

use macrolens_toolchain::disk::Stamp;

/// The files that were changed last are those being worked on, so this many are looked at often.
const RECENT_FILES: usize = 12;
const RECENT_INTERVAL: Duration = Duration::from_millis(15);
const ALL_INTERVAL: Duration = Duration::from_millis(250);
/// A file that stays the same for this long is taken to be completely written.
const QUIET: Duration = Duration::from_millis(5);
const LONGEST_SAVE: Duration = Duration::from_millis(250);

/// A file that a run read or missed, and how it was then.
pub struct Look {
    /// As the run spelled it.
    pub name: String,
    pub path: PathBuf,
    pub stamp: Stamp,
    pub text: Option<Rc<str>>,
}

impl Look {
    pub fn is_outdated(&self) -> bool {
        Stamp::of(&self.path) != self.stamp
    }
}

/// Returns once one of the files has changed, and its editor seems to be done with it.
pub fn wait_for_save(looks: &[Look]) {
    let path = &wait_for_change(looks).path;
    let began = Instant::now();
    let mut stamp = Stamp::of(path);
    while began.elapsed() < LONGEST_SAVE {
        sleep(QUIET);
        let earlier = std::mem::replace(&mut stamp, Stamp::of(path));
        // An editor may first empty the file, or move it away.
        if stamp == earlier && stamp.has_contents() {
            return;
        }
    }
}

fn wait_for_change(looks: &[Look]) -> &Look {
    let mut latest_first: Vec<&Look> = looks.iter().collect();
    latest_first.sort_by_key(|look| Reverse(look.stamp));
    let mut last_look_at_all = Instant::now();
    loop {
        sleep(RECENT_INTERVAL);
        let mut count = RECENT_FILES;
        if last_look_at_all.elapsed() >= ALL_INTERVAL {
            count = looks.len();
            last_look_at_all = Instant::now();
        }
        let mut due = latest_first.iter().take(count);
        if let Some(changed) = due.find(|look| look.is_outdated()) {
            return changed;
        }
    }
}
