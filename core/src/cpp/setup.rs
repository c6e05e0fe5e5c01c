//! What is fixed for a whole run.

use std::rc::Rc;

use super::host::Host;
use super::search::BUILT_IN_FOLDER;
use super::watch::Target;
use crate::dialect::{Dialect, Feature};
use crate::environment::{Compiler, Environment, Family};
use crate::options::Options;
use crate::source::Files;

pub(crate) struct Setup {
    pub options: Options,
    pub(super) environment: Environment,
    pub(super) files: Rc<dyn Files>,
    pub(super) host: Host,
    pub(super) dialect: Dialect,
    pub(super) is_clang: bool,
    /// Where headers are looked for, in order.
    pub(super) folders: Vec<Folder>,
    /// The index of the first of those in which `<name>` is looked for.
    pub(super) first_angled_folder: usize,
    /// The line whose calls are wanted.
    pub(super) target: Option<Target>,
    /// The step after which the run is to end early.
    pub(super) last_step: Option<u64>,
}

pub(super) struct Folder {
    pub path: String,
    pub is_system: bool,
}

impl Setup {
    pub(super) fn new(
        files: Rc<dyn Files>,
        options: Options,
        mut environment: Environment,
        host: Host,
    ) -> Setup {
        environment.is_version_1 &= options.standard.is_in_version_1();
        let compiler = environment.compiler.as_deref();
        let quoted = compiler.map_or(&[][..], |compiler| &compiler.quote_folders);
        let built_in = Vec::from_iter((!options.plain).then(|| BUILT_IN_FOLDER.to_owned()));
        let own = [quoted, &options.include_folders].map(|paths| (paths, false));
        let system = [
            &options.system_folders,
            &built_in,
            &environment.last_folders,
        ];
        let mut folders = Vec::new();
        for (paths, is_system) in own
            .into_iter()
            .chain(system.map(|paths| (&paths[..], true)))
        {
            folders.extend(paths.iter().map(|path| Folder {
                path: path.clone(),
                is_system,
            }));
        }
        Setup {
            dialect: match compiler {
                Some(compiler) => compiler.features.iter().copied().collect(),
                None => Dialect::of(options.standard),
            },
            is_clang: compiler.is_some_and(|compiler| compiler.family == Family::Clang),
            first_angled_folder: quoted.len(),
            target: environment.at.clone().map(|at| Target::new(at, &*files)),
            last_step: None,
            folders,
            options,
            environment,
            files,
            host,
        }
    }

    /// The real compiler that the run stands in for.
    pub(super) fn compiler(&self) -> Option<&Compiler> {
        self.environment.compiler.as_deref()
    }

    #[inline(always)]
    pub(super) fn has(&self, feature: Feature) -> bool {
        self.dialect.has(feature)
    }
}
