//! Naming the cause of the junk that the library leaves where it is misused.
//!
//! A plain macro such as `ML99_INC` cannot report a bad operand at once, because the branch that holds
//! it may be thrown away. Like the original it leaves a private name, and that is reported if it lasts.

use super::PRIVATE;
use crate::cpp::{Preprocessor, Token};
use crate::diagnostic::Diagnostic;
use crate::trace::{Output, TokenKind};

const NAT_OPERATIONS: [&str; 9] = [
    "INC",
    "DEC",
    "DIV_CHECKED",
    "ADD",
    "SUB",
    "MUL",
    "MOD",
    "LESSER",
    "AT_MOST",
];
const BOOL_OPERATIONS: [&str; 6] = ["IF", "NOT", "AND", "OR", "XOR", "BOOL_EQ"];
const MOST_REPORTS: usize = 20;

/// Why a name like `ML99_PRIV_INC_foo` came about.
pub(super) fn cause(name: &str) -> Option<String> {
    let rest = name.strip_prefix(PRIVATE)?;
    let operand = |operation: &'static str| {
        Some((operation, rest.strip_prefix(operation)?.strip_prefix('_')?))
    };
    if let Some((operation, operand)) = NAT_OPERATIONS.into_iter().find_map(operand) {
        cause(operand).or_else(|| match operand.strip_suffix("_ARITY") {
            Some(function) => Some(format!(
                "`{function}` is applied, but `{operand}` is not defined"
            )),
            None => Some(format!(
                "`ML99_{operation}` needs a nat from 0 to 255, but `{operand}` is not one"
            )),
        })
    } else if let Some((operation, operand)) = BOOL_OPERATIONS.into_iter().find_map(operand) {
        cause(operand).or_else(|| {
            Some(format!(
                "`ML99_{operation}` needs a bool, 0 or 1, but got `{operand}`"
            ))
        })
    } else {
        operand("CHAR_LIT").map(|(_, operand)| {
            format!("`ML99_CHAR_LIT` needs one letter, digit or underscore, but got `{operand}`")
        })
    }
}

/// Reports junk, and evaluators left unexpanded, in the finished result.
pub(super) fn inspect_result(cpp: &mut Preprocessor) {
    if cpp.setup.options.plain
        || cpp
            .tables
            .symbols
            .find("ML99_EVAL")
            .or(cpp.tables.symbols.find("MACROLOP_EVAL"))
            .is_none()
    {
        return;
    }
    // One mistake often leaves several private names.
    let mut has_warned = cpp.state.status.errors > 0;
    let inspect = |(index, &token): (usize, &Token)| {
        let name = cpp.text(token);
        let mut diagnostic = if cpp.kind(token) != TokenKind::Name || !name.starts_with('M') {
            return None;
        } else if let Some(cause) = cause(name) {
            Diagnostic::error(
                cpp.span_of(token),
                format!("{cause}, which left `{name}` in the result"),
            )
        } else if name.starts_with(PRIVATE)
            && token.at.is_library()
            && !std::mem::replace(&mut has_warned, true)
        {
            Diagnostic::warning(cpp.span_of(token), format!("the library left its private name `{name}` in the result"))
                .hint("one of its macros was probably given a value of the wrong kind, such as a malformed sequence")
        } else if token.is_painted() && (name.contains("_EVAL") || name.starts_with("ML99_ASSERT"))
        {
            let message = format!(
                "this nested `{name}` is left unexpanded, because it is painted blue inside the evaluation that produced it"
            );
            Diagnostic::warning(cpp.span_of(token), message)
                .hint("a metafunction's body is already evaluated: use the term itself")
        } else {
            return None;
        };
        if token.at.is_library() {
            let lines = cpp.source_lines();
            let line =
                lines[..lines.partition_point(|line| line.first_token as usize <= index)].last();
            diagnostic.span = line.map_or(diagnostic.span, |line| cpp.span_at(line.at));
        }
        diagnostic.step = (token.step != 0).then_some(token.step.into());
        Some(diagnostic)
    };
    let found: Vec<Diagnostic> = cpp
        .outcome
        .output
        .iter()
        .enumerate()
        .filter_map(inspect)
        .take(MOST_REPORTS)
        .collect();
    for diagnostic in found {
        cpp.outcome.add_diagnostic(diagnostic, Vec::new());
    }
}
