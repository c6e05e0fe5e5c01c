//! Steps that were taken in another process, as they travel to the stepper.

use super::journal::{self, Journal};
use super::{Failure, Runtime, Trees};
use crate::source::Span;
use crate::trace::{Detail, RecordedStep, Role, Scene};

impl Journal {
    /// Draws the steps that are not yet in the transcript. Their trees may then be freed.
    pub(super) fn transcribe(&mut self, trees: &Trees) {
        let Some(mut transcript) = self.transcript.take() else {
            return;
        };
        for index in transcript.len()..self.entries.len() {
            let (event, scene) = (
                self.entries[index].event,
                self.scene(
                    index,
                    trees,
                    Detail {
                        frames: 0,
                        ..Detail::default()
                    },
                ),
            );
            transcript.push(RecordedStep {
                rule: event.rule.name.into(),
                subject: trees
                    .at(event.subject.into())
                    .and_then(|name| trees.text(name))
                    .unwrap_or_default()
                    .into(),
                is_detail: event.is_detail,
                is_library: event.at.is_library(),
                sentence: scene.sentence,
                before: scene.before,
                after: scene.after.unwrap_or_default(),
                bindings: scene.bindings,
            });
        }
        self.transcript = Some(transcript);
    }
}

impl Runtime {
    /// Keeps the next `most` steps, for [`Self::take_transcript`].
    pub fn begin_transcript(&mut self, most: usize) {
        self.journal = Journal::default();
        (
            self.journal.is_on,
            self.journal.most_steps,
            self.journal.transcript,
        ) = (true, most, Some(Vec::new()));
    }

    /// The steps since [`Self::begin_transcript`], and one for the `failure` that ended them.
    pub fn take_transcript(&mut self, failure: Option<&Failure>) -> Vec<RecordedStep> {
        if let Some(failure) = failure {
            self.journal.note_error(
                &failure.diagnostic(Span::NOWHERE).message,
                self.journal.cell(),
            );
        }
        self.journal.transcribe(&self.trees);
        std::mem::take(&mut self.journal)
            .transcript
            .unwrap_or_default()
    }

    /// Notes `steps` as those of the cell at `cell`.
    pub(super) fn replay(&mut self, steps: Vec<RecordedStep>, cell: Span) {
        for step in steps {
            let Some(&rule) = journal::RULES.iter().find(|rule| rule.name == step.rule) else {
                continue;
            };
            let (subject, span) = (
                self.trees.atom(&step.subject),
                if step.is_library { Span::NOWHERE } else { cell },
            );
            self.journal.is_detail = step.is_detail;
            let draw = move |_: &Trees, _| Scene {
                before: step.before.clone(),
                after: Some(step.after.clone()),
                bindings: step.bindings.clone(),
                ..Scene::new(step.sentence.clone(), span)
            };
            match rule.role {
                Role::Opens => self.journal.open(rule, subject, span, span, draw),
                Role::Closes => self.journal.close(rule, subject, draw),
                _ => self.journal.note_at(rule, subject, span, 0, draw),
            }
        }
    }
}
