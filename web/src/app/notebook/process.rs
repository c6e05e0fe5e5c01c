//! The notebook's MetaC process, from one restart to the next: in the worker, or in a kernel of the
//! compile service once that is chosen.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use macrolens_api::ErrorKind;
use macrolens_api::documents::{Open, Task};
use macrolens_api::kernel::{self, FAULT, Outcome, Request, Submission};
use macrolens_api::notebook::{CellInput, CellOutcome, RunCell};
use macrolens_core::project::Project;
use yew::Callback;

use crate::engine::{Engine, Group};
use crate::page::Failure;
use crate::service::Endpoint;
use crate::service::kernel::{Activity, Kernel};

/// The name in the worker of the document whose files and limits cells use.
const DOCUMENT: &str = "notebook";
/// The functions with which a cell reads a file.
const FILE_READERS: [&str; 3] = ["load", "file_expressions", "mcexpand"];

/// A cell that has run, whether or not it succeeded.
#[derive(Clone)]
pub struct RanCell {
    pub source: Rc<str>,
    /// Which run since the restart it was, from 1.
    pub number: u32,
    pub outcome: CellOutcome,
    /// What shows its steps.
    pub steps: Task,
}

#[derive(Clone)]
pub struct Process(Rc<Shared>);

struct Shared {
    engine: Engine,
    /// Hears that a kernel has ended by itself.
    on_loss: Callback<Process>,
    /// The cells that made its state.
    history: RefCell<Vec<Rc<str>>>,
    runs: Cell<u32>,
    kernel: RefCell<Option<Kernel>>,
    is_ended: Cell<bool>,
}

impl PartialEq for Process {
    fn eq(&self, other: &Process) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Process {
    pub fn new(engine: Engine, on_loss: Callback<Process>) -> Process {
        Process(Rc::new(Shared {
            engine,
            on_loss,
            history: RefCell::default(),
            runs: Cell::new(0),
            kernel: RefCell::default(),
            is_ended: Cell::new(false),
        }))
    }

    pub fn has_history(&self) -> bool {
        !self.0.history.borrow().is_empty()
    }

    pub async fn run(
        &self,
        source: Rc<str>,
        project: &Project,
        endpoint: Option<Endpoint>,
        on_activity: Callback<Activity>,
    ) -> Result<RanCell, Failure> {
        let number = self.0.runs.get() + 1;
        let (outcome, steps) = match endpoint {
            Some(endpoint) => {
                let kernel = self.prepare(endpoint, project).await?;
                let submission = submission(&source, format!("run {number}"), project);
                let outcome = kernel.run(submission, on_activity).await.ok_or_else(lost)?;
                from_kernel(outcome, &source)
            }
            None => self.run_here(&source, project).await?,
        };
        self.0.runs.set(number);
        if !outcome.is_undone {
            self.0.history.borrow_mut().push(source.clone());
        }
        Ok(RanCell {
            source,
            number,
            outcome,
            steps,
        })
    }

    async fn run_here(
        &self,
        source: &Rc<str>,
        project: &Project,
    ) -> Result<(CellOutcome, Task), Failure> {
        self.close_kernel();
        let cell = CellInput {
            earlier: self.0.history.borrow().clone(),
            text: source.clone(),
        };
        let request = RunCell {
            document: DOCUMENT.into(),
            cell,
        };
        let open = Open::new(DOCUMENT, project);
        match self.0.engine.ask_about(Group::Cell, &open, &request).await {
            Ok(outcome) => Ok((outcome, Task::Cell(request.cell))),
            // Its steps went with the worker, and making them again would never end.
            Err(error) if error.kind == ErrorKind::Cancelled => {
                Ok(from_kernel(interrupted(), source))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// A kernel in the state that the history leads to.
    pub async fn prepare(&self, endpoint: Endpoint, project: &Project) -> Result<Kernel, Failure> {
        let known = self.0.kernel.borrow().clone();
        if let Some(kernel) =
            known.filter(|kernel| !kernel.is_closed() && *kernel.endpoint() == endpoint)
        {
            return Ok(kernel);
        }
        self.close_kernel();
        let process = self.clone();
        let kernel =
            Kernel::start(endpoint, self.0.on_loss.reform(move |()| process.clone())).await?;
        self.0.kernel.replace(Some(kernel.clone()));
        if self.0.is_ended.get() {
            self.close_kernel();
        }
        let resumer = kernel.clone();
        let go_on = Callback::from(move |activity| {
            if let Activity::Paused(_) = activity {
                resumer.signal(Request::Continue);
            }
        });
        let history = self.0.history.borrow().clone();
        for (number, text) in (1..).zip(history) {
            let submission = submission(&text, format!("replayed cell {number}"), project);
            kernel
                .run(submission, go_on.clone())
                .await
                .ok_or_else(lost)?;
        }
        Ok(kernel)
    }

    pub fn signal(&self, signal: Request) {
        if matches!(signal, Request::Interrupt) {
            self.0.engine.cancel(Group::Cell);
        }
        if let Some(kernel) = &*self.0.kernel.borrow() {
            kernel.signal(signal);
        }
    }

    pub fn end(&self) {
        self.0.is_ended.set(true);
        self.0.engine.cancel(Group::Cell);
        self.close_kernel();
    }

    fn close_kernel(&self) {
        if let Some(kernel) = self.0.kernel.take() {
            kernel.close();
        }
    }
}

/// `name` is what messages call the cell later on.
fn submission(input: &str, name: String, project: &Project) -> Submission {
    let mut words = input.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    // A project's files leave the browser only for a cell that may read them.
    let reads_files = words.any(|word| FILE_READERS.contains(&word));
    let files = project
        .files
        .iter()
        .filter(|file| reads_files && file.name.ends_with(".mc"));
    let files = files.map(|file| kernel::File {
        name: file.name.clone(),
        text: file.text.to_string(),
    });
    Submission {
        input: input.to_owned(),
        name,
        files: files.collect(),
        steps: true,
        pauses: true,
        ..Submission::default()
    }
}

fn from_kernel(outcome: Outcome, source: &Rc<str>) -> (CellOutcome, Task) {
    let steps = Task::RemoteCell {
        text: source.clone(),
        steps: Rc::new(outcome.steps),
    };
    let outcome = CellOutcome {
        // The text of a failure is its reports, which a notebook draws itself.
        text: if outcome.ok {
            outcome.text
        } else {
            outcome.output
        },
        label: outcome.label,
        reports: outcome.reports,
        is_undone: outcome.is_undone,
    };
    (outcome, steps)
}

/// What a kernel says of an interrupted cell.
fn interrupted() -> Outcome {
    let mut outcome = Outcome::failed(FAULT, "interrupted");
    let hint = "definitions and data are as they were before this cell";
    outcome.reports[0].hints.push(hint.into());
    Outcome {
        is_undone: true,
        ..outcome
    }
}

fn lost() -> Failure {
    Failure("The kernel ended before the cell did.".into())
}
