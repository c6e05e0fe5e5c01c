//! Naming the cause of the junk that the library leaves where it is misused.
//!
//! A plain macro such as `ML99_INC` cannot report a bad operand at once, because the branch that
//! holds it may be thrown away. Like the original it leaves a private name, and that is reported if
//! it lasts.

use super::PRIVATE;
use crate::cpp::{Preprocessor, Token};
use crate::diagnostic::Diagnostic;
use crate::source::Loc;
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
    let quoted = |operand: &str| match operand {
        "" => "nothing".to_owned(),
        _ => format!("`{operand}`"),
    };
    if let Some((operation, operand)) = NAT_OPERATIONS.into_iter().find_map(operand) {
        cause(operand).or_else(|| match operand.strip_suffix("_ARITY") {
            Some(function) => Some(format!(
                "`{function}` is applied, but `{operand}` is not defined"
            )),
            None if operand.is_empty() => Some(format!(
                "`ML99_{operation}` needs a nat from 0 to 255, but got nothing"
            )),
            None => Some(format!(
                "`ML99_{operation}` needs a nat from 0 to 255, but `{operand}` is not one"
            )),
        })
    } else if let Some((operation, operand)) = BOOL_OPERATIONS.into_iter().find_map(operand) {
        cause(operand).or_else(|| {
            Some(format!(
                "`ML99_{operation}` needs a bool, 0 or 1, but got {}",
                quoted(operand)
            ))
        })
    } else {
        operand("CHAR_LIT").map(|(_, operand)| {
            format!(
                "`ML99_CHAR_LIT` needs one letter, digit or underscore, but got {}",
                quoted(operand)
            )
        })
    }
}

/// Reports junk, and evaluators left unexpanded, in the finished result.
pub(super) fn inspect_result(cpp: &mut Preprocessor) {
    let is_known = |name| cpp.tables.symbols.find(name).is_some();
    if cpp.setup.options.plain || !(is_known("ML99_EVAL") || is_known("MACROLOP_EVAL")) {
        return;
    }
    // One mistake often leaves several private names.
    let mut has_warned = cpp.state.status.errors > 0;
    let mut found = Vec::new();
    for (index, &token) in cpp.outcome.output.iter().enumerate() {
        let Some(mut diagnostic) = inspect(cpp, token, &mut has_warned) else {
            continue;
        };
        if token.at.is_library() && cpp.source_of(index) != Loc::NOWHERE {
            diagnostic.span = cpp.span_at(cpp.source_of(index));
        }
        diagnostic.step = (token.step != 0).then_some(token.step.into());
        found.push(diagnostic);
        if found.len() == MOST_REPORTS {
            break;
        }
    }
    for diagnostic in found {
        cpp.outcome.add_diagnostic(diagnostic, Vec::new());
    }
}

/// What is wrong with a token's being in the result, if anything.
fn inspect(cpp: &Preprocessor, token: Token, has_warned: &mut bool) -> Option<Diagnostic> {
    let name = cpp.text(token);
    if cpp.kind(token) != TokenKind::Name || !name.starts_with('M') {
        return None;
    }
    if let Some(cause) = cause(name) {
        let message = format!("{cause}, which left `{name}` in the result");
        return Some(Diagnostic::error(cpp.span_of(token), message));
    }
    if name.starts_with(PRIVATE) && token.at.is_library() && !*has_warned {
        *has_warned = true;
        let message = format!("the library left its private name `{name}` in the result");
        let hint = "one of its macros was probably given a value of the wrong kind, \
                    such as a malformed sequence";
        return Some(Diagnostic::warning(cpp.span_of(token), message).hint(hint));
    }
    let evaluates = name.contains("_EVAL") || name.starts_with("ML99_ASSERT");
    if token.is_painted() && evaluates {
        let message = format!(
            "this nested `{name}` is left unexpanded, because it is painted blue \
             inside the evaluation that produced it"
        );
        let hint = "a metafunction's body is already evaluated: use the term itself";
        return Some(Diagnostic::warning(cpp.span_of(token), message).hint(hint));
    }
    None
}
