//! The C preprocessor, as gcc has it.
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
//! An argument is expanded by pushing a barrier and then the argument. What the scanner passes lands
//! on `work`, and at the barrier the suspended call, a [`Frame`], goes on. Nothing recurses, so a run
//! can pause anywhere, and a copy of the stacks is a checkpoint.

mod arguments;
mod builtins;
mod checkpoint;
mod conditional;
mod define;
mod directive;
mod embed;
mod expression;
mod features;
mod gap;
mod host;
mod include;
mod macros;
mod operators;
mod packs;
mod pragma;
mod reader;
mod report;
mod result;
mod rules;
mod scan;
mod scene;
mod substitute;
mod symbols;
mod token;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(crate) use checkpoint::SavedPreprocessor;
pub(crate) use features::is_standard_header;
pub(crate) use gap::Gap;
pub(crate) use host::Host;
pub(crate) use include::BUILT_IN_FOLDER;
pub(crate) use macros::{Action, Macro, Primitive};
pub(crate) use symbols::Symbol;
pub(crate) use token::Token;

use crate::diagnostic::Diagnostic;
use crate::limits::Limit;
use crate::options::Options;
use crate::source::{Files, Loc, Sources, Span};
use crate::splices::SplicedFile;
use crate::trace::{Branch, Probe, SourceLine, TokenKind};
use conditional::Conditional;
use directive::Pending;
use macros::Binding;
use packs::Packs;
use reader::OpenFile;
use symbols::Symbols;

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

pub(crate) struct Preprocessor {
    // What a checkpoint copies.
    /// The text still to be scanned, next token last.
    input: Vec<Token>,
    /// The current line's result so far, then the arguments of each frame.
    work: Vec<Token>,
    arguments: Vec<Argument>,
    frames: Vec<Frame>,
    expansions: Vec<Expansion>,
    bindings: Vec<Binding>,
    pub packs: Packs,
    pub state: State,

    // What only grows, and is the same on every replay.
    pub symbols: Symbols,
    pub sources: Sources,
    macros: Vec<Rc<Macro>>,
    /// The index of each of those by its name, and where that is written.
    macros_by_place: FxHashMap<(Loc, Symbol), u32>,
    loaded: FxHashMap<String, Option<Rc<SplicedFile>>>,
    /// From the start of a conditional group to the directive that ends it.
    group_ends: FxHashMap<Loc, usize>,
    pasted: FxHashMap<(Symbol, Symbol), Symbol>,
    bytes_read: u64,

    // What only the first run writes.
    pub is_replaying: bool,
    /// The cost and step at which the run was found to be past a limit.
    outgrown: Option<((u64, u64), Limit)>,
    pub output: Vec<Token>,
    lines: Vec<SourceLine>,
    pub diagnostics: Vec<Diagnostic>,
    pub branches: Vec<Branch>,
    /// The index of each of those by its directive.
    branches_by_place: FxHashMap<Loc, usize>,

    pub probe: Probe,
    pub options: Options,
    files: Rc<dyn Files>,
    host: Host,
    /// The cost at which the scanner next looks up from its work.
    check_at: u64,
    pause: Option<Pause>,
    young_items_allowed: usize,
    /// What the `_Pragma` that is being replaced asks for.
    requested_pragma: Option<(Span, Vec<Token>)>,
    /// Where a replacement is put together.
    pub replacement: Vec<Token>,
    /// Where a directive's line is read.
    directive_line: Vec<Token>,
}

/// The small parts of a checkpoint.
#[derive(Clone, Default)]
pub(crate) struct State {
    /// A measure of the work done, roughly in tokens moved.
    pub cost: u64,
    pub errors: u32,
    pub is_finished: bool,
    /// The host's unfinished calls, which count towards a step's depth.
    pub host_depth: u32,
    /// For primitives to tell the host what they would have cost as macros.
    pub host_tally: u64,
    /// How many evaluators are being invoked.
    evaluators: u32,
    expansions_left: u64,
    expansions_left_outside: u64,
    /// The name bits of the disabled macros.
    disabled_names: u64,
    /// The place that `__LINE__` reports inside the latest invocation.
    latest_site: Loc,
    /// Whether that invocation began with an object-like macro.
    site_is_fixed: bool,
    tokens_output: usize,
    counter: u64,
    includes: u64,
    open_files: Vec<OpenFile>,
    conditionals: Vec<Conditional>,
    /// The directive whose line is being expanded.
    directive: Option<Pending>,
    /// The files that said `#pragma once`.
    once: Rc<Vec<String>>,
    pushed_macros: Rc<Vec<(Symbol, Binding)>>,
    assertions: Rc<Vec<(Symbol, String)>>,
    has_poison: bool,
    /// Whether a function-like macro's name was left standing since the host last asked.
    has_passed_name: bool,
}

/// A call whose arguments are being collected or expanded, or other text being scanned apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    purpose: Purpose,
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
    step: u32,
    /// The latest step when the scan began.
    scan_step: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    Collecting,
    Argument,
    Directive,
    Host,
}

/// One argument of a frame, as ranges of `work`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Argument {
    raw: (u32, u32),
    expanded: (u32, u32),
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
    pub fn new(main: &str, files: Rc<dyn Files>, options: Options, host: Host) -> Preprocessor {
        let expansions_left = options.limits.get(Limit::Expansions);
        let mut cpp = Preprocessor {
            input: Vec::new(),
            work: Vec::new(),
            arguments: Vec::new(),
            frames: Vec::new(),
            expansions: Vec::new(),
            bindings: Vec::new(),
            packs: Packs::default(),
            state: State {
                disabled_names: packs::STALE,
                expansions_left,
                ..State::default()
            },
            symbols: Symbols::new(host.numbers),
            sources: Sources::default(),
            macros: Vec::new(),
            macros_by_place: FxHashMap::default(),
            loaded: FxHashMap::default(),
            group_ends: FxHashMap::default(),
            pasted: FxHashMap::default(),
            bytes_read: 0,
            is_replaying: false,
            outgrown: None,
            output: Vec::new(),
            lines: Vec::new(),
            diagnostics: Vec::new(),
            branches: Vec::new(),
            branches_by_place: FxHashMap::default(),
            probe: Probe::default(),
            options,
            files,
            host,
            check_at: 0,
            pause: None,
            young_items_allowed: 0,
            requested_pragma: None,
            replacement: Vec::new(),
            directive_line: Vec::new(),
        };
        cpp.define_builtins();
        cpp.open_first_files(main);
        cpp
    }

    pub fn intern(&mut self, text: &str, kind: TokenKind) -> Symbol {
        let symbol = self.symbols.intern(text, kind);
        if symbol.index() >= self.bindings.len() {
            self.bindings
                .resize(self.symbols.count(), Binding::default());
        }
        symbol
    }

    pub fn text(&self, token: Token) -> &str {
        self.symbols.text(token.symbol())
    }

    pub fn kind(&self, token: Token) -> TokenKind {
        self.symbols.kind(token.symbol())
    }

    /// How many unfinished calls there are.
    pub fn depth(&self) -> u32 {
        (self.expansions.len() + self.frames.len()) as u32 + self.state.host_depth
    }
}
