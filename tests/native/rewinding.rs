//! A run that gets its files late must end as one that had them all.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use fastrand::Rng;
use macrolens_core::debugger::{self, StepView};
use macrolens_core::limits::Limit;
use macrolens_core::options::{Language, Options};
use macrolens_core::source::Files;
use macrolens_core::trace::{Detail, Filter, Mark, Recording};

use crate::support::seeds;

const HEADERS: usize = 5;

/// Files of which some are withheld until they are released.
#[derive(Default)]
struct Store {
    files: BTreeMap<String, String>,
    withheld: RefCell<BTreeSet<String>>,
    /// The withheld files that were asked for since this was last taken.
    missed: RefCell<Vec<String>>,
    reads_of_main: RefCell<u32>,
}

impl Files for Store {
    fn read(&self, path: &str, _limit: u64) -> Result<Option<Vec<u8>>, String> {
        *self.reads_of_main.borrow_mut() += u32::from(path == "main.c");
        if self.withheld.borrow().contains(path) {
            self.missed.borrow_mut().push(path.to_owned());
            return Ok(None);
        }
        Ok(self.files.get(path).map(|text| text.clone().into_bytes()))
    }
}

impl Store {
    fn new(files: &BTreeMap<String, String>, mut withholds: impl FnMut(&str) -> bool) -> Rc<Store> {
        let withheld = files
            .keys()
            .filter(|path| *path != "main.c" && withholds(path));
        Rc::new(Store {
            files: files.clone(),
            withheld: RefCell::new(withheld.cloned().collect()),
            ..Store::default()
        })
    }

    fn release(&self, path: &str) {
        self.withheld.borrow_mut().remove(path);
    }
}

/// `SLOW` is much work in few steps, so that a short trace has many checkpoints.
fn prelude() -> String {
    format!(
        "#define DROP(...)\n#define SLOW DROP({})\n#define STR(x) #x\n#define CAT(a, b) a##b\n\
         #include <metalang99.h>\n\
         #define slow_IMPL(x) v(x SLOW SLOW SLOW SLOW)\n\
         #define faulty_IMPL(x) v(CAT(x, +) SLOW SLOW SLOW SLOW SLOW SLOW)\n",
        "a ".repeat(10_000)
    )
}

/// A line or a few that may ask for the headers from `first_header` on.
fn statement(rng: &mut Rng, first_header: usize) -> String {
    let name = rng.u8(..4);
    let kinds = if first_header < HEADERS { 21 } else { 10 };
    let header = rng.usize(first_header..HEADERS.max(first_header + 1));
    match rng.u8(..kinds) {
        0 | 1 => "SLOW ".repeat(rng.usize(1..8)),
        2 => format!("#define N{name} CAT(n, {})", rng.u8(..3)),
        3 => format!("#ifdef N{name}\nN{name} __COUNTER__\n#undef N{name}\n#else\n#warning no N{name}\n#endif"),
        4 => format!("ML99_EVAL(ML99_call(slow, ML99_call(slow, ML99_mul(v({}), v(150)))))", rng.u8(..)),
        5 => "ML99_EVAL(ML99_call(slow, ML99_call(faulty, v(x))))".to_owned(),
        6 => format!("#define own{name}_IMPL(x) v([x])\nML99_EVAL(ML99_call(own{name}, v(1)))"),
        7 => format!("ML99_EVAL(ML99_call(own{name}, ML99_call(faulty, v(y))))"),
        8 => format!("ML99_INC(N{name}) CAT(1)"),
        9 => "#include \"twice.h\"".to_owned(),
        10 | 11 => format!("#include \"h{header}.h\""),
        12 => format!("#include STR(h{header}.h)"),
        13 => format!("#if __has_include(\"h{header}.h\")\nfound{header}\n#else\n#define N{name} lost\n#error lost\n#endif"),
        14 => "#include <layered.h>".to_owned(),
        15 => format!("#embed \"data{name}\" limit(3)"),
        16 => format!("#if __has_embed(\"data{name}\")\nembeddable\n#else\n#pragma GCC poison embeddable\n#endif"),
        17 => "ML99_EVAL(ML99_call(slow,\n#include \"term.h\"\n))".to_owned(),
        18 => "ML99_EVAL(\n#if __has_include(\"term.h\")\nv(yes)\n#else\nML99_mul(v(255), v(255))\n#endif\n)".to_owned(),
        19 => "#include <stdio.h>".to_owned(),
        _ => "#if __has_include(<nowhere.h>)\n#include <nowhere.h>\n#endif".to_owned(),
    }
}

fn project(rng: &mut Rng) -> BTreeMap<String, String> {
    let fixed = [
        (
            "twice.h",
            "#ifdef SEEN\nagain\n#else\n#define SEEN\n#endif\n",
        ),
        ("term.h", "v(from_a_header)\n"),
        (
            "one/layered.h",
            "one\n#if __has_include_next(<layered.h>)\n#include_next <layered.h>\n#endif\n",
        ),
        ("two/layered.h", "two\n#include_next <layered.h>\n"),
        ("three/layered.h", "three __FILE__\n"),
        ("three/stdio.h", "#define EOF (-1)\nEOF\n"),
        ("data0", "abcd"),
        ("data1", ""),
        ("one/data2", "near"),
        ("three/data2", "far"),
    ];
    let mut files = BTreeMap::from(fixed.map(|(path, text)| (path.to_owned(), text.to_owned())));
    let mut lines = |count, first_header| -> String {
        (0..count)
            .map(|_| statement(rng, first_header) + "\n")
            .collect()
    };
    files.insert("main.c".to_owned(), prelude() + &lines(20, 0));
    for index in 0..HEADERS {
        let body = lines(3, index + 1);
        let text = match index % 3 {
            0 => format!("#ifndef H{index}\n#define H{index}\n{body}#endif\n"),
            1 => format!("#pragma once\n{body}"),
            _ => body,
        };
        files.insert(format!("h{index}.h"), text);
    }
    files
}

fn options() -> Options {
    Options {
        include_folders: vec!["one".into(), "two".into()],
        system_folders: vec!["three".into()],
        ..Options::default()
    }
}

fn begin(store: &Rc<Store>, options: Options) -> Recording {
    let filter = Filter {
        declarations: true,
        hidden_macros: vec!["N1".into()],
        hidden_files: vec!["h2.h".into()],
        ..Filter::default()
    };
    Recording::new(
        macrolens_core::start("main.c", store.clone(), options),
        &filter,
    )
}

fn finish(mut recording: Recording) -> Recording {
    while !recording.record(1 << 20) {}
    recording
}

/// Releases each missing file some time after it is asked for. Gives the number of rewinds too.
fn record_on_demand(store: &Rc<Store>, rng: &mut Rng) -> (Recording, u32) {
    let mut recording = begin(store, options());
    // This makes the first checkpoint, and ends inside the prelude.
    recording.record(1);
    let mut wanted: Vec<(Mark, String)> = Vec::new();
    let mut rewinds = 0;
    loop {
        let mark = recording.mark();
        let has_ended = recording.record(1 << rng.u32(12..20));
        wanted.extend(store.missed.take().into_iter().map(|path| (mark, path)));
        if wanted.is_empty() && has_ended {
            return (recording, rewinds);
        }
        if wanted.is_empty() || !has_ended && rng.bool() {
            continue;
        }
        if has_ended || rng.u8(..4) == 0 {
            // The user may stop the run, and look at it, while a file is on its way.
            recording.stop();
            let step = rng.u64(1..=recording.last_step());
            let detail = Detail {
                tokens: 2,
                ..Detail::default()
            };
            StepView::of(&mut recording, step, detail).unwrap();
        }
        let arrived = wanted[rng.usize(..wanted.len())].1.clone();
        let (mark, _) = *wanted.iter().find(|(_, path)| *path == arrived).unwrap();
        store.release(&arrived);
        assert!(recording.rewind(mark));
        assert_eq!(recording.mark(), mark);
        rewinds += 1;
        // What was missed after the mark will be asked for again.
        wanted.retain(|(since, _)| *since < mark);
    }
}

#[track_caller]
fn assert_same(late: &mut Recording, whole: &mut Recording, context: &str) {
    let summary = |recording: &Recording| {
        let engine = recording.engine();
        let files: Vec<_> = engine
            .sources()
            .files()
            .map(|file| (file.name.clone(), file.start))
            .collect();
        let lines = format!("{:?}", engine.output().source_lines());
        (
            engine.text(),
            engine.budget(),
            files,
            lines,
            recording.last_step(),
            recording.shown(),
        )
    };
    assert_eq!(summary(late), summary(whole), "{context}");
    assert_eq!(
        late.engine().reports(),
        whole.engine().reports(),
        "{context}"
    );
    assert_eq!(
        debugger::branches(late.engine()),
        debugger::branches(whole.engine()),
        "{context}"
    );
    assert!(
        late.engine().definitions() == whole.engine().definitions(),
        "{context}"
    );
    let steps: Vec<u64> = (1..=whole.last_step()).collect();
    let detail = Detail {
        tokens: 16,
        ..Detail::default()
    };
    let late_scenes = late.scenes(&steps, detail);
    let whole_scenes = whole.scenes(&steps, detail);
    assert_eq!(late_scenes.len(), steps.len(), "{context}");
    for (index, &step) in steps.iter().enumerate() {
        assert_eq!(late.event(step), whole.event(step), "{context}");
        assert_eq!(late_scenes[index], whole_scenes[index], "{context}");
    }
}

#[test]
fn a_run_that_gets_its_files_late_equals_one_that_had_them() {
    let mut rewinds = 0;
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let files = project(&mut rng);
        let mut whole = finish(begin(&Store::new(&files, |_| false), options()));
        let store = Store::new(&files, |_| rng.u8(..4) > 0);
        let (mut late, count) = record_on_demand(&store, &mut rng);
        assert_eq!(store.reads_of_main.take(), 1);
        assert_same(&mut late, &mut whole, &format!("seed {seed}"));
        rewinds += count;
    }
    assert!(rewinds > 300, "only {rewinds} rewinds");
}

fn small_project(main: &str) -> BTreeMap<String, String> {
    BTreeMap::from([
        ("main.c".to_owned(), prelude() + main),
        ("late.h".to_owned(), "#define LATE 1\n".to_owned()),
    ])
}

#[test]
fn a_limit_that_was_passed_for_lack_of_a_file_is_forgotten() {
    let files = small_project(&format!(
        "#if !__has_include(\"late.h\")\n#define MANY {}\n{}\n#endif\n{}end",
        "x ".repeat(1000),
        "MANY ".repeat(100),
        "SLOW\n".repeat(30)
    ));
    let mut limited = options();
    limited.limits.set(Limit::Tokens, 30_000);
    let store = Store::new(&files, |_| true);
    let mut recording = begin(&store, limited.clone());
    recording.record(1);
    let mark = recording.mark();
    let mut recording = finish(recording);
    assert!(recording.engine().has_failed());
    store.release("late.h");
    assert!(recording.rewind(mark));
    let mut late = finish(recording);
    assert_eq!(late.engine().text(), "end\n");
    assert_same(&mut late, &mut finish(begin(&store, limited)), "");
}

#[test]
fn a_late_file_inherits_nothing_from_the_one_that_had_its_addresses() {
    let mut files = small_project(
        "#if __has_include(\"late.h\")\n#include \"late.h\"\n#endif\n#include \"other.h\"",
    );
    files.insert("late.h".into(), "#if 0\na long group\n#endif\nlate".into());
    files.insert("other.h".into(), "#if 0\nshort\n#endif\nother".into());
    let store = Store::new(&files, |path| path == "late.h");
    let mut recording = begin(&store, options());
    recording.record(1);
    let mark = recording.mark();
    let mut recording = finish(recording);
    assert_eq!(recording.engine().text(), "other\n");
    store.release("late.h");
    assert!(recording.rewind(mark));
    let mut late = finish(recording);
    assert_eq!(late.engine().text(), "late\nother\n");
    assert_same(&mut late, &mut finish(begin(&store, options())), "");
}

#[test]
fn a_file_that_comes_without_a_rewind_changes_no_step() {
    let files = small_project(
        "#if __has_embed(\"late.h\") || __has_include(\"late.h\")\nSTR(found)\n#endif",
    );
    let mut without = finish(begin(&Store::new(&files, |_| true), options()));
    let store = Store::new(&files, |_| true);
    let mut recording = finish(begin(&store, options()));
    store.release("late.h");
    assert_same(&mut recording, &mut without, "");
}

#[test]
fn a_mark_that_fits_no_checkpoint_changes_nothing() {
    let store = Store::new(&small_project(&"SLOW\n".repeat(60)), |_| false);
    let mut recording = begin(&store, options());
    let before_all = recording.mark();
    recording.record(1);
    let first = recording.mark();
    let mut recording = finish(recording);
    let forgotten = recording.mark();
    assert!(first < forgotten);
    assert!(recording.rewind(first));
    let mut recording = finish(recording);
    let mut other = finish(begin(&store, options()));
    for mark in [before_all, forgotten, other.mark()] {
        assert!(!recording.rewind(mark));
    }
    assert_same(&mut recording, &mut other, "");
}

#[test]
fn the_languages_that_work_in_one_go_cannot_rewind() {
    for (language, source) in [(Language::Metac, "`{a + b}"), (Language::Syntax, "int x;")] {
        let store = Store::new(
            &BTreeMap::from([("main.c".to_owned(), source.to_owned())]),
            |_| false,
        );
        let mut recording = finish(begin(
            &store,
            Options {
                language,
                ..Options::default()
            },
        ));
        let result = recording.engine().text();
        assert!(!recording.rewind(recording.mark()));
        assert!(recording.record(0), "the run has still ended");
        assert_eq!(recording.engine().text(), result);
    }
}
