//! Naming the cause of the junk that the library leaves where it is misused.
//!
//! A plain macro such as `ML99_INC` cannot report a bad operand at once, because the branch that
//! holds it may be thrown away. Like the original it leaves a private name, and that is reported if
//! it lasts.

use super::PRIVATE;
use super::doubts::Doubts;
use super::offers::has_read_built_in_library;
use crate::cause::Code;
use crate::cpp::{Frame, Preprocessor, Symbol, Token};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Loc;
use crate::trace::{Output, TokenKind};

const NAT_OPERATIONS: [&str; 9] = [
    "INC",
    "DEC",
    "DIV_CHECKED",
    "add",
    "sub",
    "mul",
    "mod",
    "lesser",
    "lesserEq",
];
const BOOL_OPERATIONS: [&str; 6] = ["IF", "NOT", "AND", "OR", "XOR", "BOOL_EQ"];
const MOST_REPORTS: usize = 20;

/// Leaves a name that [`misuse`] can explain, in place of a primitive's result.
#[cold]
pub(super) fn produce(cpp: &mut Preprocessor, frame: &Frame, operation: &str, argument: u32) {
    let tokens = cpp.expanded_argument(frame, argument);
    let operand = cpp.spelled(tokens, 8);
    let in_name = |letter: char| match letter.is_ascii_alphanumeric() {
        true => letter,
        false => '_',
    };
    let suffix: String = operand.chars().take(120).map(in_name).collect();
    // A name cannot spell an operand such as `3 == 0`.
    let note = match tokens.iter().find_map(|&token| noted(cpp, token)) {
        Some(earlier) => Some(earlier.to_owned()),
        None if suffix == operand => None,
        None => complaint(operation, &operand),
    };
    let name = cpp.intern(&format!("{PRIVATE}{operation}_{suffix}"), TokenKind::Name);
    cpp.produce(frame, name, false);
    if let Some((note, made)) = note.zip(cpp.scratch.replacement.last())
        && !cpp.is_replaying
    {
        cpp.outcome.host_notes.push((made.step, note));
    }
}

/// Why `token` came about, if it is a name like `ML99_PRIV_INC_foo`.
pub(super) fn misuse(cpp: &Preprocessor, token: Token) -> Option<String> {
    let noted = noted(cpp, token).map(str::to_owned);
    noted.or_else(|| misuse_by_name(cpp.text(token)))
}

/// Whether `token` is junk whose name would only puzzle, since it cannot spell its operand.
pub(super) fn is_garbled(cpp: &Preprocessor, token: Token) -> bool {
    noted(cpp, token).is_some()
}

fn noted(cpp: &Preprocessor, token: Token) -> Option<&str> {
    cpp.text(token).strip_prefix(PRIVATE)?;
    let mut notes = cpp.outcome.host_notes.iter();
    let (_, note) = notes.rfind(|&&(step, _)| step == token.step)?;
    Some(note)
}

fn misuse_by_name(name: &str) -> Option<String> {
    let rest = name.strip_prefix(PRIVATE)?;
    let mut operations = NAT_OPERATIONS
        .iter()
        .chain(&BOOL_OPERATIONS)
        .chain(&["CHAR_LIT"]);
    operations.find_map(|operation| {
        complaint(operation, rest.strip_prefix(operation)?.strip_prefix('_')?)
    })
}

fn complaint(operation: &str, operand: &str) -> Option<String> {
    if let Some(earlier) = misuse_by_name(operand).filter(|_| operation != "CHAR_LIT") {
        return Some(earlier);
    }
    let got = match operand {
        "" => "nothing".to_owned(),
        _ => format!("`{operand}`"),
    };
    let needs = format!("`ML99_{operation}` needs");
    Some(match operand.strip_suffix("_ARITY") {
        _ if BOOL_OPERATIONS.contains(&operation) => {
            format!("{needs} a bool, 0 or 1, but got {got}")
        }
        _ if operation == "CHAR_LIT" => {
            format!("{needs} one letter, digit or underscore, but got {got}")
        }
        Some(function) => format!("`{function}` is applied, but `{operand}` is not defined"),
        None if operand.is_empty() => format!("{needs} a nat from 0 to 255, but got nothing"),
        None => format!("{needs} a nat from 0 to 255, but {got} is not one"),
    })
}

/// What to do about a [`misuse`] whose operand is a C expression.
pub(super) fn hint_for(misuse: &str) -> Option<&'static str> {
    misuse.contains(['=', '<', '>', '!', '&', '|', '+', '-', '*', '/']).then_some(
        "the preprocessor computes no C operators; use the library's, such as `ML99_NAT_EQ(x, y)`, \
         `ML99_NOT(x)` or `ML99_INC(x)`",
    )
}

/// Whether the run has met the library, so that its result is to be inspected.
pub(super) fn may_have_junk(cpp: &Preprocessor) -> bool {
    let is_known = |name| cpp.tables.symbols.find(name).is_some();
    !cpp.setup.options.plain && (is_known("ML99_EVAL") || is_known("MACROLOP_EVAL"))
}

/// Reports junk, and evaluators left unexpanded, in the finished result.
pub(super) fn inspect_result(cpp: &mut Preprocessor, doubts: &Doubts) {
    if !may_have_junk(cpp) {
        return;
    }
    // One mistake often leaves several private names.
    let mut worst = cpp
        .outcome
        .diagnostics
        .iter()
        .map(|it| it.severity)
        .find(|&it| it == Severity::Error);
    let mut found = Vec::new();
    for (index, &token) in cpp.outcome.output.iter().enumerate() {
        let found_here = inspect(cpp, index, &mut worst);
        let Some((mut diagnostic, code)) =
            found_here.filter(|_| doubts.behind(cpp, token).is_none())
        else {
            continue;
        };
        if token.at.is_library() && cpp.source_of(index) != Loc::NOWHERE {
            diagnostic.span = cpp.span_at(cpp.source_of(index));
        }
        diagnostic.step = (token.step != 0).then_some(token.step.into());
        found.push((diagnostic, code));
        if found.len() == MOST_REPORTS {
            break;
        }
    }
    for (diagnostic, code) in found {
        cpp.outcome
            .add_diagnostic(diagnostic, Vec::new(), Some(code.into()));
    }
}

/// What is wrong with the result's token at `index`, if anything. A private name is reported only
/// if that is graver than the `worst` so far.
fn inspect(
    cpp: &Preprocessor,
    index: usize,
    worst: &mut Option<Severity>,
) -> Option<(Diagnostic, Code)> {
    let token = cpp.outcome.output[index];
    let name = cpp.text(token);
    // `#` and `##` can hide junk in a token that a compiler accepts.
    if name.len() > PRIVATE.len()
        && token.step != 0
        && worst.is_none()
        && !name.starts_with(PRIVATE)
        && name.contains(PRIVATE)
        && !cpp.is_as_written(token)
    {
        *worst = Some(Severity::Warning);
        let message = "a private name of the library is part of a token in the result";
        let hint = "one of its macros was probably given a value of the wrong kind";
        let warning = Diagnostic::warning(cpp.span_of(token), message).hint(hint);
        return Some((warning, Code::LibraryMisuse));
    }
    if cpp.kind(token) != TokenKind::Name || !name.starts_with('M') {
        return None;
    }
    if let Some(misuse) = misuse(cpp, token) {
        let message = match is_garbled(cpp, token) {
            true => format!("{misuse}, which left junk in the result"),
            false => format!("{misuse}, which left `{name}` in the result"),
        };
        let mut error = Diagnostic::error(cpp.span_of(token), message);
        error.hints.extend(hint_for(&misuse).map(str::to_owned));
        return Some((error, Code::LibraryMisuse));
    }
    if name.starts_with(PRIVATE)
        && *worst != Some(Severity::Error)
        && let Some(mut problem) = private_name(cpp, index)
    {
        if has_read_built_in_library(cpp) && !is_callee(cpp, index) {
            problem.severity = Severity::Error;
        }
        let is_news = worst.replace(problem.severity) != Some(problem.severity);
        return is_news.then_some((problem, Code::LibraryMisuse));
    }
    let evaluates = name.contains("_EVAL") || name.starts_with("ML99_ASSERT");
    if token.is_painted() && evaluates {
        let message = format!(
            "this nested `{name}` is left unexpanded, because it is painted blue \
             inside the evaluation that produced it"
        );
        let hint = "a metafunction's body is already evaluated: use the term itself";
        let warning = Diagnostic::warning(cpp.span_of(token), message).hint(hint);
        return Some((warning, Code::UnexpandedCall));
    }
    None
}

/// The warning for the library's private name at `index` in the result, unless that is harmless.
fn private_name(cpp: &Preprocessor, index: usize) -> Option<Diagnostic> {
    let token = cpp.outcome.output[index];
    let name = cpp.text(token);
    let wrong_kind = "one of its macros was probably given a value of the wrong kind, \
                      such as a malformed sequence";
    if token.at.is_library() {
        let message = format!("the library left its private name `{name}` in the result");
        return Some(Diagnostic::warning(cpp.span_of(token), message).hint(wrong_kind));
    }
    // It has the place of the user's call.
    let next = cpp.outcome.output.get(index + 1);
    let is_built_in = has_read_built_in_library(cpp);
    let may_be_callee = !is_built_in && next.is_some_and(|next| next.is(Symbol::COMMA));
    if cpp.is_as_written(token) || may_be_callee || is_callee(cpp, index) {
        return None;
    }
    let call = cpp.source_text(cpp.span_of(token));
    let message = format!("`{call}` left the library's private name `{name}` in the result");
    let hint = match next {
        Some(&next) if token.was_passed() => format!(
            "`{call}` needs an operand in parentheses, but got one that starts with `{}`",
            cpp.text(next)
        ),
        _ => format!("`{call}` was probably given a value of the wrong kind, or too few"),
    };
    Some(Diagnostic::warning(cpp.call_span_at(token.at), message).hint(hint))
}

/// Whether the result's token at `index` names the metafunction of a term or a closure.
fn is_callee(cpp: &Preprocessor, index: usize) -> bool {
    matches!(cpp.outcome.output[index..], [name, next, ..]
        if next.is(Symbol::COMMA) && cpp.is_macro(&format!("{}_IMPL", cpp.text(name))))
}
