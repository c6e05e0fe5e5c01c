//! What the editor offers to do at the cursor: fixes, expanding a call in place, and a link to it.

use gen_lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Command, Diagnostic,
    ExecuteCommandParams, MessageType, OptionalVersionedTextDocumentIdentifier, Position,
    ShowMessageNotification, ShowMessageParams, TextDocumentEdit, TextDocumentIdentifier, TextEdit,
    Uri, WorkspaceEdit,
};
use macrolens_api::inline::{Depth, InlineCall};
use macrolens_api::reduce::Reduce;
use macrolens_api::sharing::Share;
use macrolens_core::environment::At;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::buffers::edit_of;
use super::project::{Project, Purpose};
use super::{diagnostics, hover, notify, send};
use crate::Failure;
use crate::editors::wire::Inbox;
use crate::session::document;

pub const COPY_LINK: &str = "macrolens.copyLink";
/// The protocol has no clipboard, so a client that says it `copies` gets this.
const COPY_NOTIFICATION: &str = "macrolens/copy";

/// What the client has said it can do.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    /// Whether it asks for an action's edit only once that is chosen.
    resolves_edits: bool,
    /// Whether it refuses an edit that was made for another version of the text.
    checks_versions: bool,
    copies: bool,
}

impl Abilities {
    /// A client may leave out any part, and a wrong part is no reason not to start.
    pub fn of(initialization: &Value) -> Abilities {
        let capabilities = &initialization["capabilities"];
        let resolved = &capabilities["textDocument"]["codeAction"]["resolveSupport"]["properties"];
        Abilities {
            resolves_edits: resolved
                .as_array()
                .is_some_and(|it| it.contains(&"edit".into())),
            checks_versions: capabilities["workspace"]["workspaceEdit"]["documentChanges"] == true,
            copies: initialization["initializationOptions"]["copies"] == true,
        }
    }
}

pub struct Fix {
    pub title: String,
    pub diagnostic: Diagnostic,
    pub edits: FileEdits,
}

#[derive(Clone)]
pub struct FileEdits {
    pub uri: Uri,
    /// `None` for the file on disk.
    pub version: Option<i32>,
    pub edits: Vec<TextEdit>,
}

impl FileEdits {
    fn for_client(self, abilities: Abilities) -> WorkspaceEdit {
        let mut edit = WorkspaceEdit::default();
        if abilities.checks_versions {
            let file = TextDocumentIdentifier::new(self.uri);
            let file = OptionalVersionedTextDocumentIdentifier::new(self.version, file);
            let edits = self.edits.into_iter().map(Into::into).collect();
            edit.document_changes = Some(vec![TextDocumentEdit::new(file, edits).into()]);
        } else {
            edit.changes = Some([(self.uri, self.edits)].into());
        }
        edit
    }
}

/// Which call an action is about. The client hands it back when the action is chosen.
#[derive(Clone, Serialize, Deserialize)]
struct Subject {
    uri: Uri,
    version: i32,
    position: Position,
}

pub fn list(
    project: &mut Project,
    parameters: CodeActionParams,
    abilities: Abilities,
) -> Result<Option<Vec<CodeActionResponse>>, Failure> {
    let is_wanted = |kind: &str| {
        let covers = |wanted: &CodeActionKind| {
            let rest = kind.strip_prefix(wanted.as_str());
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let only = parameters.context.only.as_ref();
        only.is_none_or(|only| only.iter().any(covers))
    };
    let mut actions = Vec::new();
    if is_wanted("quickfix") {
        actions.extend(fixes(project, &parameters, abilities)?);
    }
    if is_wanted("refactor.inline") {
        actions.extend(for_call(project, &parameters, abilities)?);
    }
    actions.retain(|action| action.kind.iter().all(|kind| is_wanted(kind.as_str())));
    Ok(Some(actions.into_iter().map(Into::into).collect()))
}

fn fixes(
    project: &mut Project,
    parameters: &CodeActionParams,
    abilities: Abilities,
) -> Result<Vec<CodeAction>, Failure> {
    let uri = &parameters.text_document.uri;
    if project.buffer(uri)?.checked.is_none() {
        diagnostics::check(project, uri)?;
    }
    let checked = project.buffer(uri)?.checked.as_ref();
    let checked = checked.ok_or_else(|| Failure::Input("the check was interrupted".into()))?;
    let is_in_range = |fix: &&Fix| {
        let (own, wanted) = (fix.diagnostic.range, parameters.range);
        own.start <= wanted.end && wanted.start <= own.end
    };
    let action = |fix: &Fix| CodeAction {
        title: fix.title.clone(),
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: Some(vec![fix.diagnostic.clone()]),
        edit: Some(fix.edits.clone().for_client(abilities)),
        ..CodeAction::default()
    };
    let fixes = checked.fixes.iter().filter(is_in_range);
    Ok(fixes.map(action).collect())
}

fn for_call(
    project: &mut Project,
    parameters: &CodeActionParams,
    abilities: Abilities,
) -> Result<Vec<CodeAction>, Failure> {
    let uri = &parameters.text_document.uri;
    let Some(call) = hover::call_at(project, uri, parameters.range.start)? else {
        return Ok(Vec::new());
    };
    let subject = Subject {
        uri: uri.clone(),
        version: project.buffer(uri)?.version,
        position: parameters.range.start,
    };
    let mut depths = Vec::new();
    if !call.is_in_definition {
        let has_levels = call.rungs.len() > 2;
        depths.extend(has_levels.then_some((Depth::OneLevel, "one level")));
        depths.push((Depth::Fully, "fully"));
    }
    let mut actions = Vec::new();
    for (depth, words) in depths {
        let mut action = CodeAction {
            title: format!("Expand `{}` {words}", call.name),
            kind: Some(CodeActionKind::RefactorInline),
            data: Some(json!([subject, depth])),
            ..CodeAction::default()
        };
        // An edit takes a run to check, and editors ask for actions at each move of the cursor.
        if !abilities.resolves_edits {
            match inline(project, &subject, depth) {
                Ok((edits, warning)) => {
                    action.edit = Some(edits.for_client(abilities));
                    action.title += warning.map_or("", |_| ", which changes the program");
                }
                Err(failure) if Inbox::has_mail() => return Err(failure),
                Err(_) => continue,
            }
        }
        actions.push(action);
    }
    let title = format!("Copy a link to this call of `{}`", call.name);
    actions.push(CodeAction {
        title: title.clone(),
        kind: Some(CodeActionKind::Refactor),
        command: Some(Command {
            title,
            command: COPY_LINK.to_owned(),
            arguments: Some(vec![json!(subject)]),
            ..Command::default()
        }),
        ..CodeAction::default()
    });
    Ok(actions)
}

/// Adds the edit to an action that expands a call.
pub fn resolve(
    project: &mut Project,
    mut action: CodeAction,
    abilities: Abilities,
) -> Result<CodeAction, Failure> {
    let data = action.data.clone().map(serde_json::from_value);
    if let Some(Ok((subject, depth))) = data
        && let Some((edits, warning)) = told_if_refused(inline(project, &subject, depth))?
    {
        action.edit = Some(edits.for_client(abilities));
        warning.map_or(Ok(()), |warning| tell(MessageType::Warning, warning))?;
    }
    Ok(action)
}

/// The edit, and how it changes the program if it does.
fn inline(
    project: &mut Project,
    subject: &Subject,
    depth: Depth,
) -> Result<(FileEdits, Option<String>), Failure> {
    let at = subject.place_in(project)?;
    let run = project.run(&subject.uri, Purpose::Calls)?;
    let inlined = run.session.ask(InlineCall {
        document: document(),
        at,
        depth,
    })?;
    let edits = FileEdits {
        uri: subject.uri.clone(),
        version: Some(subject.version),
        edits: vec![edit_of(&inlined.edit, &project.buffer(&subject.uri)?.lines)],
    };
    Ok((edits, inlined.warning))
}

/// Hands the client the link to a call, which is also the answer.
pub fn execute(
    project: &mut Project,
    parameters: ExecuteCommandParams,
    abilities: Abilities,
) -> Result<Option<Value>, Failure> {
    let argument = parameters.arguments.into_iter().flatten().next();
    let subject = argument.and_then(|argument| serde_json::from_value(argument).ok());
    let subject = subject.filter(|_| parameters.command == COPY_LINK);
    let subject = subject.ok_or_else(|| {
        Failure::Usage(format!(
            "the one command is {COPY_LINK}, with the argument that its action has"
        ))
    })?;
    let Some(url) = told_if_refused(link(project, &subject))? else {
        return Ok(None);
    };
    if abilities.copies {
        let parameters = json!({ "text": url });
        send(lsp_server::Notification::new(
            COPY_NOTIFICATION.to_owned(),
            parameters,
        ))?;
    } else {
        tell(MessageType::Info, url.clone())?;
    }
    Ok(Some(url.into()))
}

fn link(project: &mut Project, subject: &Subject) -> Result<String, Failure> {
    let at = subject.place_in(project)?;
    let mut run = project.start_run(&subject.uri, Purpose::Calls, Some(at))?;
    let reduction = run.session.ask(Reduce {
        document: document(),
        step: None,
        is_for_compiler: false,
    })?;
    let reduction = reduction.ok_or_else(|| Failure::Input("No macro is called here.".into()))?;
    let snippets = run.session.ask(Share {
        base: project.arguments.site.base.clone(),
        contents: reduction.work,
    })?;
    if let Some(warning) = snippets.link.warning {
        tell(MessageType::Warning, format!("Mind that {warning}."))?;
    }
    Ok(snippets.link.url)
}

impl Subject {
    fn place_in(&self, project: &mut Project) -> Result<At, Failure> {
        let buffer = project.buffer(&self.uri)?;
        if buffer.version != self.version {
            let reason = "The text has changed since that was offered. Choose it again.";
            return Err(Failure::Input(reason.into()));
        }
        Ok(buffer.at(self.position))
    }
}

/// Editors show a message, where they would only log a failed request.
fn told_if_refused<T>(outcome: Result<T, Failure>) -> Result<Option<T>, Failure> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(failure) if Inbox::has_mail() => Err(failure),
        Err(failure) => {
            tell(MessageType::Warning, failure.message())?;
            Ok(None)
        }
    }
}

fn tell(kind: MessageType, message: String) -> std::io::Result<()> {
    notify::<ShowMessageNotification>(ShowMessageParams { kind, message })
}
