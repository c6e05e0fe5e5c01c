//! Files as people really save them, and text as they paste it, in every language.

use macrolens_core::options::{Language, Options};
use macrolens_core::trace::Engine;

use crate::support::{problems, start, test, tokens};

fn run(language: Language, bytes: &[u8]) -> Box<dyn Engine> {
    let mut engine = start(
        &[("mon été", bytes)],
        Options {
            language,
            ..Options::default()
        },
    );
    engine.run_to_end();
    engine
}

fn variants(clean: &str) -> Vec<Vec<u8>> {
    let utf16 = |unit: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{clean}")
            .encode_utf16()
            .flat_map(unit)
            .collect()
    };
    vec![
        format!("\u{feff}{clean}").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace("\\\n", "\\ \t\n").into(),
        clean.replace("\\\n", "\\ \n").replace('\n', "\r\n").into(),
        clean.replace("  ", "\t").into(),
        clean.replace("é\n", "é\n\x0c").into(),
        clean.trim_end().into(),
        clean
            .chars()
            .map(|letter| if letter == '€' { 0x80 } else { letter as u8 })
            .collect(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        utf16(u16::to_be_bytes, ""),
    ]
}

#[test]
fn the_result_is_the_same_however_a_file_was_saved() {
    let programs = [
        (
            Language::C,
            "#define A \"5 €\" \\\n  __LINE__ // é\nA\n",
            "\"5 €\" 3",
        ),
        (
            Language::C,
            "#include <metalang99.h> // é\nML99_EVAL(v(\"€\"),  ML99_i\\\nnc(v(1)))\n",
            "\"€\" 2",
        ),
        (
            Language::Macrolop,
            "#define F(x) \\\n  v(x) // é\nMACROLOP_EVAL(call(F, v(\"€\")))\n",
            "\"€\"",
        ),
        (
            Language::Metac,
            "`{a\\\nb +\\\n  \"€\"} // é\nstring_atom(\"c\\\nd\")\n",
            "ab + \"€\" cd",
        ),
        (
            Language::Syntax,
            "syntax <exp> k ::= {  \"€\" } // é\nchar *a\\\nb = k;\n",
            "char *ab = \"€\";",
        ),
    ];
    for (language, clean, expected) in programs {
        for bytes in variants(clean).into_iter().chain([clean.into()]) {
            let engine = run(language, &bytes);
            let shown = String::from_utf8_lossy(&bytes);
            assert_eq!(
                (tokens(&engine.text()), problems(&*engine)),
                (tokens(expected), String::new()),
                "{shown:?}"
            );
        }
    }
}

#[test]
fn the_spacing_is_the_same_however_a_file_was_saved() {
    for bytes in variants("#define GREETING \"café\" \\\n  __LINE__ // é\nGREETING\n") {
        // As in gcc, a form feed indents its line.
        let expected = if bytes.contains(&b'\x0c') {
            " \"café\" 3\n"
        } else {
            "\"café\" 3\n"
        };
        assert_eq!(run(Language::C, &bytes).text(), expected, "{bytes:?}");
    }
}

#[test]
fn the_preprocessor_warns_of_each_lookalike() {
    assert_eq!(
        problems(&*run(Language::C, "puts(\u{a0}“hi)".as_bytes())),
        "1:6 Warning: stray no-break space (U+00A0), which a compiler will reject\n\
         1:7 Warning: stray left double quotation mark (U+201C), which a compiler will reject"
    );
}

#[test]
fn a_pasted_lookalike_is_named_at_its_place() {
    let lookalikes = [
        ("\u{a0}", "no-break space (U+00A0)"),
        ("“", "left double quotation mark (U+201C)"),
        ("’", "right single quotation mark (U+2019)"),
    ];
    for (_, language) in Language::NAMED {
        for (character, name) in lookalikes {
            let found = problems(&*run(
                language,
                format!("int a = f(\n  \"é😀\", /* 日本 */ {character}1);").as_bytes(),
            ));
            assert!(
                found.starts_with("2:18 ") && found.contains(name),
                "{language:?}: {found}"
            );
        }
    }
}
