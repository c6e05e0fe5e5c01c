//! The list of all requests. A message is a request's name and its encoded fields.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::encoding::Encoding;
use crate::{
    Error, ErrorKind, Result, Workspace, console, cursor, disk_project, documents, export,
    findings, fixes, gather, inline, inspect, lessons, notebook, problems, prose, recording,
    reduce, result, sharing, stepping, trees, work,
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
        fn $call<E: Encoding>(
            workspace: &mut Workspace,
            name: &str,
            fields: &[u8],
        ) -> Option<Result<Vec<u8>>> {
            $(if name == <$request>::NAME {
                return Some(answer::<E, $request>(workspace, fields));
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
    sharing::OpenLink,
}

// What the small build leaves out, so that the page's first load is short.
requests! {
    fn call_extra, declare_extra:
    stepping::Trace,
    problems::GetProblems,
    result::TakeText,
    result::TraceCompilerOutput,
    result::GetResultOfLine,
    findings::GetFindings,
    findings::GetTextForCompiler,
    findings::Explain,
    findings::GetLadder,
    cursor::GetCallAt,
    inline::InlineCall,
    console::ExpandAtStep,
    console::GetArguments,
    console::GetFileNames,
    fixes::ApplyFix,
    gather::Gather,
    reduce::Reduce,
    disk_project::GetCallsAt,
    result::GetOutline,
    trees::Explore,
    trees::ReadTree,
    trees::MatchTree,
    sharing::MakeLink,
    sharing::Share,
    sharing::LinkToCompilerExplorer,
    export::ExportSteps,
    export::ExportCalls,
    export::ExportFlames,
    export::ExportTree,
    notebook::ParseNotebook,
    notebook::PrintNotebook,
    notebook::CheckCell,
    notebook::RunCell,
    notebook::ExportIpynb,
    prose::ReadProse,
    lessons::ReadLesson,
    lessons::Judge,
    work::ImportWork,
}

impl Workspace {
    /// Answers any request that has come as a message.
    pub fn call<E: Encoding>(&mut self, name: &str, fields: &[u8]) -> Result<Vec<u8>> {
        let unknown = || {
            Error::new(
                ErrorKind::Malformed,
                format!("No request is called “{name}”."),
            )
        };
        call_basic::<E>(self, name, fields)
            .or_else(|| call_extra::<E>(self, name, fields))
            .unwrap_or_else(|| Err(unknown()))
    }

    /// The same for the small build, which so links only what the stepper needs.
    pub fn call_basic<E: Encoding>(&mut self, name: &str, fields: &[u8]) -> Result<Vec<u8>> {
        call_basic::<E>(self, name, fields).unwrap_or_else(|| Err(Error::needs_full_build()))
    }
}

fn answer<E: Encoding, R: Request>(workspace: &mut Workspace, fields: &[u8]) -> Result<Vec<u8>> {
    E::encode(&workspace.ask(E::decode::<R>(fields)?)?)
}
