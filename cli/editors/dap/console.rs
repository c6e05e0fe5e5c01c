//! The debug console, watches, and the name under the pointer.

use dapts::{EvaluateArguments, EvaluateArgumentsContext, EvaluateResponse};
use macrolens_api::console::ExpandAtStep;
use macrolens_api::inspect::GetMacros;

use super::debuggee::Debuggee;
use super::frames::STEP_FRAME;
use crate::session::document;
use crate::{Failure, report};

impl Debuggee {
    pub fn evaluate(&mut self, arguments: EvaluateArguments) -> Result<EvaluateResponse, Failure> {
        let frame = arguments.frame_id.unwrap_or(STEP_FRAME);
        let result = match arguments.context {
            Some(EvaluateArgumentsContext::Hover) => self.meaning(&arguments.expression, frame)?,
            _ => self.expand(arguments.expression)?,
        };
        Ok(EvaluateResponse {
            result,
            ..EvaluateResponse::default()
        })
    }

    fn expand(&mut self, text: String) -> Result<String, Failure> {
        let expanded = self.session.ask(ExpandAtStep {
            document: document(),
            step: self.step.step,
            text,
        })?;
        let problems = expanded.problems.iter().map(report::plain_text);
        let text = problems.collect::<String>() + &expanded.text;
        match expanded.has_failed {
            true => Err(Failure::Input(text)),
            false => Ok(text),
        }
    }

    /// A parameter's argument, or a macro's definition.
    fn meaning(&mut self, name: &str, frame: u64) -> Result<String, Failure> {
        let mut arguments = self.arguments(frame)?.into_iter();
        if let Some((_, argument)) = arguments.find(|(parameter, _)| parameter == name) {
            return Ok(argument);
        }
        let macros = self.session.ask(GetMacros {
            document: document(),
            step: Some(self.step.step),
            text: name.to_owned(),
            most: usize::MAX,
        })?;
        let found = macros.into_iter().find(|it| it.name == name);
        let found = found.ok_or_else(|| Failure::Input(format!("`{name}` is no macro here")))?;
        Ok(format!("#define {name}{} {}", found.parameters, found.body))
    }
}
