//! Counting steps against what the original library can take.

use super::machine::Machine;
use crate::cpp::{Preprocessor, Symbol};
use crate::diagnostic::{Diagnostic, counted, grouped};
use crate::trace::{Budget, Frozen};

/// The original's trampoline has 17 × 1023 bounces.
const ORIGINAL_STEPS: u64 = 17_391;

/// Statistics of the current evaluation. Only the first run keeps them.
#[derive(Default)]
pub(super) struct Costs {
    /// What each metafunction has cost, by its symbol.
    table: Vec<Cost>,
    /// The names that have a cost, in the order in which they got one.
    touched: Vec<Symbol>,
    /// The part of the primitives' tally that has been charged.
    tally_charged: u64,
    /// The costliest evaluation so far.
    pub worst: Option<Budget>,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Cost {
    steps: u64,
    calls: u64,
}

/// [`Costs`] at a checkpoint.
pub(super) struct SavedCosts {
    entries: Frozen<(Symbol, Cost)>,
    tally_charged: u64,
    worst: Option<Budget>,
}

impl Costs {
    pub fn save(&self, previous: Option<&SavedCosts>) -> SavedCosts {
        let entry = |&name: &Symbol| (name, self.table[name.index()]);
        let entries: Vec<_> = self.touched.iter().map(entry).collect();
        SavedCosts {
            entries: Frozen::new(&entries, previous.map(|saved| &saved.entries)),
            tally_charged: self.tally_charged,
            worst: self.worst,
        }
    }

    pub fn thaw(saved: &SavedCosts) -> Costs {
        let mut costs = Costs {
            tally_charged: saved.tally_charged,
            worst: saved.worst,
            ..Costs::default()
        };
        let mut entries = Vec::new();
        saved.entries.thaw_into(&mut entries);
        for (name, cost) in entries {
            *costs.entry(name) = cost;
        }
        costs
    }

    #[inline]
    fn entry(&mut self, name: Symbol) -> &mut Cost {
        if name.index() >= self.table.len() {
            self.table.resize(name.index() + 1, Cost::default());
        }
        if self.table[name.index()] == Cost::default() {
            self.touched.push(name);
        }
        &mut self.table[name.index()]
    }

    /// Charges `owner` one step, and what the primitives have added to `tally` since the last.
    #[inline]
    pub fn charge(&mut self, owner: Option<Symbol>, tally: u64) {
        let steps = 1 + tally - std::mem::replace(&mut self.tally_charged, tally);
        if let Some(owner) = owner {
            self.entry(owner).steps += steps;
        }
    }

    #[inline]
    pub fn count_call(&mut self, callee: Symbol) {
        self.entry(callee).calls += 1;
    }

    pub fn reset(&mut self) {
        self.tally_charged = 0;
        for name in self.touched.drain(..) {
            self.table[name.index()] = Cost::default();
        }
    }

    /// The metafunction that was called most, with how often. The user's own go before a library's.
    pub fn most_called(&self, is_users: impl Fn(Symbol) -> bool) -> Option<(Symbol, u64)> {
        let called = self
            .touched
            .iter()
            .map(|&name| (name, self.table[name.index()].calls))
            .filter(|&(_, calls)| calls > 0);
        called
            .rev()
            .max_by_key(|&(name, calls)| (calls > 1 && is_users(name), calls))
    }

    /// The three metafunctions with the most steps of their own, as a phrase.
    pub fn costliest(&self, cpp: &Preprocessor) -> String {
        let mut names = self.touched.clone();
        names.retain(|name| {
            self.table[name.index()].calls > 0 && self.table[name.index()].steps > 0
        });
        names.sort_by_key(|name| std::cmp::Reverse(self.table[name.index()].steps));
        let phrase = |name: &Symbol| {
            let cost = self.table[name.index()];
            format!(
                "`{}` ({} in {})",
                cpp.tables.symbols.text(*name),
                counted(cost.steps, "step"),
                counted(cost.calls, "call")
            )
        };
        names
            .iter()
            .take(3)
            .map(phrase)
            .collect::<Vec<_>>()
            .join(", ")
    }
}

impl Machine {
    /// Notes what a finished evaluation used, and warns if a real compiler could not have finished
    /// it.
    pub fn settle_budget(&mut self, cpp: &mut Preprocessor) {
        if cpp.is_replaying || self.is_macrolop() {
            return;
        }
        let used = self.state.registers.steps + cpp.state.status.host_tally;
        let is_estimate = self.state.registers.is_built_in;
        if self
            .outcome
            .costs
            .worst
            .is_none_or(|worst| used > worst.used)
        {
            self.outcome.costs.worst = Some(Budget {
                used,
                allowed: ORIGINAL_STEPS,
                is_estimate,
            });
        }
        if used <= ORIGINAL_STEPS {
            return;
        }
        let (amount, verdict) = if is_estimate {
            ("an estimated ", "will probably")
        } else {
            ("", "will")
        };
        let mut message = format!(
            "this evaluation takes {amount}{} steps, and the original Metalang99 stops after {}, \
             so a real compiler {verdict} fail",
            grouped(used),
            grouped(ORIGINAL_STEPS)
        );
        let costliest = self.outcome.costs.costliest(cpp);
        if !costliest.is_empty() {
            message += &format!("; the costliest metafunctions are {costliest}");
        }
        let mut warning = Diagnostic::warning(cpp.span_of(self.state.registers.evaluator), message)
            .hint("each ML99_EVAL has a budget of its own, so splitting the work helps");
        if is_estimate {
            warning = warning.hint("for the exact count, supply the real Metalang99 headers");
        }
        cpp.report(warning);
        self.explain_errors(cpp);
    }
}
