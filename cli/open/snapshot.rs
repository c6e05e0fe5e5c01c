//! The project as it was on disk at one moment.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::rc::Rc;

use macrolens_api::disk_project::{DiskProject, GetCallsAt};
use macrolens_api::documents::Open;
use macrolens_api::gather::STANDARD_INPUT;
use macrolens_api::result::{GetText, TextLayout};
use macrolens_core::environment::Shown;
use macrolens_core::project::{File, Project};
use macrolens_core::source::{Files, decode, encode, normalize_path};
use macrolens_core::work::Work;
use macrolens_toolchain::disk::{Disk, Stamp, Visit};

use crate::Failure;
use crate::plan::Plan;
use crate::session::{Session, document};

pub struct Snapshot {
    pub project: DiskProject,
    /// Each file that the run read or missed, and how it was then.
    stamps: Vec<(PathBuf, Stamp)>,
    /// The text of the file that has the wanted line.
    watched_text: Option<Rc<str>>,
}

impl Snapshot {
    pub fn first(plan: &Plan) -> Result<Snapshot, Failure> {
        if plan.main == STANDARD_INPUT {
            return Err(Failure::Usage("`open` needs a file on disk".into()));
        }
        plan.disk()?;
        Snapshot::take(plan)
    }

    pub fn is_outdated(&self) -> bool {
        self.stamps
            .iter()
            .any(|(path, stamp)| Stamp::of(path) != *stamp)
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
        let revision = self.project.revision + 1;
        let base = self.project.base.take();
        match Snapshot::take(plan) {
            Ok(snapshot) => *self = snapshot,
            Err(_) => {
                self.project.warnings = vec![format!("“{}” can no longer be read.", plan.main)];
                self.stamps
                    .iter_mut()
                    .for_each(|(path, stamp)| *stamp = Stamp::of(path));
            }
        }
        self.project.revision = revision;
        self.project.base = base;
    }

    fn watched_path(&self, name: &str) -> Option<PathBuf> {
        let mut paths = self.stamps.iter().map(|(path, _)| path);
        let found = paths.find(|path| path.ends_with(name) && path.is_file());
        Some(PathBuf::from(name))
            .filter(|path| path.is_absolute())
            .or(found.cloned())
    }

    fn take(plan: &Plan) -> Result<Snapshot, Failure> {
        let disk = Rc::new(Disk::at(plan.folder()).remembering());
        let open = Open {
            shown: Some(Shown::UsersFiles),
            ..plan.opening()
        };
        let mut session = Session::on(disk.clone(), plan, open)?;
        let result = result_of(&mut session)?;
        let calls = session.ask(GetCallsAt {
            document: document(),
        })?;
        let visits = disk.take_visits();
        let files = files_of(&visits);
        if files.first().is_none_or(|main| main.name != plan.main) {
            return Err(Failure::Usage(format!("cannot read `{}`", plan.main)));
        }
        let mut snapshot = Snapshot {
            project: DiskProject::default(),
            stamps: visits
                .into_iter()
                .map(|visit| (visit.path, visit.stamp))
                .collect(),
            watched_text: None,
        };
        let identities = files
            .iter()
            .map(|file| (normalize_path(&file.name), disk.identity(&file.name)));
        let identities: Vec<_> = identities.collect();
        let mut at = plan.at.clone();
        if let Some(at) = &mut at {
            // The page knows a file only by the name under which the run opened it.
            let identity = snapshot
                .watched_path(&at.file)
                .map(|path| disk.identity(&path.to_string_lossy()));
            if let Some(index) = identities
                .iter()
                .position(|(_, known)| Some(known) == identity.as_ref())
            {
                at.file.clone_from(&files[index].name);
                snapshot.watched_text = Some(files[index].text.clone());
            }
        }
        let project = Project {
            files,
            settings: plan.settings.clone(),
        };
        snapshot.project = DiskProject {
            revision: 0,
            work: Work::new(project.into(), plan.surroundings()),
            flags: plan.flags.clone(),
            aliases: aliases(&identities),
            at,
            calls,
            base: None,
            warnings: Vec::new(),
        };
        snapshot.check(&mut session, &result)?;
        Ok(snapshot)
    }

    /// The page has only texts, which cannot stand for all that `#embed` may read.
    fn check(&mut self, session: &mut Session, result: &str) -> Result<(), Failure> {
        let work = &self.project.work;
        let mut open = Open::new(&document(), &work.document.project);
        open.surroundings = work.surroundings.clone();
        self.project.configure(&mut open);
        session.ask(open)?;
        let has_clock = || {
            work.document
                .project
                .files
                .iter()
                .any(|file| file.text.contains("__TIME"))
        };
        if result_of(session)? != decode(&encode(result)) && !has_clock() {
            let warning = "The result here differs from the compiler's, perhaps since a file is not \
                           text. `macrolens expand` gives the exact one.";
            self.project.warnings.push(warning.to_owned());
        }
        Ok(())
    }
}

fn result_of(session: &mut Session) -> Result<String, Failure> {
    session.ask(GetText {
        document: document(),
        layout: TextLayout::Raw,
    })
}

/// Each file once, in the order in which they were read.
fn files_of(visits: &[Visit]) -> Vec<File> {
    let mut names = BTreeSet::new();
    let file = |visit: &Visit| {
        let text = decode(visit.bytes.as_ref()?).into();
        let name = visit.name.clone();
        names
            .insert(normalize_path(&name))
            .then_some(File { name, text })
    };
    visits.iter().filter_map(file).collect()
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

/// Each path to a file that an earlier path leads to, with that one. The page gets no identities,
/// since saving a file can change its own.
fn aliases(identities: &[(String, String)]) -> Vec<(String, String)> {
    let mut first_paths = HashMap::new();
    let mut aliases = Vec::new();
    for (path, identity) in identities {
        let first = *first_paths.entry(identity).or_insert(path);
        if first != path {
            aliases.push((path.clone(), first.clone()));
        }
    }
    aliases
}
