//! Running a cell, a file or a translation, in any process that can run the C which they expand to.

use std::rc::Rc;

use super::reader::Reading;
use super::scenes::{flat, scene, text_row};
use super::translation::{Job, Translation, Translator, WrittenCell};
use super::{
    CellKind, ExpandedCell, Failure, FailureKind, Figure, Macros, Tree, classify, directive,
    expand_cell, file_cells, is_macro_procedure, journal,
};
use crate::source::{Span, decode};

const NESTED_LOAD: &str = "a loaded file cannot load another";

/// A cell's value, both to print and to draw.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DrawnValue {
    /// The tree, laid out.
    pub text: String,
    /// Its shape, which reading that text again would not always give.
    pub figure: Figure,
}

/// A MetaC process. Given a way to run C and to read files, it can run cells and translate files.
pub trait Process: Macros + Sized {
    /// Defines or runs one part of an expanded cell, and gives its value.
    fn run_code(&mut self, code: &str) -> Result<Option<Tree>, Failure>;
    /// The bytes of a file, if it can be read.
    fn read_file(&mut self, path: &str) -> Option<Vec<u8>>;
    /// Hears that the code which follows comes from `cell`, which starts on this line of a file.
    fn enter_file_cell(&mut self, _path: &str, _line: usize, _cell: &str) {}

    /// Runs a cell that is written at `span`, and gives its value, laid out.
    fn evaluate_cell(&mut self, text: &str, span: Span) -> Result<String, Failure> {
        let value = evaluate(self, text, span)?;
        self.runtime().laid_out(value, 0)
    }

    /// The same, with the value's shape beside its text.
    fn evaluate_and_draw_cell(&mut self, text: &str, span: Span) -> Result<DrawnValue, Failure> {
        let value = evaluate(self, text, span)?;
        Ok(DrawnValue {
            text: self.runtime().laid_out(value, 0)?,
            figure: Figure::of(&self.runtime().trees, value),
        })
    }

    /// One cell as C, with no regard to the rest of its file; [`Self::translate`] has that. Its definitions take effect as far as they can, for the macros after
    /// it. A macro's own definition is left out, unless the file `has_init_fun` to install it at
    /// run time.
    fn translate_cell(
        &mut self,
        text: &str,
        span: Span,
        has_init_fun: bool,
    ) -> Result<String, Failure> {
        let macros_before = self.runtime().macro_sources.len();
        let cell = self.runtime().read(text, Reading::Cell, span)?;
        let ExpandedCell {
            preambles,
            init_forms,
            expansion,
        } = expand_cell(self, cell)?;
        let is_wanted = has_init_fun || self.runtime().macro_sources.len() == macros_before;
        let mut code = Vec::new();
        for &part in preambles.iter().chain(&init_forms).chain([&expansion]) {
            let flat = self.runtime().flat(part)?;
            let is_init_form = init_forms.contains(&part);
            let (defines, is_macro) = match classify(&flat) {
                Ok(CellKind::Procedure { name, .. }) => (true, is_macro_procedure(&name)),
                Ok(CellKind::Prelude | CellKind::Array { .. }) => (true, false),
                Ok(CellKind::Statement | CellKind::Expression) | Err(_) => (false, false),
            };
            if is_init_form || defines {
                // A later macro that needs a definition which failed here will say so.
                let outcome = self.run_code(&flat);
                if !is_wanted {
                    outcome?;
                }
            }
            if is_init_form || is_macro && !is_wanted {
                continue;
            }
            // The reader does not know directives, and would lose the spaces that matter in one.
            code.push(if text.starts_with('#') {
                text.into()
            } else {
                self.runtime().laid_out(part, 0)?
            });
        }
        self.runtime().file_init_forms.extend(init_forms);
        Ok(code.join("\n"))
    }

    /// A whole file as C. Its `text` is at `span`.
    fn translate(&mut self, path: &str, text: &str, span: Span) -> Translation {
        let mut translator = Translator::default();
        // A macro may translate a file too, with `mcexpand`.
        let outer_forms = std::mem::take(&mut self.runtime().file_init_forms);
        let outcome = written_cells(path, text)
            .try_for_each(|cell| translate_cell(self, &mut translator, cell));
        self.runtime().file_init_forms = outer_forms;
        let mut translation = translator.finish(span);
        translation.failure = outcome.err().or(translation.failure);
        translation
    }

    /// The text of [`Self::translate`]. A failure names its line.
    fn translate_file(&mut self, path: &str, text: &str) -> Result<String, Failure> {
        let mut translation = self.translate(path, text, Span::NOWHERE);
        let Some(failure) = translation.failure.take() else {
            return Ok(translation.code());
        };
        let start = failure.range.as_ref().map_or(0, |range| range.start);
        Err(on_line(
            path,
            text[..start].matches('\n').count() + 1,
            failure,
        ))
    }

    /// The decoded text of a file. One that cannot be read is a failure of the running cell.
    fn file_text(&mut self, path: &str) -> Result<String, Failure> {
        let bytes = self
            .read_file(path)
            .ok_or_else(|| FailureKind::Dynamic.because(format!("cannot read the file `{path}`")));
        Ok(decode(&bytes?))
    }

    /// The list of a file's cells, unexpanded.
    fn file_expressions(&mut self, path: &str) -> Result<Tree, Failure> {
        let text = self.file_text(path)?;
        let mut cells = Vec::new();
        for_each_cell(self, path, &text, |process, cell| {
            process
                .runtime()
                .read_quietly(cell, Reading::Cell)
                .map(|cell| cells.push(cell))
        })?;
        Ok(self.runtime().trees.list(&cells, Tree::EMPTY))
    }
}

fn evaluate(process: &mut impl Process, text: &str, span: Span) -> Result<Tree, Failure> {
    let runtime = process.runtime();
    runtime.journal.unwind_to(0);
    let name = runtime.trees.atom("cell");
    let start = text.chars().take(4000).collect::<String>();
    runtime
        .journal
        .open(&journal::CELL, name, span, span, move |_, detail| {
            let sentence = "The cell is read, its macros are expanded, and then it is run.";
            scene(
                sentence.into(),
                Some(text_row(&start, detail.tokens).marked()),
                None,
            )
        });
    runtime.journal.is_detail = true;
    let cell = runtime.read(text, Reading::Cell, span);
    runtime.journal.is_detail = false;
    let cell = cell?;
    let value = match loaded_name(process, cell) {
        Some(name) => load(process, &format!("{name}.mc"))?,
        None => run_tree(process, cell)?,
    };
    process
        .runtime()
        .journal
        .close(&journal::VALUE, name, move |trees, detail| {
            scene(
                "This is the cell's value.".into(),
                None,
                Some(flat(trees, value, detail).marked()),
            )
        });
    Ok(value)
}

/// The name in a cell that is exactly `load("name")`.
fn loaded_name(process: &mut impl Process, cell: Tree) -> Option<String> {
    let trees = &process.runtime().trees;
    let (head, operand) = trees.split(cell)?;
    let literal = trees.text(trees.inside(operand)?)?;
    let name = literal.strip_prefix('"')?.strip_suffix('"')?;
    (trees.text(head) == Some("load")).then(|| name.to_owned())
}

fn written_cells(path: &str, text: &str) -> impl Iterator<Item = WrittenCell> {
    let mut line = 1;
    let mut counted = 0;
    file_cells(text).into_iter().map(move |range| {
        line += text[counted..range.start].matches('\n').count();
        counted = range.start;
        WrittenCell {
            path: path.to_owned(),
            line,
            text: text[range.clone()].to_owned(),
            range,
            is_loaded: false,
        }
    })
}

fn on_line(path: &str, line: usize, failure: Failure) -> Failure {
    Failure {
        message: format!("{path}:{line}: {}", failure.message),
        range: None,
        ..failure
    }
}

fn for_each_cell<P: Process>(
    process: &mut P,
    path: &str,
    text: &str,
    mut visit: impl FnMut(&mut P, &str) -> Result<(), Failure>,
) -> Result<(), Failure> {
    for cell in written_cells(path, text) {
        process.enter_file_cell(path, cell.line, &cell.text);
        visit(process, &cell.text).map_err(|failure| on_line(path, cell.line, failure))?;
    }
    Ok(())
}

fn translate_cell(
    process: &mut impl Process,
    translator: &mut Translator,
    cell: WrittenCell,
) -> Result<(), Failure> {
    let cell = Rc::new(cell);
    let place = |failure| cell.place(failure);
    if directive::is_lone(&cell.text) {
        return translator.add_directive(&cell).map_err(place);
    }
    let tree = process
        .runtime()
        .read_quietly(&cell.text, Reading::Cell)
        .map_err(place)?;
    if let Some(name) = loaded_name(process, tree) {
        if cell.is_loaded {
            return Err(place(FailureKind::Expansion.because(NESTED_LOAD)));
        }
        let path = format!("{name}.mc");
        let text = process.file_text(&path).map_err(place)?;
        return written_cells(&path, &text).try_for_each(|loaded| {
            let range = cell.range.clone();
            translate_cell(
                process,
                translator,
                WrittenCell {
                    range,
                    is_loaded: true,
                    ..loaded
                },
            )
        });
    }
    translator.begin_cell(process.runtime());
    let expanded = expand_cell(process, tree).map_err(place)?;
    translator
        .add_cell(process.runtime(), expanded, &cell)
        .map_err(place)?;
    let jobs = translator.jobs().map_err(place)?;
    jobs.iter().try_for_each(|job| run_job(process, job))
}

fn run_job(process: &mut impl Process, job: &Job) -> Result<(), Failure> {
    process.enter_file_cell(&job.cell.path, job.cell.line, &job.cell.text);
    match process.run_code(&job.code) {
        Err(mut failure) if !job.may_fail => {
            if failure.kind == FailureKind::Compilation {
                let hint = "macros need this, so it can use only what the prompt can define: \
                            not a `#define`, a `static` or a header in quotes";
                failure.hint.get_or_insert(hint.into());
            }
            Err(job.cell.place(failure))
        }
        _ => Ok(()),
    }
}

fn load(process: &mut impl Process, path: &str) -> Result<Tree, Failure> {
    let text = process.file_text(path)?;
    for_each_cell(process, path, &text, |process, cell| {
        let cell = process.runtime().read_quietly(cell, Reading::Cell)?;
        match loaded_name(process, cell) {
            Some(_) => Err(FailureKind::Expansion.because(NESTED_LOAD)),
            None => run_tree(process, cell).map(drop),
        }
    })?;
    Ok(process.runtime().trees.atom(&format!("{path} Provided")))
}

fn run_tree(process: &mut impl Process, cell: Tree) -> Result<Tree, Failure> {
    let ExpandedCell {
        preambles,
        init_forms,
        expansion,
    } = expand_cell(process, cell)?;
    // Running one part may pop an undo frame, and with it the trees of the others.
    let parts = preambles
        .into_iter()
        .chain(init_forms)
        .chain([expansion])
        .map(|part| process.runtime().flat(part));
    let mut value = None;
    for code in parts.collect::<Result<Vec<String>, Failure>>()? {
        value = process.run_code(&code)?;
    }
    Ok(value.unwrap_or(Tree::EMPTY))
}
