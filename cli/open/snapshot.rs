//! The project as it was on disk at one moment.

use std::path::PathBuf;
use std::rc::Rc;

use macrolens_api::disk_project::{DiskProject, GetCallsAt};
use macrolens_api::documents::Open;
use macrolens_api::gather::STANDARD_INPUT;
use macrolens_api::recording::Record;
use macrolens_api::result::{GetText, TextLayout};
use macrolens_core::project::{File, Project};
use macrolens_core::source::{decode, encode};
use macrolens_core::work::Work;

use super::disk_run::DiskRun;
use super::watch::Look;
use crate::Failure;
use crate::plan::Plan;
use crate::session::{Session, document};

/// The name in the workspace of the document that the page will have.
const PAGES_DOCUMENT: &str = "page";

pub struct Snapshot {
    pub project: DiskProject,
    run: DiskRun,
    /// The text of the file that has the wanted line.
    watched_text: Option<Rc<str>>,
}

impl Snapshot {
    pub fn first(plan: &Plan) -> Result<Snapshot, Failure> {
        if plan.main == STANDARD_INPUT {
            return Err(Failure::Usage("`open` needs a file on disk".into()));
        }
        plan.disk()?;
        let mut snapshot = Snapshot {
            project: DiskProject::default(),
            run: DiskRun::new(plan)?,
            watched_text: None,
        };
        snapshot.describe_run(plan)?;
        Ok(snapshot)
    }

    pub fn looks(&self) -> &[Look] {
        &self.run.looks
    }

    /// Takes it again, and moves the plan's line along with its text. While the main file is gone,
    /// as when an editor is saving it, the files stay as they were.
    pub fn renew(&mut self, plan: &mut Plan) {
        if let (Some(at), Some(old)) = (&mut plan.at, &self.watched_text)
            && let Some(path) = self.watched_path(&at.file)
            && let Ok(new) = std::fs::read(path)
        {
            at.line = moved_line(old, &decode(&new), at.line);
        }
        let renewed = self.run.renew(plan).and_then(|()| self.describe_run(plan));
        if renewed.is_err() {
            self.project.warnings = vec![format!("“{}” can no longer be read.", plan.main)];
        }
        self.project.revision += 1;
    }

    fn watched_path(&self, name: &str) -> Option<PathBuf> {
        let mut paths = self.looks().iter().map(|look| &look.path);
        let found = paths.find(|path| path.ends_with(name) && path.is_file());
        Some(PathBuf::from(name))
            .filter(|path| path.is_absolute())
            .or(found.cloned())
    }

    /// Makes the project that of the run.
    fn describe_run(&mut self, plan: &Plan) -> Result<(), Failure> {
        let files = self.run.files();
        if files.first().is_none_or(|main| main.name != plan.main) {
            return Err(Failure::Usage(format!("cannot read `{}`", plan.main)));
        }
        let calls = self.run.session.ask(GetCallsAt {
            document: document(),
        })?;
        let mut at = plan.at.clone();
        self.watched_text = None;
        // The page knows a file only by the name under which the run opened it.
        if let Some(at) = &mut at
            && let Some(path) = self.watched_path(&at.file)
            && let Some(File { name, text }) = self.run.file_at(&path)
        {
            at.file = name;
            self.watched_text = Some(text);
        }
        let project = Project {
            files,
            settings: plan.settings.clone(),
        };
        self.project = DiskProject {
            revision: self.project.revision,
            work: Work::new(project.into(), plan.surroundings()),
            flags: plan.flags.clone(),
            aliases: self.run.aliases.clone(),
            at,
            calls,
            base: self.project.base.take(),
            ..DiskProject::default()
        };
        self.check()
    }

    /// The page has only texts, which cannot stand for all that `#embed` may read.
    fn check(&mut self) -> Result<(), Failure> {
        let session = &mut self.run.session;
        let work = &self.project.work;
        let mut open = Open::new(PAGES_DOCUMENT, &work.document.project);
        open.surroundings = work.surroundings.clone();
        self.project.configure(&mut open);
        session.ask(open)?;
        // Only a recorded run can go on after the next edit.
        session.ask(Record {
            document: PAGES_DOCUMENT.to_owned(),
        })?;
        let has_clock = || {
            work.document
                .project
                .files
                .iter()
                .any(|file| file.text.contains("__TIME"))
        };
        let result = result_of(session, &document())?;
        if result_of(session, PAGES_DOCUMENT)? != decode(&encode(&result)) && !has_clock() {
            let warning = "The result here differs from the compiler's, perhaps since a file is not \
                           text. `macrolens expand` gives the exact one.";
            self.project.warnings.push(warning.to_owned());
        }
        Ok(())
    }
}

fn result_of(session: &mut Session, document: &str) -> Result<String, Failure> {
    session.ask(GetText {
        document: document.to_owned(),
        layout: TextLayout::Raw,
    })
}

/// Where a line of `old` is in `new`, or its old number if it has changed.
fn moved_line(old: &str, new: &str, line: u32) -> u32 {
    let old: Vec<&str> = old.lines().collect();
    let new: Vec<&str> = new.lines().collect();
    let index = line as usize - 1;
    let same_start = old
        .iter()
        .zip(&new)
        .take_while(|(old, new)| old == new)
        .count();
    if index < same_start || index >= old.len() {
        return line;
    }
    // Of several that read the same, take the one as far from the end as it was.
    let expected = (index + new.len()).saturating_sub(old.len());
    let twins = (same_start..new.len()).filter(|&other| new[other] == old[index]);
    twins
        .min_by_key(|other| other.abs_diff(expected))
        .map_or(line, |other| other as u32 + 1)
}
