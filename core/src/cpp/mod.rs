//! The preprocessor of C and C++, as gcc has it, or clang where a run stands in for that.
//!
//! All text that is still to be scanned lies on one stack, `input`, with its next token on top.
//! Expanding a macro pushes an end marker and then the replacement; the macro is disabled until the
//! scanner pops that marker, and its name, met in between, is painted blue for good. That is why
//! expansion ends. With `#define A x A`, scanning `A;` goes:
//!
//! ```text
//! work    input
//!         A ;
//!         x A ⟨end of A⟩ ;
//! x A     ⟨end of A⟩ ;        this A is painted
//! x A ;
//! ```
//!
//! An argument is expanded by pushing a barrier and then the argument. What the scanner passes
//! lands on `work`, and at the barrier the suspended call, a [`Frame`], goes on. Nothing recurses,
//! so a run can pause anywhere, and a copy of the stacks is a checkpoint.

mod arguments;
mod assertions;
mod body;
mod builtins;
mod checkpoint;
mod clock;
mod commas;
mod conditional;
mod console;
mod define;
mod defined;
mod definitions;
mod directive;
mod editing;
mod embed;
mod expression;
mod features;
mod folding;
mod gap;
mod host;
mod include;
pub(crate) mod journal;
mod journaling;
mod lexing;
mod line;
mod macros;
mod numbering;
mod operators;
mod optional;
mod outcome;
mod packs;
mod pragma;
mod predefined;
mod printing;
mod queries;
mod reader;
mod report;
mod rows;
mod rules;
mod scan;
mod scene;
mod search;
mod setup;
mod spans;
mod spellings;
mod stack;
mod state;
mod substitute;
mod symbols;
mod tables;
mod token;
mod undo;
mod units;
mod watch;
mod watched;
mod written;

use std::ops::Range;
use std::rc::Rc;

pub(crate) use checkpoint::SavedPreprocessor;
pub(crate) use expression::binary_precedence;
pub(crate) use features::is_standard_header;
pub(crate) use gap::Gap;
pub(crate) use host::Host;
pub(crate) use macros::{Action, Inspector, Macro, Primitive};
pub(crate) use outcome::HostCall;
pub(crate) use printing::Printer;
pub(crate) use search::BUILT_IN_FOLDER;
pub(crate) use symbols::Symbol;
pub(crate) use token::Token;
pub(crate) use units::SEAL;

use crate::cause::Cause;
use crate::dialect::Feature;
use crate::environment::Environment;
use crate::limits::Limit;
use crate::options::Options;
use crate::source::{Files, Loc, Span};
use crate::trace::{Probe, TokenKind};
use line::Held;
use macros::Binding;
use outcome::Outcome;
use setup::Setup;
use state::State;
use tables::Tables;
use token::Spacing;

/// Why [`Preprocessor::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// It did the work that it was given, or wants [`Preprocessor::collect_garbage`].
    Yielded,
    /// An evaluator was invoked: call [`Preprocessor::begin_evaluation`].
    Evaluate,
    /// The text from [`Preprocessor::isolate`] is scanned.
    Scanned,
    /// The input ended, or an error stopped the run.
    Finished,
}

/// A run of the preprocessor. Each part's type says what going back to a checkpoint does to it.
pub(crate) struct Preprocessor {
    pub setup: Setup,
    pub state: State,
    pub tables: Tables,
    pub outcome: Outcome,
    pub scratch: Scratch,
    pub probe: Probe,
    /// Whether these steps were taken before, so that they are in the outcome already.
    pub is_replaying: bool,
}

/// Buffers and signals that mean nothing between two calls of [`Preprocessor::run`].
#[derive(Default)]
pub(crate) struct Scratch {
    /// The cost at which the scanner next looks up from its work.
    check_at: u64,
    /// Why it will then return to the host.
    pause: Option<Pause>,
    /// What the `_Pragma` that is being replaced asks for.
    requested_pragma: Option<(Span, Vec<Token>)>,
    /// Where a replacement is put together.
    pub replacement: Vec<Token>,
    /// Where a directive's line is read.
    directive_line: Vec<Token>,
    /// What an error's step must put back into its line; see [`Preprocessor::holding`].
    held: Held,
    /// What lies behind the diagnostic that is being reported; see [`Preprocessor::blaming`].
    cause: Option<Cause>,
    /// How many tokens on top of the input a primitive has just made for a watched call.
    computed: usize,
}

/// A call whose arguments are being collected or expanded, or other text being scanned apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    purpose: Purpose,
    /// The spaces before its parentheses, which are not kept as tokens.
    open: Spacing,
    close: Spacing,
    pub name: Token,
    definition: u32,
    /// Where its tokens start in `work`.
    work_start: u32,
    /// Where what is now being scanned for it starts in `work`.
    scan_start: u32,
    first_argument: u32,
    /// The depth of parentheses while collecting; then an index into [`Macro::expanded`].
    cursor: u32,
    /// How many expansions were unfinished when it began.
    outer_expansions: u32,
    /// The place that `__LINE__` reports.
    site: Loc,
    /// The step that invoked it.
    pub step: u32,
    /// The latest step when the scan began.
    scan_step: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    Collecting,
    Argument,
    Directive,
    Host,
    /// A call that a limit stopped before it began. Nothing is scanned after it.
    Refused,
}

/// One argument of a frame, as ranges of `work`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Argument {
    raw: (u32, u32),
    expanded: (u32, u32),
    /// The space before it in the call, which substitution must not see.
    leading: Spacing,
    /// What vanished after its last expanded token.
    trailing: Gap,
    may_expand: bool,
    /// Variable arguments that were left out, comma and all.
    is_omitted: bool,
}

impl Argument {
    fn new(start: u32, end: u32, may_expand: bool) -> Argument {
        Argument {
            raw: (start, end),
            expanded: (start, end),
            leading: Spacing::default(),
            trailing: Gap::NONE,
            may_expand,
            is_omitted: false,
        }
    }

    fn raw(&self) -> Range<usize> {
        self.raw.0 as usize..self.raw.1 as usize
    }

    fn expanded(&self) -> Range<usize> {
        self.expanded.0 as usize..self.expanded.1 as usize
    }
}

/// A replacement that is being rescanned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Expansion {
    name: Token,
    definition: u32,
    /// A position in the definition.
    scope: Loc,
    site: Loc,
    step: u32,
    /// Where its result starts in `work`.
    result_start: u32,
    outer_disabled_names: u64,
}

impl Preprocessor {
    pub fn new(
        main: &str,
        files: Rc<dyn Files>,
        options: Options,
        environment: Environment,
        host: Host,
    ) -> Preprocessor {
        let mut cpp = Preprocessor {
            state: State::new(options.limits.get(Limit::Expansions)),
            tables: Tables::new(host.numbers),
            setup: Setup::new(files, options, environment, host),
            outcome: Outcome::default(),
            scratch: Scratch::default(),
            probe: Probe::default(),
            is_replaying: false,
        };
        cpp.define_builtins();
        cpp.tables.built_in_spellings = cpp.tables.symbols.bytes();
        cpp.open_first_files(main);
        cpp
    }

    pub fn intern(&mut self, text: &str, kind: TokenKind) -> Symbol {
        let symbol = self.tables.symbols.intern(text, kind);
        self.bind_new_symbols();
        symbol
    }

    /// Gives each symbol that has none a binding, to no macro.
    #[inline(always)]
    fn bind_new_symbols(&mut self) {
        let count = self.tables.symbols.count();
        if self.state.bindings.len() < count {
            self.state.bindings.resize(count, Binding::default());
        }
    }

    pub fn text(&self, token: Token) -> &str {
        self.tables.symbols.text(token.symbol())
    }

    pub fn kind(&self, token: Token) -> TokenKind {
        self.tables.symbols.kind(token.symbol())
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.setup.has(feature)
    }

    #[inline(always)]
    pub fn keeps_journal(&self) -> bool {
        self.setup.environment.keeps_journal
    }

    /// How many unfinished calls there are.
    pub fn depth(&self) -> u32 {
        (self.state.expansions.len() + self.state.frames.len()) as u32
            + self.state.status.host_depth
    }
}
