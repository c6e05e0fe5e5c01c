//! The run on the real disk, and which files it has looked for. After a save it goes on from
//! before the first change.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::rc::Rc;

use macrolens_api::documents::Open;
use macrolens_api::recording::Record;
use macrolens_core::environment::Shown;
use macrolens_core::project::File;
use macrolens_core::source::{Files, decode, normalize_path};
use macrolens_toolchain::disk::Visit;

use super::steady_disk::SteadyDisk;
use super::watch::Look;
use crate::Failure;
use crate::plan::Plan;
use crate::session::{Session, document};

pub struct DiskRun {
    pub session: Session,
    disk: Rc<SteadyDisk>,
    /// One for each name. The files that were found are in the order in which they were read.
    pub looks: Vec<Look>,
    /// Each path to a file that an earlier path leads to, with that one. The page gets no
    /// identities, since saving a file can change its own.
    pub aliases: Vec<(String, String)>,
}

impl DiskRun {
    pub fn new(plan: &Plan) -> Result<DiskRun, Failure> {
        let disk = Rc::new(SteadyDisk::at(plan.folder()));
        let mut run = DiskRun {
            session: Session::on(disk.clone(), plan, opening(plan))?,
            disk,
            looks: Vec::new(),
            aliases: Vec::new(),
        };
        run.finish()?;
        Ok(run)
    }

    /// Makes it the run of the files as they are now.
    pub fn renew(&mut self, plan: &Plan) -> Result<(), Failure> {
        let changed: Vec<&Look> = self
            .looks
            .iter()
            .filter(|look| look.is_outdated())
            .collect();
        let are_only_edits = changed.iter().all(|look| look.text.is_some());
        let changed: Vec<String> = changed.iter().map(|look| look.name.clone()).collect();
        if !are_only_edits || self.find_aliases() != self.aliases {
            *self = DiskRun::new(plan)?;
            return Ok(());
        }
        self.disk = Rc::new(self.disk.renewed(plan.folder()));
        let kept = self
            .session
            .reopen(opening(plan), self.disk.clone(), &changed)?;
        // To find where to go on from, it has read the changed files.
        for visit in self.disk.real().take_visits() {
            if let Some(look) = self.looks.iter_mut().find(|look| look.name == visit.name) {
                *look = look_of(visit);
            }
        }
        self.keep_looks_for(&kept);
        self.finish()
    }

    /// Forgets the files of the part of the run that has been undone. It is not known which misses
    /// were in that part, and to watch for a few files too many does no harm.
    fn keep_looks_for(&mut self, kept: &[String]) {
        let kept: HashSet<&String> = kept.iter().collect();
        self.looks.retain(|look| match look.text {
            Some(_) => kept.contains(&look.name),
            None => !kept.is_empty(),
        });
    }

    fn finish(&mut self) -> Result<(), Failure> {
        // A session's stopwatch stands still, so one slice is the whole run.
        self.session.ask(Record {
            document: document(),
        })?;
        self.note_visits();
        self.aliases = self.find_aliases();
        Ok(())
    }

    /// Adds the names that are new. The first look at a file is the one that the run goes by.
    fn note_visits(&mut self) {
        let mut names: HashSet<String> = self.looks.iter().map(|look| look.name.clone()).collect();
        let visits = self.disk.real().take_visits().into_iter();
        let firsts = visits.filter(|visit| names.insert(visit.name.clone()));
        self.looks.extend(firsts.map(look_of));
    }

    /// Each file once, in the order in which they were read.
    pub fn files(&self) -> Vec<File> {
        let mut paths = HashSet::new();
        let files = self.looks.iter().filter_map(|look| {
            Some(File {
                text: look.text.clone()?,
                name: look.name.clone(),
            })
        });
        files
            .filter(|file| paths.insert(normalize_path(&file.name)))
            .collect()
    }

    /// The first of those that `path` leads to.
    pub fn file_at(&self, path: &Path) -> Option<File> {
        let identity = self.disk.identity(&path.to_string_lossy());
        let mut files = self.files().into_iter();
        files.find(|file| self.disk.identity(&file.name) == identity)
    }

    fn find_aliases(&self) -> Vec<(String, String)> {
        let mut first_paths = HashMap::new();
        let mut aliases = Vec::new();
        for file in self.files() {
            let path = normalize_path(&file.name);
            let identity = self.disk.real().identity(&file.name);
            let first = first_paths.entry(identity).or_insert_with(|| path.clone());
            if *first != path {
                aliases.push((path, first.clone()));
            }
        }
        aliases
    }
}

fn opening(plan: &Plan) -> Open {
    Open {
        shown: Some(Shown::UsersFiles),
        ..plan.opening()
    }
}

fn look_of(visit: Visit) -> Look {
    Look {
        text: visit.bytes.map(|bytes| decode(&bytes).into()),
        name: visit.name,
        path: visit.path,
        stamp: visit.stamp,
    }
}
