//! Gives any bytes to one of our parsers. The fuzzer and the tests of its findings share this.

use std::rc::Rc;

use macrolens_core::debugger::{Profile, Provenance, StepView};
use macrolens_core::limits::{Limit, Limits};
use macrolens_core::metac::{is_complete, notebook};
use macrolens_core::options::{Language, MetacTask, Options};
use macrolens_core::project::Project;
use macrolens_core::source::{MemoryFiles, decode};
use macrolens_core::syntax::{Folding, outline};
use macrolens_core::trace::{Detail, Filter, Recording};
use macrolens_core::{compilable, link};

/// The first byte picks the parser. `@@` parts the text from a second one, where that is wanted.
pub fn feed(input: &[u8]) {
    let Some((&choice, bytes)) = input.split_first() else { return };
    let text = decode(bytes);
    let (first, second) = text.split_once("@@").unwrap_or((&text, ""));
    let mut options = Options::default();
    Limit::ALL.into_iter().for_each(|limit| options.limits.set(limit, 5000));
    options.limits.set(Limit::Bytes, 200_000);
    match choice {
        b'c' => {}
        b'l' => options.language = Language::Macrolop,
        b'm' => options.language = Language::Metac,
        b't' => (options.language, options.metac) = (Language::Metac, MetacTask::Translate),
        b'e' => {
            (options.language, options.metac) =
                (Language::Metac, MetacTask::Explore { pattern: second.into(), template: first.into() })
        }
        b's' => options.language = Language::Syntax,
        b'o' => {
            let mut project = Project::new(Language::Syntax, first);
            project.settings.limits.push((Limit::Tokens, 5000));
            return drop(outline(&project, &Folding { is_folded: true, exceptions: vec![1, 2] }, 100));
        }
        b'n' => return assert_eq!((is_complete(&text), notebook::print(&notebook::parse(&text))).1, text),
        b'k' => return drop(link::parse(&text, &Limits::default())),
        _ => return,
    }
    let mut files = MemoryFiles::default();
    files.insert("main", first);
    files.insert("other", second);
    let mut recording = Recording::new(
        macrolens_core::start("main", Rc::new(files), options),
        &Filter { details: true, ..Filter::default() },
    );
    while !recording.record(1 << 20) {}
    drop((
        recording.engine().reports(),
        compilable::with_line_directives(recording.engine()),
        recording.engine().definitions(),
    ));
    for position in (1..=recording.shown()).take(12).chain([recording.shown()]) {
        drop(recording.step_at(position).map(|step| StepView::of(&mut recording, step, Detail::default())));
    }
    drop((Profile::of(&mut recording), Provenance::of_result(&mut recording, 0)));
}
