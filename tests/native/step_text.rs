//! A step shows the text that was there: all of it, with its spaces and parentheses.

use std::rc::Rc;

use macrolens_core::options::{Language, Options, Standard, by_name};
use macrolens_core::source::MemoryFiles;
use macrolens_core::trace::{
    Detail, Engine, Event, Filter, Piece, Row, Scene, Sieve, StepLanguage, TokenKind,
};
use serde_json::Value;

use crate::support::programs::{macro_program, metalang_program, tangled_program};
use crate::support::{engine, root, seeds, tokens};

/// A longer run is checked only this far.
const MOST_STEPS: usize = 6000;

struct Program {
    source: String,
    engine: Box<dyn Engine>,
}

impl Program {
    fn new(source: String) -> Program {
        Program {
            engine: engine(&source),
            source,
        }
    }

    /// All steps but the directives of libraries.
    fn steps(&mut self, detail: Detail) -> Vec<Step> {
        let everything = Filter {
            library: true,
            details: true,
            declarations: true,
            ..Filter::default()
        };
        let mut steps = Vec::new();
        let mut number = 0;
        self.engine.probe().detail = detail;
        self.engine
            .run_observed(Sieve::unnamed(&everything), |_, event, scene| {
                number += 1;
                let step = Step {
                    number,
                    event: *event,
                    scene: scene.clone(),
                };
                if !(event.at.is_library() && step.is_directive()) {
                    steps.push(step);
                }
                steps.len() < MOST_STEPS
            });
        steps
    }
}

struct Step {
    number: u64,
    event: Event,
    scene: Scene,
}

impl Step {
    fn before(&self) -> Option<&Row> {
        self.scene.before.first()
    }

    fn after(&self) -> Option<&Row> {
        self.scene.after.as_ref()?.first()
    }

    fn is(&self, rule: &str) -> bool {
        self.event.rule.name == rule
    }

    fn is_directive(&self) -> bool {
        let first = self.before().and_then(|row| row.pieces.first());
        !self.shows_line() && first.is_some_and(|piece| piece.kind == TokenKind::Directive)
    }

    /// How many arguments are being expanded around it.
    fn level(&self) -> usize {
        self.scene
            .stack
            .iter()
            .filter(|call| call.activity == "expanding an argument of")
            .count()
    }

    /// Whether, inside an argument, it gives nothing or has a parameter that stands for nothing.
    fn vanishes_in_argument(&self) -> bool {
        let bindings = self.scene.bindings.iter().cloned();
        let mut rows = bindings.chain(self.after().map(Row::marked_part));
        self.level() > 0 && rows.any(|row| row.pieces.is_empty())
    }

    /// Whether it shows its redex in the line, rather than alone.
    fn shows_line(&self) -> bool {
        let rules = [
            "invoke",
            "substitute",
            "compute",
            "rescan",
            "paint",
            "no-call",
            "defined",
            "error",
        ];
        self.event.rule.language() == StepLanguage::Preprocessor
            && rules.contains(&self.event.rule.name)
    }
}

fn cases(file: &str, language: Language) -> Vec<Program> {
    let program = |line: &str| {
        let case: Value = serde_json::from_str(line).unwrap();
        let mut source = case["input"].as_str().unwrap().to_owned();
        let mut files = MemoryFiles::default();
        files.insert("input.c", source.as_str());
        for (name, text) in case["files"].as_object().into_iter().flatten() {
            files.insert(name, text.as_str().unwrap());
            source = source + "\n" + text.as_str().unwrap();
        }
        let standard = by_name(&Standard::NAMED, case["std"].as_str().unwrap_or("gnu17")).unwrap();
        let options = Options {
            language,
            standard,
            ..Options::default()
        };
        Program {
            source,
            engine: macrolens_core::start("input.c", Rc::new(files), options),
        }
    };
    let text = std::fs::read_to_string(root().join("tests/cases").join(file)).unwrap();
    text.lines().map(program).collect()
}

fn is_balanced(text: &str) -> bool {
    let mut depth = 0u32;
    // A space in a literal must not split it.
    let without_literals = tokens(&text.replace(' ', "\t"));
    for token in without_literals.split([' ', '\n']) {
        match token {
            "(" => depth += 1,
            ")" if depth == 0 => return false,
            ")" => depth -= 1,
            _ => {}
        }
    }
    depth == 0
}

/// Whether each directive balances by itself, and the other lines do together.
fn is_balanced_source(source: &str) -> bool {
    let source = source.replace("\\\n", "");
    let (directives, text): (Vec<&str>, Vec<&str>) = source
        .lines()
        .partition(|line| line.trim_start().starts_with('#'));
    let uses_lone_parenthesis = source.contains("ML99_LPAREN") || source.contains("ML99_RPAREN");
    !uses_lone_parenthesis
        && directives.into_iter().all(is_balanced)
        && is_balanced(&text.join("\n"))
}

fn is_cut(row: &Row) -> bool {
    row.text().contains('…')
}

/// Checks the programs whose source is balanced, and gives how many texts that was.
fn check_balance(programs: impl IntoIterator<Item = Program>, detail: Detail) -> usize {
    let mut checked = 0;
    for mut program in programs
        .into_iter()
        .filter(|program| is_balanced_source(&program.source))
    {
        let mut has_lost_parenthesis = false;
        for step in program.steps(detail) {
            if !has_lost_parenthesis {
                for text in texts(&step).iter().filter(|text| !text.contains('…')) {
                    assert!(
                        is_balanced(text),
                        "step {} shows `{text}` in\n{}",
                        step.number,
                        program.source
                    );
                    checked += 1;
                }
            }
            // A faulty `defined (` is dropped, which unbalances the rest of its condition.
            let drops_parenthesis = step.is("error")
                && step
                    .before()
                    .is_some_and(|row| !is_balanced(&row.marked_part().text()));
            has_lost_parenthesis =
                (has_lost_parenthesis || drops_parenthesis) && !step.is("condition");
        }
    }
    checked
}

/// The rows of a step, and the code that its sentence quotes.
fn texts(step: &Step) -> Vec<String> {
    let scene = &step.scene;
    let mut texts: Vec<String> = scene.bindings.iter().map(Row::text).collect();
    let rows = scene.before.iter().chain(scene.after.iter().flatten());
    texts.extend(rows.map(Row::text));
    // These two name single tokens, which may be parentheses. Code may hold backquotes of its own.
    if !step.is("no-call") && !step.is("error") && !texts.iter().any(|text| text.contains('`')) {
        let quoted = scene.sentence.split('`').skip(1).step_by(2);
        texts.extend(quoted.filter(|code| *code != "(").map(str::to_owned));
    }
    texts
}

fn small_detail() -> Detail {
    Detail {
        tokens: 9,
        ..Detail::default()
    }
}

#[test]
fn the_text_of_random_programs_is_balanced() {
    for detail in [Detail::default(), small_detail()] {
        let tangled = seeds(300).map(|seed| tangled_program(seed, true));
        let long = seeds(40).map(|seed| {
            macro_program(seed)
                .replace("LP (", "LP [")
                .replace("RP )", "RP ]")
        });
        let machine = seeds(3).map(|seed| metalang_program(seed).0);
        let checked = check_balance(tangled.chain(long).chain(machine).map(Program::new), detail);
        assert!(checked > 50_000, "only {checked} texts");
    }
}

#[test]
fn the_text_of_the_cases_is_balanced() {
    for (file, language, least) in [
        ("cpp.jsonl", Language::C, 10_000),
        ("metalang99.jsonl", Language::C, 100_000),
        ("macrolop.jsonl", Language::Macrolop, 1000),
    ] {
        let checked = check_balance(cases(file, language), Detail::default());
        assert!(checked > least, "only {checked} texts in {file}");
    }
}

/// The first and the latest text of a line, a directive or an argument.
#[derive(Default)]
struct Scan {
    first: Option<Row>,
    latest: Option<Row>,
}

/// Follows each text from step to step.
struct Follower<'a> {
    source: &'a str,
    /// The line's scan, then those of the arguments that are being expanded.
    scans: Vec<Scan>,
    compared: usize,
}

fn spellings(pieces: &[Piece]) -> Vec<&str> {
    pieces.iter().map(|piece| &*piece.text).collect()
}

/// Whether `later` has the tokens of `earlier`, and its spaces. It may have more spaces, as gcc
/// does.
fn is_kept(earlier: &[Piece], later: &[Piece]) -> bool {
    let mut pairs = earlier.iter().zip(later).skip(1);
    spellings(earlier) == spellings(later)
        && pairs.all(|(earlier, later)| later.space || !earlier.space)
}

impl Follower<'_> {
    fn compare(&mut self, earlier: &[Piece], later: &[Piece], step: &Step) {
        let text = |pieces: &[Piece]| {
            Row {
                pieces: pieces.to_vec(),
                ..Row::default()
            }
            .text()
        };
        if text(earlier).contains('…') || text(later).contains('…') {
            return;
        }
        assert!(
            is_kept(earlier, later),
            "at step {} ({}), `{}` became `{}` in\n{}",
            step.number,
            step.event.rule.name,
            text(earlier),
            text(later),
            self.source
        );
        self.compared += 1;
    }

    /// Outside the marked part, a step changes nothing, and the spaces around that part stay.
    fn check_surroundings(&mut self, step: &Step) {
        let Some((before, after)) = step.before().zip(step.after()) else {
            return;
        };
        let Some(start) = before.pieces.iter().position(|piece| piece.marked) else {
            return;
        };
        if is_cut(before) || is_cut(after) {
            return;
        }
        let rest = before
            .pieces
            .iter()
            .rev()
            .take_while(|piece| !piece.marked)
            .count();
        let unmarked = |row: &Row| -> Vec<Piece> {
            row.pieces
                .iter()
                .filter(|piece| !piece.marked)
                .cloned()
                .collect()
        };
        assert_eq!(
            spellings(&unmarked(before)),
            spellings(&unmarked(after)),
            "step {} in\n{}",
            step.number,
            self.source
        );
        // A body that is yet to be substituted has spaces of its own at these two places.
        if step.is("substitute") {
            return;
        }
        let edges = [
            (start, start),
            (before.pieces.len() - rest, after.pieces.len() - rest),
        ];
        for (old, new) in edges {
            if let Some((old, piece)) = before.pieces.get(old).zip(after.pieces.get(new)) {
                assert!(
                    new == 0 || piece.space || !old.space || would_touch(before, old),
                    "step {} makes `{}` of `{}` in\n{}",
                    step.number,
                    after.text(),
                    before.text(),
                    self.source
                );
            }
        }
    }

    fn follow(&mut self, step: &Step) {
        let level = step.level();
        if step.is("argument") {
            let scan = self.scans.drain(level + 1..).next().unwrap();
            if let Some(first) = scan.first {
                self.compare(&step.before().unwrap().pieces, &first.pieces, step);
            }
            if let Some(latest) = scan.latest {
                self.compare(&latest.pieces, &step.after().unwrap().pieces, step);
            }
        }
        // A rescan changes nothing, and shows only the text after it.
        let Some(before) = step.before().or(step.after()).filter(|_| step.shows_line()) else {
            return;
        };
        self.scans.resize_with(level + 1, Scan::default);
        // An error in a substitution shows the call again, rather than the body.
        if let Some(latest) = self.scans[level].latest.take()
            && !step.is("error")
        {
            let reaches_next_line = level == 0
                && before
                    .pieces
                    .iter()
                    .skip(latest.pieces.len())
                    .any(|piece| piece.marked);
            let length = if reaches_next_line {
                latest.pieces.len()
            } else {
                before.pieces.len()
            };
            self.compare(&latest.pieces, &before.pieces[..length], step);
        }
        self.check_surroundings(step);
        let scan = &mut self.scans[level];
        scan.first.get_or_insert_with(|| before.clone());
        // What an error leaves of a call is not shown, and a `_Pragma` puts its line in afterwards.
        let is_last_word = !step.is("error") && !before.marked_part().text().starts_with("_Pragma");
        scan.latest = is_last_word.then(|| step.after().unwrap_or(before).clone());
    }
}

/// Whether the space before `piece` may be there only to keep it apart from the token before it.
fn would_touch(row: &Row, piece: &Piece) -> bool {
    let index = row
        .pieces
        .iter()
        .position(|other| std::ptr::eq(other, piece))
        .unwrap();
    index == 0
        || tokens(&format!("{}{}", row.pieces[index - 1].text, piece.text))
            != tokens(&format!("{} {}", row.pieces[index - 1].text, piece.text))
}

fn full_detail() -> Detail {
    Detail {
        tokens: 1000,
        frames: 1000,
        definitions: false,
    }
}

/// Follows the preprocessor's steps, and gives how many pairs of texts it compared.
fn check_continuity(mut program: Program) -> usize {
    let steps = program.steps(full_detail());
    let lines = program.engine.output().source_lines();
    let mut follower = Follower {
        source: &program.source,
        scans: Vec::new(),
        compared: 0,
    };
    let mut latest_line = 0;
    let mut in_directive = false;
    for step in &steps {
        let line = lines.partition_point(|line| line.steps_before < step.number);
        // A condition with no macros has no step of its own before the first `defined`.
        let starts_condition = step.is("defined") && !in_directive;
        if line != latest_line || step.is_directive() || starts_condition {
            follower.scans.clear();
        }
        if step.is_directive() || starts_condition {
            in_directive = starts_condition || step.is("directive");
        }
        latest_line = line;
        follower.follow(step);
    }
    follower.compared
}

#[test]
fn each_step_starts_from_the_text_that_the_last_one_left() {
    let tangled = seeds(500)
        .flat_map(|seed| [true, false].map(|is_balanced| tangled_program(seed, is_balanced)));
    let programs = tangled
        .chain(seeds(100).map(macro_program))
        .map(Program::new);
    let compared: usize = programs.map(check_continuity).sum();
    assert!(compared > 20_000, "only {compared} texts");
}

#[test]
fn so_does_each_step_of_the_cases() {
    let compared: usize = cases("cpp.jsonl", Language::C)
        .into_iter()
        .map(check_continuity)
        .sum();
    assert!(compared > 2000, "only {compared} texts");
}

#[test]
fn the_steps_of_a_line_lead_from_its_source_to_its_result() {
    let mut compared = 0;
    for seed in seeds(500) {
        let whole = tangled_program(seed, true);
        let (definitions, lines): (Vec<&str>, Vec<&str>) =
            whole.lines().partition(|line| line.starts_with("#define"));
        for line in lines.into_iter().filter(|line| *line != "#endif") {
            let condition = line.strip_prefix("#if");
            let ending = if condition.is_some() { "#endif" } else { "" };
            let mut program = Program::new(format!("{}\n{line}\n{ending}", definitions.join("\n")));
            let mut steps = program.steps(full_detail());
            let verdict = steps.pop_if(|step| step.is("condition"));
            steps.retain(|step| step.shows_line() && step.level() == 0);
            let Some((first, last)) = steps.first().zip(steps.last()) else {
                continue;
            };
            if program.engine.has_failed() {
                continue;
            }
            let ends_with_no_call = last.is("no-call");
            let first = first.before().unwrap().text();
            let last = last.after().or(last.before()).unwrap().text();
            if first.contains('…') || last.contains('…') {
                continue;
            }
            let written: Vec<&str> = condition.unwrap_or(line).split_whitespace().collect();
            assert_eq!(first, written.join(" "), "{}", program.source);
            let result = match verdict {
                Some(step) => step.scene.sentence.split('`').nth(1).unwrap().to_owned(),
                None => program.engine.text(),
            };
            assert_eq!(tokens(&last), tokens(&result), "{}", program.source);
            // Looking for a `(` in vain can give the next token its own space back.
            if !ends_with_no_call {
                assert_eq!(last, result.trim_end(), "{}", program.source);
            }
            compared += 1;
        }
    }
    assert!(compared > 400, "only {compared} lines");
}

/// The texts of the line or the argument that `steps` show, before and after each.
fn line_rows<'a>(steps: impl IntoIterator<Item = &'a Step>) -> Vec<Row> {
    steps
        .into_iter()
        .filter(|step| step.shows_line() && !step.is("error"))
        .flat_map(|step| step.before().into_iter().chain(step.after()))
        .cloned()
        .collect()
}

#[test]
fn a_condition_keeps_every_space_that_the_same_text_has_elsewhere() {
    let mut compared = 0;
    for seed in seeds(500) {
        // `defined` acts only in a condition, and `#` sees other spaces there.
        let whole = tangled_program(seed, true)
            .replace("defined", "known")
            .replace("#x", "x")
            .replace("x#x", "x##x");
        let (definitions, lines): (Vec<&str>, Vec<&str>) =
            whole.lines().partition(|line| line.starts_with("#define"));
        for text in lines
            .into_iter()
            .filter_map(|line| line.strip_prefix("r ="))
        {
            let steps = |line: String| {
                Program::new(format!("{}\n{line}", definitions.join("\n"))).steps(full_detail())
            };
            let in_text = steps(format!("0 < {text}"));
            let in_condition = line_rows(&steps(format!("#if 0 < {text}\n#endif")));
            // When a macro vanishes at the start of an argument, gcc's text gains a space that the
            // body does not have. A condition keeps the body's spacing, so only its tokens must
            // agree.
            let alike = in_text
                .iter()
                .take_while(|step| !step.vanishes_in_argument());
            let spaced_alike = line_rows(alike).len();
            let in_text = line_rows(&in_text);
            assert_eq!(in_text.len(), in_condition.len(), "{whole}");
            for (index, (plain, condition)) in in_text.iter().zip(&in_condition).enumerate() {
                let agrees = if index < spaced_alike {
                    is_kept(&plain.pieces, &condition.pieces)
                } else {
                    spellings(&plain.pieces) == spellings(&condition.pieces)
                };
                assert!(
                    agrees,
                    "`{}` is `{}` in a condition of\n{whole}",
                    plain.text(),
                    condition.text()
                );
            }
            compared += spaced_alike;
        }
    }
    assert!(compared > 5000, "only {compared} rows");
}
