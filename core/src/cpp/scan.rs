//! The main loop: finding macro names, and ending their expansions.

use super::line::Held;
use super::macros::{Binding, BindingKind};
use super::outcome::Outgrown;
use super::symbols::Symbol;
use super::token::{Spacing, Token};
use super::{Expansion, Frame, Pause, Preprocessor, Purpose, rules};
use crate::limits::Limit;
use crate::source::Loc;
use crate::trace::{Event, Rule};

/// The work between two looks at the limits.
const CHECK_INTERVAL: u64 = 8192;

impl Preprocessor {
    /// Scans until the cost reaches `until` or the host is needed.
    pub fn run(&mut self, until: u64) -> Pause {
        self.scratch.check_at = self.scratch.check_at.min(until);
        loop {
            if self.state.status.cost >= self.scratch.check_at
                && let Some(pause) = self.check(until)
            {
                return pause;
            }
            let Some((token, binding)) = self.pass_plain_tokens() else {
                self.read_source();
                continue;
            };
            match token.symbol() {
                Symbol::END_OF_MACRO => self.end_expansion(token, Held::Nothing),
                Symbol::BARRIER => {
                    if let Some(pause) = self.end_isolated_scan(token) {
                        return pause;
                    }
                }
                Symbol::PACK => self.scan_pack(token),
                _ => self.scan_macro_name(token, binding),
            }
        }
    }

    /// Moves tokens to `work` up to a marker or a name that may expand, which it takes.
    #[inline(always)]
    fn pass_plain_tokens(&mut self) -> Option<(Token, Binding)> {
        let bindings = &self.state.bindings[..];
        if let Some(token) = self
            .state
            .input
            .pop_if(|&mut token| needs_attention(token, bindings))
        {
            return Some((token, bindings[token.symbol().index()]));
        }
        let found = self
            .state
            .input
            .iter()
            .rposition(|&token| needs_attention(token, bindings));
        match self.state.input[found.map_or(0, |index| index + 1)..] {
            [only] => self.state.work.push(only),
            ref plain => self.state.work.extend(plain.iter().rev()),
        }
        let token = found.map(|index| self.state.input[index]);
        self.state.input.truncate(found.unwrap_or(0));
        token.map(|token| (token, bindings[token.symbol().index()]))
    }

    pub(super) fn request_pause(&mut self, pause: Pause) {
        self.scratch.pause = Some(pause);
        self.scratch.check_at = 0;
    }

    fn check(&mut self, until: u64) -> Option<Pause> {
        let is_watching = self.close_watched_calls();
        let last_step = self.setup.last_step;
        if last_step.is_some_and(|last| self.probe.steps >= last) {
            self.finish();
        }
        if self.scratch.pause.is_none() && !self.state.status.is_finished {
            self.check_limits(0);
        }
        if self.state.status.is_finished {
            return Some(Pause::Finished);
        }
        let outgrown_at = self
            .outcome
            .outgrown
            .map_or(u64::MAX, |outgrown| outgrown.cost);
        let cost = self.state.status.cost;
        let looks_at_each_move = is_watching || last_step.is_some();
        let interval = if looks_at_each_move {
            0
        } else {
            CHECK_INTERVAL
        };
        self.scratch.check_at = until.min(cost + interval).min(outgrown_at);
        let yields = cost >= until || self.wants_collection();
        self.scratch
            .pause
            .take()
            .or(yields.then_some(Pause::Yielded))
    }

    /// Stops the run if it has outgrown a limit. The host holds `other_tokens` more.
    pub fn check_limits(&mut self, other_tokens: usize) {
        let cost = self.state.status.cost;
        let step = self.probe.steps;
        if !self.is_replaying && self.outcome.outgrown.is_none() {
            let limit = self.outgrown_limit(other_tokens);
            self.outcome.outgrown = limit.map(|limit| Outgrown { limit, cost, step });
        }
        // A replay looks at other moments than the first run did, so it goes by that run's verdict.
        if let Some(outgrown) = self.outcome.outgrown
            && (cost, step) >= (outgrown.cost, outgrown.step)
        {
            self.exceed(outgrown.limit);
        }
    }

    fn outgrown_limit(&self, other_tokens: usize) -> Option<Limit> {
        let tokens = (self.state.input.len()
            + self.state.work.len()
            + self.state.status.tokens_output
            + other_tokens) as u64;
        // Packs share their items, but a run that keeps many different ones alive fills memory too.
        let tokens = tokens
            .max(self.state.packs.longest())
            .max(self.state.packs.item_count() as u64 / 2);
        // So do lines that expand to nothing.
        let tokens = tokens.max((self.outcome.lines.len() + self.outcome.forgotten_lines) as u64);
        let bytes = if self.tables.symbols.is_full() {
            u64::MAX
        } else {
            self.tables.spelled_bytes() as u64
        };
        let nesting = (self.state.frames.len() + self.state.expansions.len())
            .max(self.state.reading.conditionals.len()) as u64;
        let sizes = [
            (Limit::Tokens, tokens),
            (Limit::Nesting, nesting),
            (Limit::Bytes, bytes),
        ];
        sizes
            .into_iter()
            .find(|&(limit, size)| size > self.setup.options.limits.get(limit))
            .map(|(limit, _)| limit)
    }

    /// Whether what is scanned now goes to the result or to a directive, rather than to a macro.
    pub(super) fn is_last_scan(&self) -> bool {
        self.state
            .frames
            .last()
            .is_none_or(|frame| frame.purpose == Purpose::Directive)
    }

    fn scan_pack(&mut self, pack: Token) {
        let contents = self.state.packs.get(pack);
        if contents.names & self.state.status.disabled_names == 0
            && !contents.is_unscanned
            && !self.is_last_scan()
        {
            self.state.work.push(pack);
        } else {
            self.open_pack(pack);
        }
    }

    pub(super) fn open_pack(&mut self, pack: Token) {
        self.state.packs.open_onto(pack, &mut self.state.input);
        self.state.status.cost += 16;
    }

    #[inline(always)]
    fn scan_macro_name(&mut self, name: Token, binding: Binding) {
        if binding.is_disabled {
            let painted = self.paint(name, Held::Nothing);
            return self.state.work.push(painted);
        }
        match binding.kind {
            BindingKind::Function => match self.take_open_parenthesis(name) {
                Some(open) => self.begin_call(name, binding.definition, open),
                None => self.pass_over(name),
            },
            BindingKind::Object => {
                let frame = self.new_frame(Purpose::Argument, name, binding.definition);
                self.invoke(frame);
            }
            _ => self.scan_operator(name, binding),
        }
    }

    #[inline(always)]
    pub(super) fn new_frame(&mut self, purpose: Purpose, name: Token, definition: u32) -> Frame {
        if self.state.expansions.is_empty() {
            self.update_site(name);
        }
        if self.setup.target.is_some() && matches!(purpose, Purpose::Collecting | Purpose::Argument)
        {
            self.watch_call(name, definition);
        }
        Frame {
            purpose,
            open: Spacing::default(),
            close: Spacing::default(),
            name,
            definition,
            work_start: self.state.work.len() as u32,
            scan_start: self.state.work.len() as u32,
            first_argument: self.state.arguments.len() as u32,
            cursor: 0,
            outer_expansions: 0,
            site: self
                .state
                .expansions
                .last()
                .map_or(self.state.status.latest_site, |expansion| expansion.site),
            step: 0,
            scan_step: 0,
        }
    }

    /// Looks past the ends of expansions, and of lines, for a `(` after `name`. Gives the space
    /// before it.
    #[inline(always)]
    pub(super) fn take_open_parenthesis(&mut self, name: Token) -> Option<Spacing> {
        loop {
            let Some(&next) = self.state.input.last() else {
                if !self.source_continues_with_open(name) {
                    return None;
                }
                continue;
            };
            match next.symbol() {
                Symbol::OPEN => {
                    self.state.input.pop();
                    return Some(next.spacing());
                }
                Symbol::END_OF_MACRO => {
                    self.state.input.pop();
                    self.end_expansion(next, Held::Name(name));
                }
                Symbol::PACK if self.state.packs.starts_with_open(next) => {
                    self.state.packs.expose(&mut self.state.input)
                }
                _ => return None,
            }
        }
    }

    /// Keeps a function-like macro's name that no `(` follows. Its last scan is a step, and so is
    /// the first with something after it. The others teach nothing, and inside a pack they do not
    /// happen.
    fn pass_over(&mut self, mut name: Token) {
        let ends_argument = self
            .state
            .input
            .last()
            .is_some_and(|next| next.is(Symbol::BARRIER));
        if !(name.was_passed() || ends_argument) || self.is_last_scan() {
            self.step(
                |cpp| cpp.name_event(&rules::NO_CALL, name),
                |cpp| cpp.no_call_scene(name),
            );
            name = name.passed().made_at(self.probe.steps);
        }
        self.state.work.push(name);
        if self.is_last_scan() {
            if self.keeps_journal() {
                self.journal_pass();
            }
            self.reject_bare_query(name);
        }
        if self.setup.target.is_some() {
            self.note_use(self.binding(name.symbol()).definition);
        }
        self.state.status.has_passed_name = true;
        if let Some(next) = self.state.input.last_mut() {
            *next = next.with_gap(next.gap().looked_past());
        }
    }

    #[inline(always)]
    pub(super) fn paint(&mut self, name: Token, held: Held) -> Token {
        self.step(
            |cpp| cpp.name_event(&rules::PAINT, name),
            move |cpp| cpp.paint_scene(name, held),
        );
        name.painted().made_at(self.probe.steps)
    }

    /// Disables the frame's macro until the scanner pops the end marker that the caller has pushed.
    #[inline(always)]
    pub(super) fn begin_expansion(&mut self, frame: &Frame, scope: Loc) {
        let binding = &mut self.state.bindings[frame.name.symbol().index()];
        binding.is_disabled = true;
        self.state.expansions.push(Expansion {
            name: frame.name,
            definition: frame.definition,
            scope,
            site: frame.site,
            step: frame.step,
            result_start: frame.work_start,
            outer_disabled_names: self.state.status.disabled_names,
        });
        self.state.status.disabled_names |= 1 << binding.name_bit;
    }

    /// Ends the innermost expansion at its `marker`. What is `held` may reach past that end.
    #[inline(always)]
    pub(super) fn end_expansion(&mut self, marker: Token, held: Held) {
        self.step(Self::rescan_event, move |cpp| {
            cpp.rescan_scene(marker.gap(), held)
        });
        let Some(expansion) = self.state.expansions.pop() else {
            return;
        };
        self.state.bindings[expansion.name.symbol().index()].is_disabled = false;
        self.state.status.disabled_names = expansion.outer_disabled_names;
        if marker.payload() != 0 {
            self.leave_evaluator();
        }
        if self.keeps_journal() {
            self.journal_end(&expansion, held);
        }
        self.add_gap(marker.gap());
    }

    #[inline(always)]
    fn end_isolated_scan(&mut self, barrier: Token) -> Option<Pause> {
        let frame = *self.state.frames.last()?;
        match frame.purpose {
            Purpose::Host => return Some(Pause::Scanned),
            Purpose::Directive => self.finish_directive(),
            Purpose::Argument | Purpose::Collecting => self.finish_argument(frame, barrier.gap()),
            Purpose::Refused => {}
        }
        None
    }

    /// A position in the code that is being scanned, given one of its tokens.
    pub(super) fn scope(&self, token: Token) -> Loc {
        self.state
            .expansions
            .last()
            .map_or(token.at, |expansion| expansion.scope)
    }

    pub(super) fn event(&self, rule: &'static Rule, name: Token, scope: Loc, target: Loc) -> Event {
        // What a library does while it is being included is not part of any call that a user would
        // open.
        let is_including = || {
            self.state
                .reading
                .open_files
                .last()
                .is_some_and(|open| open.file.source.start.is_library())
        };
        let subject = name.symbol().index() as u32;
        let is_detail = self.state.status.evaluators > 0 || is_including();
        Event {
            rule,
            depth: self.depth(),
            subject,
            at: name.at,
            scope,
            target,
            is_detail,
        }
    }

    fn name_event(&self, rule: &'static Rule, name: Token) -> Event {
        let definition = &self.tables.macros[self.binding(name.symbol()).definition as usize];
        self.event(rule, name, self.scope(name), definition.name.at)
    }

    fn rescan_event(&self) -> Event {
        let expansion = &self.state.expansions[self.state.expansions.len() - 1];
        self.event(
            &rules::RESCAN,
            expansion.name,
            expansion.scope,
            expansion.scope,
        )
    }
}

/// Whether `token` is a marker, or a name that may expand.
#[inline(always)]
pub(super) fn needs_attention(token: Token, bindings: &[Binding]) -> bool {
    bindings[token.symbol().index()].kind != BindingKind::None && !token.is_painted()
}
