//! The current step as stack frames and variables.
//!
//! Frame 1 is the step itself. The unfinished calls follow, innermost first.

use dapts::{
    Scope, ScopesArguments, ScopesResponse, SourceArguments, SourceResponse, StackFrame,
    StackFramePresentationHint, StackTraceArguments, StackTraceResponse, Variable,
    VariablesArguments, VariablesResponse,
};
use macrolens_api::console::GetArguments;
use macrolens_api::step::{StateRow, marked_texts};
use macrolens_core::debugger::CallView;
use macrolens_core::source::Place;

use super::client::Client;
use super::debuggee::{DETAIL, Debuggee};
use crate::Failure;
use crate::session::document;

pub const STEP_FRAME: u64 = 1;

impl Debuggee {
    pub fn call_of_frame(&self, frame: u64) -> Option<&CallView> {
        let index = frame.checked_sub(STEP_FRAME + 1)?;
        self.calls().get(index as usize)
    }

    /// A step that starts a call stands for that call too.
    fn calls(&self) -> &[CallView] {
        match &self.step.stack[..] {
            [started, outer @ ..] if started.step == self.step.step => outer,
            all => all,
        }
    }

    pub fn stack(
        &mut self,
        arguments: StackTraceArguments,
        client: &Client,
    ) -> Result<StackTraceResponse, Failure> {
        let step = &self.step;
        let title = [Some(&step.rule), step.subject.as_ref()];
        let title: Vec<&str> = title.into_iter().flatten().map(String::as_str).collect();
        let mut all = vec![(title.join(" "), self.place_of_step().cloned(), false)];
        for call in self.calls() {
            let name = format!("{} {}", call.activity, call.name);
            all.push((name, call.place.clone(), call.is_library));
        }
        if step.stack.len() >= DETAIL.calls() {
            all.push(("and perhaps more calls".to_owned(), None, true));
        }
        let total_frames = Some(all.len() as u64);
        let most = arguments.levels.filter(|&levels| levels > 0);
        let wanted = (STEP_FRAME..).zip(all);
        let wanted = wanted.skip(arguments.start_frame.unwrap_or(0) as usize);
        let mut stack_frames = Vec::new();
        for (id, (name, place, is_library)) in wanted.take(most.unwrap_or(u64::MAX) as usize) {
            let mut frame = self.frame(id, name, place, client)?;
            frame.presentation_hint = is_library.then_some(StackFramePresentationHint::Subtle);
            stack_frames.push(frame);
        }
        Ok(StackTraceResponse {
            stack_frames,
            total_frames,
        })
    }

    /// The editor is taken to a library's file only while that is being stepped through.
    fn place_of_step(&self) -> Option<&Place> {
        let step = &self.step;
        let mut opened = self.filter.opened.iter();
        let is_in_library =
            self.filter.library || step.is_hidden || opened.any(|it| it.steps.contains(&step.step));
        let users = step.user_place.as_ref().filter(|_| !is_in_library);
        users.or(step.place.as_ref())
    }

    fn frame(
        &mut self,
        id: u64,
        name: String,
        place: Option<Place>,
        client: &Client,
    ) -> Result<StackFrame, Failure> {
        let ends = |place| self.sources.ends(&mut self.session, place, client);
        let ends = place.as_ref().map(ends).transpose()?;
        let (line, column) = ends.map_or((0, 0), |[start, _]| start);
        let (end_line, end_column) = ends.map(|[_, end]| end).unzip();
        Ok(StackFrame {
            id,
            name,
            source: place.map(|place| self.sources.source(&place.file, client)),
            line,
            column,
            end_line,
            end_column,
            can_restart: Some(self.call_of_frame(id).is_some()),
            instruction_pointer_reference: None,
            module_id: None,
            presentation_hint: None,
        })
    }

    pub fn scopes(&mut self, arguments: ScopesArguments) -> Result<ScopesResponse, Failure> {
        let is_of_step = arguments.frame_id == STEP_FRAME;
        let mut lists = Vec::new();
        if is_of_step {
            lists.push(("Step", self.account()));
        }
        let parameters = self.arguments(arguments.frame_id)?.into_iter();
        let parameters = parameters.map(|(name, value)| variable(name, value));
        lists.push(("Arguments", parameters.collect()));
        if is_of_step && self.step.lang.is_machine() {
            let (before, after) = (self.step.before.clone(), self.step.after.clone());
            lists.push(("Before", self.registers(&before)));
            lists.push(("After", self.registers(&after)));
        }
        lists.retain(|(_, variables)| !variables.is_empty());
        let scopes = lists.into_iter();
        let scopes = scopes.map(|(name, variables)| scope(name, self.keep(variables)));
        Ok(ScopesResponse {
            scopes: scopes.collect(),
        })
    }

    /// What the step does, the text before and after, and the part of that which changes.
    fn account(&self) -> Vec<Variable> {
        let step = &self.step;
        let mut variables = vec![variable("step", step.sentence.replace('`', ""))];
        if !step.lang.is_machine() {
            variables.extend(state("before", &step.before));
            variables.extend(state("after", &step.after));
        }
        for (name, rows) in [("changes", &step.before), ("into", &step.after)] {
            let parts: Vec<String> = marked_texts(rows).collect();
            variables.extend((!parts.is_empty()).then(|| variable(name, parts.join(" "))));
        }
        variables
    }

    /// The parameters of a frame's call, each with its argument. A step has those of its call.
    pub fn arguments(&mut self, frame: u64) -> Result<Vec<(String, String)>, Failure> {
        let step = &self.step;
        if frame == STEP_FRAME && (!step.bindings.is_empty() || step.subject.is_some()) {
            let bindings = step.bindings.iter();
            return Ok(bindings.map(|row| (row.name.clone(), row.text())).collect());
        }
        let Some(call) = self.call_of_frame(frame.max(STEP_FRAME + 1)) else {
            return Ok(Vec::new());
        };
        let rows = self.session.ask(GetArguments {
            document: document(),
            call: call.step,
            step: step.step,
            detail: DETAIL,
        })?;
        Ok(rows
            .iter()
            .map(|row| (row.label.clone(), row.text()))
            .collect())
    }

    /// K, F, A and C. K has its frames inside it.
    fn registers(&mut self, rows: &[StateRow]) -> Vec<Variable> {
        let (frames, others): (Vec<_>, Vec<_>) = rows.iter().partition(|it| it.is_continuation());
        let as_variable = |row: &StateRow| variable(&row.label, row.text());
        let continuation = frames.first().map(|top| Variable {
            variables_reference: self.keep(frames.iter().copied().map(as_variable).collect()),
            ..variable(&top.name, top.text())
        });
        let others = others.into_iter().map(as_variable);
        continuation.into_iter().chain(others).collect()
    }

    /// Gives the reference by which the editor can ask for them.
    fn keep(&mut self, variables: Vec<Variable>) -> u32 {
        self.variable_lists.push(variables);
        self.variable_lists.len() as u32
    }

    pub fn variables(&self, arguments: VariablesArguments) -> Result<VariablesResponse, Failure> {
        let index = (arguments.variables_reference as usize).checked_sub(1);
        let variables = index.and_then(|index| self.variable_lists.get(index));
        let gone = || Failure::Usage("those variables are not of this step".into());
        Ok(VariablesResponse {
            variables: variables.ok_or_else(gone)?.clone(),
        })
    }

    /// The text of a file that is not on disk, such as a built-in header.
    pub fn source(&mut self, arguments: SourceArguments) -> Result<SourceResponse, Failure> {
        let name = self.sources.named_by(arguments.source_reference);
        let name = name.ok_or_else(|| Failure::Usage("the run has no such file".into()))?;
        let name = name.to_owned();
        let lines = self.sources.lines(&mut self.session, &name)?;
        Ok(SourceResponse {
            content: lines.text().to_owned(),
            mime_type: Some("text/x-c".to_owned()),
        })
    }
}

/// Most states have one row. Where there are several, each has a label.
fn state<'r>(name: &'r str, rows: &'r [StateRow]) -> impl Iterator<Item = Variable> {
    let label = move |row: &StateRow| format!("{name} {}", row.label).trim_end().to_owned();
    rows.iter().map(move |row| variable(label(row), row.text()))
}

fn variable(name: impl Into<String>, value: String) -> Variable {
    Variable {
        name: name.into(),
        value,
        variables_reference: 0,
        declaration_location_reference: None,
        evaluate_name: None,
        indexed_variables: None,
        memory_reference: None,
        named_variables: None,
        presentation_hint: None,
        ty: None,
        value_location_reference: None,
    }
}

fn scope(name: &str, variables_reference: u32) -> Scope {
    Scope {
        name: name.to_owned(),
        variables_reference,
        expensive: false,
        column: None,
        end_column: None,
        end_line: None,
        indexed_variables: None,
        line: None,
        named_variables: None,
        presentation_hint: None,
        source: None,
    }
}
