//! Tracing a compiler's errors on one line back through the macros.
//!
//! A compiler places an error in a macro's result by the chain of its expansions, which does not
//! say which token it means. So it is given the result instead, with each token of that line on a
//! line of its own, numbered by the token's index.

use std::fmt::Write;
use std::ops::Range;

use super::Analysis;
use super::evidence::LineKind;
use super::findings::Finding;
use super::passage::is_same;
use super::rules::pasted_name::{root_cause, skipped_definition};
use crate::compiler::read_all_reports;
use crate::cpp::Token;
use crate::diagnostic::{Diagnostic, Report};
use crate::source::Place;

/// What the compiler is told that those tokens' file is called.
const WATCHED_FILE: &str = "macrolens-line";
/// The most pastes and calls that one error's trail names.
const LONGEST_TRAIL: usize = 4;

impl Analysis<'_> {
    /// The indexes of the result's tokens that the line has made.
    fn watched_text(&self) -> Vec<Range<usize>> {
        let code = self.watched_lines().filter_map(|line| match &line.kind {
            LineKind::Code(range) => Some(range.clone()),
            _ => None,
        });
        code.collect()
    }

    /// Preprocessed source for a compiler's syntax check, if the line that the run was asked about
    /// has given any code and the run has all of it.
    pub fn text_for_compiler(&self) -> Option<String> {
        let watched = self.watched_text();
        if watched.is_empty() || self.declarations.is_partial() {
            return None;
        }
        let text = &self.declarations.text;
        let mut pragmas = self.pragmas().peekable();
        let mut ranges = watched.iter().peekable();
        let mut source = String::new();
        let mut was_watched = true;
        for index in 0..text.tokens.len() {
            while let Some((_, pragma)) = pragmas.next_if(|&(place, _)| place <= index) {
                let _ = writeln!(source, "\n{pragma}");
            }
            ranges.next_if(|range| range.end <= index);
            let is_watched = ranges.peek().is_some_and(|range| range.contains(&index));
            if is_watched {
                let _ = writeln!(source, "\n# {} \"{WATCHED_FILE}\"", index + 1);
            } else if was_watched {
                // As a system header, the rest has only its errors reported.
                source += "\n# 1 \"elsewhere\" 3\n";
            }
            was_watched = is_watched;
            let word = text.at(index);
            source.push(' ');
            source.push_str(word);
            if word == ";" {
                source.push('\n');
            }
        }
        Some(source + "\n")
    }

    /// What a compiler's `output` for [that text](Self::text_for_compiler) says about the line, each
    /// error with the story of its token.
    pub fn trace_errors(&self, output: &str) -> Vec<Finding> {
        let mut traced: Vec<Finding> = Vec::new();
        for report in &read_all_reports(output) {
            let places = report.chain.iter().map(|link| &link.place);
            let mut places = [&report.place].into_iter().chain(places).flatten();
            let token = places.find_map(|place| self.token_meant(report, place));
            let finding = token.and_then(|token| self.trace(report, token));
            let is_new = |new: &Finding| traced.iter().all(|it| it.diagnostic != new.diagnostic);
            traced.extend(finding.filter(is_new));
        }
        traced
    }

    /// gcc places some errors at the token after the one that they name.
    fn token_meant(&self, report: &Report, place: &Place) -> Option<Token> {
        let index = (place.file == WATCHED_FILE).then_some(place.line as usize - 1)?;
        let text = &self.declarations.text;
        let is_named = |&index: &usize| {
            text.is_identifier(index) && report.message.contains(&format!("'{}'", text.at(index)))
        };
        let mut near = [index, index.wrapping_sub(1), index + 1].into_iter();
        text.tokens
            .get(near.find(is_named).unwrap_or(index))
            .copied()
    }

    fn trace(&self, report: &Report, token: Token) -> Option<Finding> {
        let evidence = &self.evidence;
        let cpp = evidence.cpp;
        let mut diagnostic = Diagnostic::error(evidence.site_of(token)?, &report.message);
        diagnostic.severity = report.severity;
        diagnostic.step = (token.step != 0).then_some(token.step.into());
        let mut finding = Finding::uncoded(diagnostic);
        let pastes = evidence.pastes_behind(token).into_iter().rev();
        for paste in pastes
            .filter(|it| !evidence.is_partial(it))
            .take(LONGEST_TRAIL)
        {
            let pieces = evidence.pieces(paste).into_iter();
            let pieces: Vec<String> = pieces.map(|it| format!("`{}`", cpp.text(it))).collect();
            let paster = evidence.definition(paste.definition);
            finding = finding.hint(format!(
                "`{}` ({}) pasted {} into `{}`",
                evidence.name_of(paster),
                evidence.file_and_line(paster.span),
                pieces.join(" and "),
                cpp.text(paste.result)
            ));
        }
        let cause = root_cause(evidence, token);
        let cause = cause.filter(|_| !self.declarations.may_declare(token.symbol()));
        let pieces = evidence
            .pastes_behind(token)
            .into_iter()
            .flat_map(|it| it.operands);
        let written = pieces.chain([token]).find(|&it| evidence.is_in_text(it));
        if let Some(route) = self.route_of(written.unwrap_or(token)) {
            finding = finding.hint(route);
        }
        Some(match cause {
            Some(cause) => {
                finding.diagnostic.span = cause.diagnostic.span;
                finding.diagnostic.step = cause.diagnostic.step;
                finding.code = cause.code;
                let mut names = evidence.pastes_behind(token).into_iter();
                let skipped = names.find_map(|paste| skipped_definition(evidence, paste.result));
                finding
                    .fix(cause.fix)
                    .hint(cause.diagnostic.message)
                    .link(skipped)
            }
            None => {
                let body = evidence
                    .link_to_body(token)
                    .filter(|_| cpp.is_as_written(token));
                finding.link(body)
            }
        })
    }

    /// The parameters through which `token` has gone, as a clause.
    fn route_of(&self, token: Token) -> Option<String> {
        let evidence = &self.evidence;
        let cpp = evidence.cpp;
        let watched = evidence.calls.iter().filter(|call| call.detail.is_some());
        let mut stops: Vec<String> = Vec::new();
        for call in watched {
            let mut arguments = evidence.arguments(call);
            if let Some((index, _)) =
                arguments.find(|(_, it)| it.iter().any(|&it| is_same(it, token)))
            {
                let parameter = cpp.tables.symbols.text(call.definition.parameters[index]);
                let stop = format!("`{parameter}` of `{}`", evidence.name_of(call.definition));
                if !stops.contains(&stop) && stops.len() < LONGEST_TRAIL {
                    stops.push(stop);
                }
            }
        }
        (!stops.is_empty()).then(|| {
            format!(
                "`{}` was passed as {}",
                cpp.text(token),
                stops.join(", then ")
            )
        })
    }
}
