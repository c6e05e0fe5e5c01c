//! The same input through gcc and through Macrolens.

use crate::support::programs::{condition_program, macro_program};
use crate::support::{engine, gcc_preprocess, macrolens, root, run, seeds, tokens};

/// Compares results, or that both refuse. At least half of the programs must be accepted.
fn assert_agreement(programs: impl Iterator<Item = (u64, String)>) {
    let mut accepted = 0;
    let mut count = 0;
    let mut mismatches = Vec::new();
    for (seed, source) in programs {
        let gcc = gcc_preprocess(&[], &source);
        let mut engine = engine(&source);
        engine.run_to_end();
        let theirs = (gcc.code == Some(0)).then(|| tokens(&gcc.stdout));
        let ours = (!engine.has_failed()).then(|| tokens(&engine.text()));
        accepted += u32::from(theirs.is_some());
        count += 1;
        if ours != theirs {
            mismatches.push(format!(
                "seed {seed}\n{source}\n gcc: {theirs:?}\nours: {ours:?}\n"
            ));
        }
    }
    mismatches.sort_by_key(String::len);
    assert!(
        mismatches.is_empty(),
        "{} of {count} differ; the shortest:\n{}",
        mismatches.len(),
        mismatches[..mismatches.len().min(4)].concat()
    );
    assert!(
        2 * accepted >= count,
        "gcc accepted only {accepted} of {count}"
    );
}

#[test]
fn random_macro_programs() {
    assert_agreement(seeds(1500).map(|seed| (seed, macro_program(seed))));
}

#[test]
fn random_conditions() {
    assert_agreement(seeds(400).map(|seed| (seed, condition_program(seed))));
}

#[test]
fn boost_preprocessor() {
    for file in [
        "tests/inputs/boost_tour.c",
        "benches/cpp/boost_table.c",
        "benches/cpp/boost_product.c",
        "benches/cpp/deferred_map.c",
    ] {
        let gcc = run(
            "gcc",
            &[
                "-E",
                "-P",
                "-ftrack-macro-expansion=0",
                "-Itests/inputs",
                file,
            ],
            root(),
            "",
        )
        .success();
        let ours = macrolens(
            &["expand", "-Itests/inputs", "-isystem", "/usr/include", file],
            "",
        )
        .success();
        assert_eq!(tokens(&ours), tokens(&gcc), "{file}");
    }
}

#[test]
fn system_headers() {
    let headers = "assert complex ctype errno fenv float inttypes limits locale math pthread setjmp signal stdarg \
                   stdatomic stdbool stddef stdint stdio stdlib string sys/socket sys/stat tgmath threads time unistd wchar";
    let mut source: String = headers
        .split_whitespace()
        .map(|name| format!("#include <{name}.h>\n"))
        .collect();
    source += "int main(void) { assert(errno != EINVAL); return isnan(DBL_MAX) + INT64_MAX + sqrt(2.f) + EOF; }\n";
    let folder = tempfile::tempdir().unwrap();
    let predefined = folder.path().join("predefined.h");
    for flags in [
        &["-std=gnu17"][..],
        &["-std=c99"],
        &["-std=gnu11", "-D_GNU_SOURCE"],
    ] {
        std::fs::write(
            &predefined,
            gcc_preprocess(&[flags, &["-dM"]].concat(), "").success(),
        )
        .unwrap();
        let search_list = gcc_preprocess(&["-v"], "").stderr;
        let folders = search_list
            .lines()
            .skip_while(|line| !line.starts_with("#include <"))
            .skip(1);
        let mut arguments = [
            &["expand", "-", "-include", predefined.to_str().unwrap()],
            flags,
        ]
        .concat();
        arguments.extend(
            folders
                .map_while(|line| line.strip_prefix(' '))
                .flat_map(|folder| ["-isystem", folder]),
        );
        let ours = macrolens(&arguments, &source);
        assert_eq!(ours.stderr, "");
        assert_eq!(
            tokens(&ours.success()),
            tokens(&gcc_preprocess(flags, &source).success()),
            "{flags:?}"
        );
    }
}
