//! Naming the cause: a document's findings, the account of one line, and a call's ladder.
//!
//! These are quickest if the document was opened with a journal. Otherwise it runs once more.

use macrolens_core::analysis::{Analysis, Finding, Rung};
use macrolens_core::cause::Code;
use macrolens_core::diagnostic::{Diagnostic, Severity};
use macrolens_core::source::Place;
use macrolens_core::trace::{CallAt, Engine};
use serde::{Deserialize, Serialize};

use crate::problems::{Problem, Problems, concerns};
use crate::reduce::call_around;
use crate::{DocumentId, Error, Request, Result, Workspace};

/// The most levels of a ladder that are worked out.
pub(crate) const MOST_RUNGS: usize = 200;

/// The run's own diagnostics and its findings, in the order of their steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetFindings {
    pub document: DocumentId,
}

impl Request for GetFindings {
    const NAME: &str = "get_findings";
    type Reply = Problems;

    fn answer(self, workspace: &mut Workspace) -> Result<Problems> {
        let engine = workspace.document(&self.document)?.journaled()?;
        let mut problems = Problems::of(engine, |_| true);
        if let Some(analysis) = Analysis::of(engine) {
            problems.problems = own_problems(&analysis, engine, |_| true);
            let findings = analysis.findings().into_iter();
            let findings = findings.map(|finding| Problem::of_finding(finding, engine.sources()));
            problems.problems.extend(findings);
            // A finding may be the cause of a later error.
            let step = |problem: &Problem| problem.report.step.unwrap_or(u64::MAX);
            problems.problems.sort_by_key(step);
        }
        Ok(problems)
    }
}

/// Those of the run's diagnostics that are wanted, without the warnings that a comment turns off.
fn own_problems(
    analysis: &Analysis,
    engine: &dyn Engine,
    is_wanted: impl Fn(&Diagnostic) -> bool,
) -> Vec<Problem> {
    let diagnostics = engine.diagnostics().iter().enumerate();
    let wanted = diagnostics.filter(|(_, diagnostic)| is_wanted(diagnostic));
    let findings = wanted.filter_map(|(index, _)| analysis.own_finding(index));
    findings
        .map(|finding| Problem::of_finding(finding, engine.sources()))
        .collect()
}

/// What a compiler is to check for [`Explain`], if there is anything.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetTextForCompiler {
    pub document: DocumentId,
}

impl Request for GetTextForCompiler {
    const NAME: &str = "get_text_for_compiler";
    type Reply = Option<String>;

    fn answer(self, workspace: &mut Workspace) -> Result<Option<String>> {
        let engine = workspace.document(&self.document)?.journaled()?;
        // What a compiler says after an error of the preprocessor's only follows from that.
        let analysis = analysis_of(engine)?;
        let calls = engine.calls_at();
        let has_failed = engine.diagnostics().iter().any(|diagnostic| {
            diagnostic.severity == Severity::Error
                && concerns(diagnostic, &calls)
                && !analysis.is_lack_of_calls(diagnostic)
        });
        Ok(analysis.text_for_compiler().filter(|_| !has_failed))
    }
}

/// What happened on the line that the document was opened at.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Explain {
    pub document: DocumentId,
    /// What a compiler printed for [`GetTextForCompiler`].
    pub compiler_output: Option<String>,
    /// The most calls to give an account of, decisions of each, and tokens of a rung.
    pub most_calls: usize,
    pub most_decisions: usize,
    pub most_tokens: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Explanation {
    /// The surest first.
    pub problems: Vec<Problem>,
    /// Those that a problem is about come first.
    pub calls: Vec<ExplainedCall>,
    /// How many more times a call on the line ran.
    pub other_calls: usize,
    /// What came of the line's `#if`, as sentences.
    pub branches: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ExplainedCall {
    pub name: String,
    pub place: Option<Place>,
    /// The call as it is written, and then after each level.
    pub rungs: Vec<Rung>,
    /// Laid out as readable C.
    pub result: String,
    pub decisions: Vec<PlacedDecision>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PlacedDecision {
    pub step: u64,
    /// Code stands between backquotes.
    pub clause: String,
    /// That of the definition of the macro that did it.
    pub place: Option<Place>,
}

impl Request for Explain {
    const NAME: &str = "explain";
    type Reply = Explanation;

    fn answer(self, workspace: &mut Workspace) -> Result<Explanation> {
        let engine = workspace.document(&self.document)?.journaled()?;
        let analysis = analysis_of(engine)?;
        let mut calls = engine.calls_at();
        let branches = analysis.branches_on_line();
        let errors = analysis.trace_errors(self.compiler_output.as_deref().unwrap_or_default());
        let findings = merged(analysis.findings_on_line(), errors);
        let has_answer = !findings.is_empty() || !branches.is_empty();
        let mut problems = own_problems(&analysis, engine, |diagnostic| {
            concerns(diagnostic, &calls) && !(has_answer && analysis.is_lack_of_calls(diagnostic))
        });
        let own = engine.diagnostics().iter();
        let faults = own.chain(findings.iter().map(|finding| &finding.diagnostic));
        let steps: Vec<u64> = faults.filter_map(|fault| fault.step).collect();
        calls.sort_by_key(|call| !steps.iter().any(|step| call.steps.contains(step)));
        let other_calls = calls.len().saturating_sub(self.most_calls);
        let explain = |call| self.explain_call(&analysis, engine, call, &findings);
        let calls = calls.iter().take(self.most_calls).map(explain).collect();
        let findings = findings.into_iter();
        problems.extend(findings.map(|finding| Problem::of_finding(finding, engine.sources())));
        // A cause goes before the errors that follow from it, and a guess after them.
        problems.sort_by_key(|problem| (problem.is_guess, problem.code.is_none()));
        Ok(Explanation {
            problems,
            calls,
            other_calls,
            branches,
        })
    }
}

impl Explain {
    fn explain_call(
        &self,
        analysis: &Analysis,
        engine: &dyn Engine,
        call: &CallAt,
        findings: &[Finding],
    ) -> ExplainedCall {
        let account = analysis.account(call, findings, self.most_decisions);
        let decisions = account.decisions.into_iter();
        let decisions = decisions.map(|decision| PlacedDecision {
            step: decision.step,
            clause: decision.clause,
            place: engine.sources().place(decision.span),
        });
        ExplainedCall {
            name: call.name.clone(),
            place: engine.sources().place(call.span),
            rungs: analysis.ladder(call).rungs(MOST_RUNGS, self.most_tokens),
            result: account.result,
            decisions: decisions.collect(),
        }
    }
}

/// A compiler's error that has been traced to its cause stands for both.
fn merged(mut findings: Vec<Finding>, errors: Vec<Finding>) -> Vec<Finding> {
    findings.retain(|finding| {
        let is_same = |error: &Finding| {
            error.code == Some(Code::PastedNameUndefined)
                && (error.code, error.diagnostic.step) == (finding.code, finding.diagnostic.step)
        };
        !errors.iter().any(is_same)
    });
    findings.extend(errors);
    findings
}

pub(crate) fn analysis_of(engine: &dyn Engine) -> Result<Analysis<'_>> {
    Analysis::of(engine).ok_or_else(|| Error::refused("Only C and C++ can be explained."))
}

/// The ladder of the call in the source that a step is part of. The reply is `None` if the step is
/// in no call.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GetLadder {
    pub document: DocumentId,
    pub step: u64,
    /// The steps of the calls to open in [`CallLadder::opened`], in the order in which they were.
    pub opened: Vec<u64>,
    pub most_tokens: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CallLadder {
    pub place: Option<Place>,
    /// The call's first step, and the one after its last.
    pub steps: std::ops::Range<u64>,
    pub rungs: Vec<Rung>,
    pub opened: Rung,
}

impl Request for GetLadder {
    const NAME: &str = "get_ladder";
    type Reply = Option<CallLadder>;

    fn answer(self, workspace: &mut Workspace) -> Result<Option<CallLadder>> {
        let document = workspace.document(&self.document)?;
        let is_preprocessed = Workspace::small_has_language(document.inputs().options.language);
        let around = call_around(document.recording()?, self.step);
        let Some((at, step)) = around.filter(|_| is_preprocessed) else {
            return Ok(None);
        };
        let engine = document.journaled_at(at)?;
        let mut calls = engine.calls_at().into_iter();
        let Some(call) = calls.find(|call| call.steps.contains(&step)) else {
            return Ok(None);
        };
        let ladder = analysis_of(engine)?.ladder(&call);
        Ok(Some(CallLadder {
            place: engine.sources().place(call.span),
            steps: call.steps,
            rungs: ladder.rungs(MOST_RUNGS, self.most_tokens),
            opened: ladder.open(&self.opened, self.most_tokens),
        }))
    }
}
