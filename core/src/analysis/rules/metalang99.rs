//! `unevaluated-term` and `unknown-metafunction`: Metalang99 that is left in the result.

use crate::analysis::evidence::Evidence;
use crate::analysis::findings::Finding;
use crate::analysis::passage::Passage;
use crate::analysis::text::Text;
use crate::cause::{Code, Edit, Fix};
use crate::cpp::{Action, Macro, Symbol, Token};
use crate::diagnostic::counted;
use crate::ml99::{Tag, decode, names};
use crate::options::Language;

const QUOTED_TOKENS: usize = 40;

pub(super) fn find(passage: &Passage, findings: &mut Vec<Finding>) {
    let text = passage.text;
    let symbols = &text.cpp.tables.symbols;
    let mut index = passage.range.start;
    while index < passage.range.end {
        let token = text.tokens[index];
        let found = if token.is(Symbol::OPEN) {
            term(passage, index).or_else(|| closure(passage, index))
        } else if symbols.starts_with(token.symbol(), names::PREFIX) {
            unknown_name(passage, index)
        } else {
            None
        };
        if let Some(finding) = found {
            findings.push(finding);
            // What is inside a term that was not run was not run either.
            index = text.skip(index);
        } else {
            index += 1;
        }
    }
}

/// One missing header makes every name unknown.
pub(in crate::analysis) fn drop_repeated_advice(findings: &mut Vec<Finding>) {
    let mut is_told = false;
    findings.retain(|finding| {
        let is_of_header = finding.fix.as_ref().is_some_and(|fix| {
            finding.code == Some(Code::UnknownMetafunction)
                && fix
                    .edits
                    .iter()
                    .all(|edit| edit.span.start == edit.span.end)
        });
        !is_of_header || !std::mem::replace(&mut is_told, true)
    });
}

fn is_macrolop(text: &Text) -> bool {
    text.cpp.setup.options.language == Language::Macrolop
}

fn shown(text: &Text, open: usize) -> String {
    let tokens = text.tokens[open..text.skip(open)].iter().copied();
    decode(text.cpp.row(tokens, QUOTED_TOKENS), is_macrolop(text)).quoted()
}

/// Whether `token` came out of an evaluation.
fn was_evaluated(evidence: &Evidence, token: Token) -> bool {
    let mut callers = evidence.callers(evidence.call_at_step(token.step));
    callers.any(|call| {
        matches!(call.definition.action, Action::Evaluate)
            || evidence.name_of(call.definition).ends_with("_EVAL")
    })
}

fn term(passage: &Passage, open: usize) -> Option<Finding> {
    let (evidence, text) = (passage.evidence, passage.text);
    Tag::of(*text.tokens.get(open + 1)?).filter(|_| text.at(open + 2) == ",")?;
    let token = text.tokens[open];
    let cpp = evidence.cpp;
    let maker = cpp
        .definition_at(token.at)
        .filter(|it| !it.name.at.is_library());
    let of_maker = maker.map_or(String::new(), |it| {
        format!(" from `{}`", evidence.name_of(it))
    });
    let site = match maker.is_none() && !token.at.is_library() {
        true => cpp.call_span_at(token.at),
        false => evidence.site_of_step(token.step)?,
    };
    let evaluator = if is_macrolop(text) {
        "MACROLOP_EVAL"
    } else {
        "ML99_EVAL"
    };
    let term = shown(text, open);
    let finding = |reason: &str| {
        let message = format!("the term {term}{of_maker} is left in the result, since {reason}");
        Finding::new(Code::UnevaluatedTerm, site, token.step, message)
            .link(evidence.link_to_body(token))
    };
    if !was_evaluated(evidence, token) {
        // Only a call that gave just this term can be wrapped whole.
        let call = evidence.use_at_step(token.step);
        let call = call.filter(|it| {
            it.result
                .is_some_and(|result| result.len() == text.skip(open) - open)
        });
        let edits = call
            .map(|call| Edit::around(evidence.span_of_call(call), &format!("{evaluator}("), ")"));
        let fix =
            edits.and_then(|edits| Fix::new(format!("Wrap it in `{evaluator}`"), edits.to_vec()));
        let advice =
            format!("a term is only a description of work; put `{evaluator}(...)` around it");
        return Some(finding("nothing evaluates it").hint(advice).fix(fix));
    }
    let finding = finding("it was made inside a `v(...)`")
        .hint("what stands in `v(...)` is a finished value, and the terms in it are not run");
    Some(finding.hint(advice_for_value(evidence, maker)))
}

fn advice_for_value(evidence: &Evidence, maker: Option<&Macro>) -> String {
    let cpp = evidence.cpp;
    let starts_with_value =
        |it: &&Macro| it.body.first().is_some_and(|&first| cpp.text(first) == "v");
    match maker
        .filter(starts_with_value)
        .map(|it| evidence.name_of(it))
    {
        Some(name) if !name.ends_with("_IMPL") => format!(
            "`ML99_reify` and `v({name}(...))` take `{name}` for a plain macro; drop the `v` in its \
             body, or make it a metafunction, `{name}_IMPL`"
        ),
        _ => "move the term out, and pass its result to a metafunction that builds the value: \
              `ML99_call(build, term)`, with `#define build_IMPL(x) v(...)`"
            .to_owned(),
    }
}

/// `(applications still needed, F, arguments so far...)`.
fn closure(passage: &Passage, open: usize) -> Option<Finding> {
    let (evidence, text) = (passage.evidence, passage.text);
    let cpp = evidence.cpp;
    let needed = text.tokens.get(open + 1)?.symbol().as_byte()?;
    let token = text.tokens[open];
    if text.at(open + 2) != "," || text.at(open + 4) != "," || token.step == 0 {
        return None;
    }
    let function = text.at(open + 3);
    let macro_named = |suffix: &str| {
        let name = cpp.tables.symbols.find(&format!("{function}{suffix}"))?;
        evidence.macro_at(name, token.step)
    };
    let implementation = macro_named("_IMPL").filter(|_| was_evaluated(evidence, token))?;
    let message = format!(
        "the closure {} is left in the result, since `{function}` waits for {}",
        shown(text, open),
        counted(needed.into(), "more application")
    );
    let site = evidence.site_of_step(token.step)?;
    let finding = Finding::new(Code::UnevaluatedTerm, site, token.step, message);
    let Some(arity) = macro_named("_ARITY").filter(|_| !implementation.name.at.is_library()) else {
        return Some(finding.hint("apply it to the rest of its arguments, with `ML99_appl`"));
    };
    let advice = format!(
        "`{function}_ARITY` is {}; it counts the applications, and one application may pass several \
         arguments. Lower it, or apply `{function}` again",
        cpp.joined(&arity.body)
    );
    Some(
        finding
            .hint(advice)
            .link(evidence.link_to_definition(arity)),
    )
}

fn unknown_name(passage: &Passage, index: usize) -> Option<Finding> {
    let (evidence, text) = (passage.evidence, passage.text);
    let name = text.tokens[index];
    let written = text.at(index);
    if !names::is_public(written) || name.is_painted() || name.was_passed() {
        return None;
    }
    let site = evidence.site_of(name)?;
    let guess = names::guess(evidence.cpp, name, evidence.macro_names());
    let is_called = text.at(index + 1) == "(";
    let lacks_header = guess.as_ref().is_some_and(|guess| guess.lacks_header);
    if !lacks_header && (!is_called || passage.declarations.may_declare(name.symbol())) {
        return None;
    }
    let message = match lacks_header {
        true => format!("`{written}` is left in the result, since its header is not included"),
        false => format!("`{written}` is left in the result, since it is no macro"),
    };
    let finding = Finding::new(Code::UnknownMetafunction, site, name.step, message);
    let finding = finding.link(evidence.link_to_body(name));
    Some(match guess {
        Some(guess) => finding.hint(guess.hint).fix(guess.cause.fix),
        None => finding.hint("the library has nothing of that name"),
    })
}
