//! A file's findings, as the editor shows them.

use std::collections::HashMap;
use std::io;
use std::rc::Rc;

use gen_lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location,
    PublishDiagnosticsNotification, PublishDiagnosticsParams, Range, Uri,
};
use macrolens_api::findings::GetFindings;
use macrolens_api::inspect::GetFile;
use macrolens_api::problems::Problem;
use macrolens_core::diagnostic::{Report, Severity};
use macrolens_core::options::Language;
use macrolens_core::source::Place;
use url::Url;

use super::actions::{FileEdits, Fix};
use super::buffers::{edit_of, range_of};
use super::notify;
use super::project::{Project, Purpose, Run};
use crate::Failure;
use crate::check::worth_reporting;
use crate::editors::lines::Lines;
use crate::editors::path_for_editor;
use crate::editors::wire::Inbox;
use crate::session::document;

/// A chain through a library can have hundreds of links.
const MOST_RELATED: usize = 12;

/// What the check of one text has found.
#[derive(Default)]
pub struct Checked {
    pub diagnostics: Vec<Diagnostic>,
    pub fixes: Vec<Fix>,
}

/// Checks a file and tells the editor, unless a message interrupts that.
pub fn check(project: &mut Project, uri: &Uri) -> io::Result<()> {
    let checked = match find(project, uri) {
        Ok(checked) => checked,
        Err(_) if Inbox::has_mail() => return Ok(()),
        Err(failure) => {
            let message = format!("this file is not checked: {}", failure.message());
            let problem = Report::new(Severity::Warning, message).into();
            Checked {
                diagnostics: vec![diagnostic(&problem, Range::default())],
                fixes: Vec::new(),
            }
        }
    };
    let Ok(buffer) = project.buffer(uri) else {
        return Ok(());
    };
    let diagnostics = buffer.checked.insert(checked).diagnostics.clone();
    let version = Some(buffer.version);
    let published = PublishDiagnosticsParams::new(uri.clone(), version, diagnostics);
    notify::<PublishDiagnosticsNotification>(published)
}

pub fn withdraw(uri: Uri) -> io::Result<()> {
    notify::<PublishDiagnosticsNotification>(PublishDiagnosticsParams::new(uri, None, Vec::new()))
}

fn find(project: &mut Project, uri: &Uri) -> Result<Checked, Failure> {
    // Most MetaC needs its C to be run, which opening a file must not do.
    if project.language(uri)? == Language::Metac {
        return Ok(Checked::default());
    }
    let allowed = &project.arguments.allowed;
    let run = project.run(uri, Purpose::Findings)?;
    let found = run.session.ask(GetFindings {
        document: document(),
    })?;
    let problems = worth_reporting(&run.plan, found.problems, allowed);
    let reads = run.files.reads.borrow().clone();
    let mut placer = Placer {
        run,
        uri,
        files: HashMap::new(),
    };
    let mut checked = Checked::default();
    for problem in &problems {
        if let Some(diagnostic) = placer.place(problem) {
            checked.fixes.extend(placer.fix(problem, &diagnostic));
            checked.diagnostics.push(diagnostic);
        }
    }
    project.buffer(uri)?.reads = reads;
    Ok(checked)
}

fn diagnostic(problem: &Problem, range: Range) -> Diagnostic {
    let report = &problem.report;
    let hints = report.hints.iter().map(|hint| format!("\nhelp: {hint}"));
    Diagnostic {
        range,
        severity: Some(match report.severity {
            Severity::Error => DiagnosticSeverity::Error,
            Severity::Warning => DiagnosticSeverity::Warning,
            Severity::Note => DiagnosticSeverity::Information,
        }),
        code: problem.code.map(|code| code.name().to_owned().into()),
        source: Some("macrolens".to_owned()),
        message: (report.message.clone() + &hints.collect::<String>()).into(),
        ..Diagnostic::default()
    }
}

/// A file of the run as the editor knows it.
#[derive(Clone)]
struct KnownFile {
    uri: Uri,
    /// `None` if it is not open.
    version: Option<i32>,
    lines: Rc<Lines>,
}

/// Turns a run's places into the editor's.
struct Placer<'r> {
    run: &'r mut Run,
    /// The file that is being checked.
    uri: &'r Uri,
    /// By the run's name for each. A built-in one has none.
    files: HashMap<String, Option<KnownFile>>,
}

impl Placer<'_> {
    /// Gives `None` for a finding that is all about some header, whose own check will have it.
    fn place(&mut self, problem: &Problem) -> Option<Diagnostic> {
        let report = &problem.report;
        let own = self.locate(&report.place, &report.message);
        let chain = report.chain.iter();
        let mut related: Vec<_> = chain
            .filter_map(|link| self.locate(&link.place, &link.message))
            .collect();
        let mut places = own.iter().chain(&related).map(|it| &it.location);
        let here = places.find(|location| location.uri == *self.uri).cloned();
        if here.is_none() && report.severity == Severity::Warning {
            return None;
        }
        let range = here.as_ref().map(|location| location.range);
        let mut diagnostic = diagnostic(problem, range.unwrap_or_default());
        if let Some(own) = own.filter(|own| Some(&own.location) != here.as_ref()) {
            related.insert(0, own);
        }
        related.truncate(MOST_RELATED);
        diagnostic.related_information = (!related.is_empty()).then_some(related);
        Some(diagnostic)
    }

    fn locate(
        &mut self,
        place: &Option<Place>,
        message: &str,
    ) -> Option<DiagnosticRelatedInformation> {
        let place = place.as_ref()?;
        let file = self.file(&place.file)?;
        let location = Location::new(file.uri, range_of(place, &file.lines));
        Some(DiagnosticRelatedInformation::new(location, message.into()))
    }

    fn fix(&mut self, problem: &Problem, diagnostic: &Diagnostic) -> Option<Fix> {
        let fix = problem.fix.as_ref()?;
        let file = self.file(fix.file())?;
        let edits = fix.edits.iter().map(|edit| edit_of(edit, &file.lines));
        Some(Fix {
            title: fix.title.clone(),
            diagnostic: diagnostic.clone(),
            edits: FileEdits {
                edits: edits.collect(),
                uri: file.uri,
                version: file.version,
            },
        })
    }

    fn file(&mut self, name: &str) -> Option<KnownFile> {
        if !self.files.contains_key(name) {
            let file = self.find_file(name);
            self.files.insert(name.to_owned(), file);
        }
        self.files[name].clone()
    }

    fn find_file(&mut self, name: &str) -> Option<KnownFile> {
        if let Some(open) = self.run.files.open_file(name) {
            return Some(KnownFile {
                uri: open.uri.clone(),
                version: Some(open.version),
                lines: open.lines.clone(),
            });
        }
        let path = path_for_editor(&self.run.files.path(name))?;
        let text = self.run.session.ask(GetFile {
            document: document(),
            name: name.to_owned(),
        });
        Some(KnownFile {
            uri: Url::from_file_path(path).ok()?.as_str().into(),
            version: None,
            lines: Rc::new(Lines::new(text.ok()??)),
        })
    }
}
