//! The numbered cells that have run, which a console recalls with the arrow keys.

use std::collections::HashSet;

use jupyter_protocol::{HistoryEntry, HistoryReply};
use serde::Deserialize;

/// Nothing is kept from one start of the kernel to the next, so there is only this one.
const SESSION: usize = 1;

#[derive(Default)]
pub struct History {
    entries: Vec<Entry>,
}

struct Entry {
    number: usize,
    code: String,
    /// Empty if it had none.
    result: String,
}

#[derive(Deserialize)]
pub struct Query {
    hist_access_type: Access,
    /// Whether results are wanted too.
    #[serde(default)]
    output: bool,
    /// For a range. 0 means the present one.
    session: Option<i64>,
    start: Option<usize>,
    stop: Option<usize>,
    /// How many of the latest entries are wanted.
    n: Option<usize>,
    /// For a search, with `*` and `?` as in a shell.
    pattern: Option<String>,
    #[serde(default)]
    unique: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Access {
    Tail,
    Range,
    Search,
}

impl History {
    /// The number of the latest cell.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn add(&mut self, code: &str) {
        self.entries.push(Entry {
            number: self.count() + 1,
            code: code.to_owned(),
            result: String::new(),
        });
    }

    pub fn set_latest_result(&mut self, text: &str) {
        if let Some(entry) = self.entries.last_mut() {
            entry.result = text.to_owned();
        }
    }

    pub fn look_up(&self, query: &Query) -> HistoryReply {
        let mut seen = HashSet::new();
        let latest_first = (self.entries.iter().rev())
            .filter(|entry| query.selects(entry))
            .filter(|entry| !query.unique || seen.insert(&entry.code))
            .take(query.n.unwrap_or(usize::MAX));
        let row = |entry: &Entry| {
            let (code, result) = (entry.code.clone(), entry.result.clone());
            match query.output {
                true => HistoryEntry::InputOutput(SESSION, entry.number, (code, result)),
                false => HistoryEntry::Input(SESSION, entry.number, code),
            }
        };
        let mut rows: Vec<HistoryEntry> = latest_first.map(row).collect();
        rows.reverse();
        HistoryReply::new(rows)
    }
}

impl Query {
    fn selects(&self, entry: &Entry) -> bool {
        match self.hist_access_type {
            Access::Tail => true,
            Access::Range => {
                let numbers = self.start.unwrap_or(0)..self.stop.unwrap_or(usize::MAX);
                self.session
                    .is_none_or(|it| it == 0 || it == SESSION as i64)
                    && numbers.contains(&entry.number)
            }
            Access::Search => fits(self.pattern.as_deref().unwrap_or("*"), &entry.code),
        }
    }
}

fn fits(pattern: &str, text: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    // For each length, whether the pattern so far fits that many characters of the text.
    let mut fits_length = vec![false; text.len() + 1];
    fits_length[0] = true;
    for wanted in pattern.chars() {
        let mut next = vec![wanted == '*' && fits_length[0]];
        for (length, &character) in text.iter().enumerate() {
            next.push(match wanted {
                '*' => next[length] || fits_length[length + 1],
                _ => fits_length[length] && (wanted == '?' || wanted == character),
            });
        }
        fits_length = next;
    }
    fits_length[text.len()]
}
