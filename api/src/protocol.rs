//! The list of all requests, and how they travel as JSON.
//!
//! A message is a request's name and its fields. The reply is `{"Ok": …}` or `{"Err": …}`.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{
    Error, ErrorKind, Result, Workspace, documents, export, gather, inspect, lessons, notebook,
    problems, prose, recording, result, sharing, stepping, trees, work,
};

/// Something to ask a [`Workspace`].
pub trait Request: Serialize + DeserializeOwned + 'static {
    /// What it is called in a message.
    const NAME: &'static str;
    type Reply: Serialize + DeserializeOwned + 'static;

    /// Does the work. Clients call [`Workspace::ask`] instead.
    fn answer(self, workspace: &mut Workspace) -> Result<Self::Reply>;
}

/// Makes a function that answers the listed requests, and one that declares them for TypeScript.
macro_rules! requests {
    (fn $call:ident, $declare:ident: $($request:ty,)*) => {
        fn $call(workspace: &mut Workspace, name: &str, fields: &str) -> Option<Result<String>> {
            $(if name == <$request>::NAME {
                return Some(answer_json::<$request>(workspace, fields));
            })*
            None
        }

        #[cfg(test)]
        pub(crate) fn $declare(declarations: &mut crate::typescript::Declarations) {
            $(declarations.add_request::<$request>();)*
        }
    };
}

requests! {
    fn call_basic, declare_basic:
    documents::Open,
    documents::Supply,
    recording::Record,
    recording::Stop,
    stepping::SetFilter,
    stepping::Go,
    stepping::GetSteps,
    stepping::ListSteps,
    result::GetText,
    result::GetLines,
    result::GetProgram,
    result::TraceReports,
    inspect::GetFile,
    inspect::GetOrigin,
    inspect::GetCalls,
    inspect::GetProfile,
    inspect::GetMacros,
    inspect::GetHover,
    inspect::FindInvocation,
    sharing::MakeLink,
    sharing::OpenLink,
    sharing::Share,
    sharing::LinkToCompilerExplorer,
    export::ExportSteps,
    export::ExportCalls,
    export::ExportFlames,
}

// What the small build leaves out, so that the page's first load is short.
requests! {
    fn call_extra, declare_extra:
    stepping::Trace,
    problems::GetProblems,
    gather::Gather,
    result::GetOutline,
    trees::Explore,
    trees::ReadTree,
    trees::MatchTree,
    export::ExportTree,
    notebook::ParseNotebook,
    notebook::PrintNotebook,
    notebook::RunCell,
    notebook::ExportIpynb,
    prose::ReadProse,
    lessons::ReadLesson,
    lessons::Judge,
    work::ImportWork,
}

pub(crate) fn call_small(workspace: &mut Workspace, name: &str, fields: &str) -> Result<String> {
    call_basic(workspace, name, fields).unwrap_or_else(|| Err(Error::needs_full_build()))
}

pub(crate) fn call_full(workspace: &mut Workspace, name: &str, fields: &str) -> Result<String> {
    let unknown = || {
        Error::new(
            ErrorKind::Malformed,
            format!("No request is called “{name}”."),
        )
    };
    call_basic(workspace, name, fields)
        .or_else(|| call_extra(workspace, name, fields))
        .unwrap_or_else(|| Err(unknown()))
}

fn answer_json<R: Request>(workspace: &mut Workspace, fields: &str) -> Result<String> {
    let reply = workspace.ask(serde_json::from_str::<R>(fields)?)?;
    Ok(serde_json::to_string(&reply)?)
}

/// The message for a reply that is JSON already.
pub(crate) fn wrap(reply: Result<String>) -> String {
    match reply {
        Ok(json) => format!("{{\"Ok\":{json}}}"),
        // An error is an enum and a string, which always have a JSON form.
        Err(error) => serde_json::to_string(&Err::<(), Error>(error)).unwrap_or_default(),
    }
}
