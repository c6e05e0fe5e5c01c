//! The text whose preprocessing shows a compiler's rules, and what to make of the result.

use std::path::Path;

use macrolens_core::dialect::Feature;

/// What the macros `X`, `R`, `u`, `u8` and `_Y` expand to.
const SIGN: &str = "macrolens_expanded";
const SEPARATOR: &str = "macrolens_next";

/// Each feature, a text, and whether a macro in that text is expanded when the feature is on.
const FEATURE_TESTS: [(Feature, &str, bool); 21] = [
    (Feature::LineComments, "a //*b*/ X", false),
    (Feature::Digraphs, "%:if 0\nX\n%:endif", false),
    (Feature::Trigraphs, "??=if 0\nX\n??=endif", false),
    (Feature::Dollars, "a$X", false),
    (Feature::UniversalNames, "a\\u00e9X", false),
    (Feature::HexFloats, "0x1p+X", false),
    (Feature::UnicodeLiterals, "u\"a\"", false),
    (Feature::Utf8Characters, "u8'a'", false),
    (Feature::RawStrings, "R\"(a)\"", false),
    (Feature::DigitSeparators, "1'2 X 3'4", true),
    (Feature::LiteralSuffixes, "\"a\"_Y", false),
    (Feature::TrueKeyword, "#if true\nX\n#endif", true),
    (Feature::Elifdef, "#if 0\n#elifdef X\nX\n#endif", true),
    (Feature::Embed, "#ifdef __has_embed\nX\n#endif", true),
    (Feature::DropsLoneComma, "THIRD(LONE(), X, c)", false),
    (Feature::UnsignedChar, "#if '\\377' > 0\nX\n#endif", true),
    (
        Feature::UnsignedWideChar,
        "#if L'\\0' - 1 > 0\nX\n#endif",
        true,
    ),
    (
        Feature::ShortWideChar,
        "#if __SIZEOF_WCHAR_T__ == 2\nX\n#endif",
        true,
    ),
    (Feature::OpenMp, "#pragma omp parallel X", true),
    (Feature::OpenAcc, "#pragma acc parallel X", true),
    (
        Feature::FirstFileName,
        "#include \"header.h\"\n#include \"macrolens_expanded/../header.h\"",
        false,
    ),
];
const UTF8_CHARACTER_TEST: &str = "#undef u8\n#if __cplusplus >= 201703 || __STDC_VERSION__ > 201710\n\
    #if u8'a' - u8'b' > 0\nX\n#endif\n#endif";
const MACROS: &str = "#define LONE(...) a, ## __VA_ARGS__\n#define THIRD(...) PICK(__VA_ARGS__, d)\n\
    #define PICK(a, b, c, ...) c\n";
const OPERATORS: &str = "__has_include __has_include_next __has_embed __has_attribute \
    __has_cpp_attribute __has_c_attribute __has_declspec_attribute __has_builtin \
    __has_constexpr_builtin __has_feature __has_extension __has_warning __is_identifier \
    __building_module __is_target_arch __is_target_vendor __is_target_os __is_target_environment \
    __is_target_variant_os __is_target_variant_environment";
const SYSTEMS: &str = "linux unix posix bsd gnu svr4 winnt";
const PROCESSORS: &str = "x86_64 i386 aarch64 arm powerpc powerpc64 mips sparc s390 riscv m68k avr";
/// Lines of an operator and the names that common headers ask it about. Asking for those at once
/// saves a run of the compiler for each.
const COMMON_QUESTIONS: &str = include_str!("common-questions.txt");

/// What a compiler's output shows.
#[derive(Default)]
pub(crate) struct Findings {
    pub features: Vec<Feature>,
    pub operators: Vec<String>,
    pub assertions: Vec<(String, String)>,
    pub answers: Vec<(String, String)>,
}

/// What it means if a part's macro is expanded, or what the part is the answer to.
enum Meaning {
    Feature(Feature, bool),
    Operator(&'static str),
    Assertion(&'static str, &'static str),
    Answer(String),
}

fn parts() -> Vec<(Meaning, String)> {
    let mut parts = Vec::new();
    for (feature, text, expands) in FEATURE_TESTS {
        parts.push((Meaning::Feature(feature, expands), text.to_owned()));
    }
    parts.push((
        Meaning::Feature(Feature::UnsignedUtf8Character, true),
        UTF8_CHARACTER_TEST.to_owned(),
    ));
    for name in OPERATORS.split_whitespace() {
        parts.push((Meaning::Operator(name), format!("#ifdef {name}\nX\n#endif")));
    }
    for (predicate, answers) in [
        ("system", SYSTEMS),
        ("cpu", PROCESSORS),
        ("machine", PROCESSORS),
    ] {
        for answer in answers.split(' ') {
            let text = format!(
                "#if !defined __clang__ && __GNUC__ < 16\n#if #{predicate}({answer})\nX\n#endif\n#endif"
            );
            parts.push((Meaning::Assertion(predicate, answer), text));
        }
    }
    for (operator, names) in COMMON_QUESTIONS
        .lines()
        .filter_map(|line| line.split_once(' '))
    {
        for question in names.split(' ').map(|name| format!("{operator}({name})")) {
            let text = format!("#ifdef {operator}\n{question}\n#endif");
            parts.push((Meaning::Answer(question), text));
        }
    }
    parts
}

/// Makes the files that [`text`] includes.
pub(crate) fn prepare(folder: &Path) -> std::io::Result<()> {
    std::fs::create_dir(folder.join(SIGN))?;
    std::fs::write(folder.join("header.h"), "__FILE__\n")
}

/// What [`text`] is made from. It tells one version's questions from another's, at less cost.
pub(crate) const SOURCES: [&str; 2] = [include_str!("questions.rs"), COMMON_QUESTIONS];

/// The text to preprocess.
pub(crate) fn text() -> String {
    let mut text = MACROS.to_owned();
    for name in ["X", "R", "u", "u8", "_Y"] {
        text += &format!("#define {name} {SIGN}\n");
    }
    for (_, part) in parts() {
        text += &format!("{SEPARATOR}\n{part}\n");
    }
    text + SEPARATOR + "\n"
}

/// Reads what became of [`text`]. Gives `None` if the compiler did not get to its end.
pub(crate) fn read(output: &str) -> Option<Findings> {
    let parts = parts();
    let results: Vec<&str> = output.split(SEPARATOR).skip(1).collect();
    if results.len() != parts.len() + 1 {
        return None;
    }
    let mut findings = Findings::default();
    for ((meaning, _), result) in parts.into_iter().zip(results) {
        let is_expanded = result.contains(SIGN);
        match meaning {
            Meaning::Feature(feature, expands) if is_expanded == expands => {
                findings.features.push(feature)
            }
            Meaning::Operator(name) if is_expanded => findings.operators.push(name.to_owned()),
            Meaning::Assertion(predicate, answer) if is_expanded => {
                findings
                    .assertions
                    .push((predicate.to_owned(), answer.to_owned()));
            }
            Meaning::Answer(question) => findings
                .answers
                .extend(number(result).map(|number| (question, number))),
            _ => {}
        }
    }
    Some(findings)
}

/// The answer that `output` is, such as `1` or `201907L`.
pub(crate) fn number(output: &str) -> Option<String> {
    let number = output.trim();
    number
        .trim_end_matches('L')
        .parse::<u64>()
        .is_ok()
        .then(|| number.to_owned())
}
