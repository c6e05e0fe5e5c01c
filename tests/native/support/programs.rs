//! Random programs, from a seed.

use fastrand::Rng;

const HELPERS: &str = "\
#define STR_(...) #__VA_ARGS__
#define STR(...) STR_(__VA_ARGS__)
#define ID(...) __VA_ARGS__
#define NIL
#define LP (
#define RP )
#define COMMA ,
#define HEAD(x, ...) x
#define TAIL(x, ...) __VA_ARGS__
#define APPLY(f, ...) f(__VA_ARGS__)
#define CAT_(a, ...) a##__VA_ARGS__
#define CAT(a, ...) CAT_(a, __VA_ARGS__)
";
const MACROS: usize = 6;

#[derive(Clone, Copy)]
struct Signature {
    /// `None` for an object-like macro.
    named: Option<usize>,
    is_variadic: bool,
}

struct Macros {
    rng: Rng,
    signatures: Vec<Signature>,
    /// How many more pieces the current line may have.
    budget: usize,
}

/// Macros that call each other, paste, stringize, defer and pass long arguments on.
pub fn macro_program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut signature = || {
        let named = (rng.u8(..4) > 0).then(|| rng.usize(..3));
        Signature {
            named,
            is_variadic: named.is_some() && rng.u8(..3) > 0,
        }
    };
    let signatures: Vec<Signature> = (0..MACROS).map(|_| signature()).collect();
    let mut macros = Macros {
        rng,
        signatures: signatures.clone(),
        budget: 0,
    };
    let mut program = HELPERS.to_owned();
    for (index, signature) in signatures.into_iter().enumerate() {
        let mut parameters = ["p", "q"][..signature.named.unwrap_or(0)].to_vec();
        let list = [
            &parameters[..],
            &["..."][..usize::from(signature.is_variadic)],
        ]
        .concat()
        .join(", ");
        parameters.extend(signature.is_variadic.then_some("__VA_ARGS__"));
        macros.budget = 9;
        let body = macros.text(Some(&parameters), true).replace('\n', " ");
        program += &format!(
            "#define M{index}{} {body}\n",
            signature
                .named
                .map_or(String::new(), |_| format!("({list})"))
        );
    }
    for wrapper in ["", "STR", "ID", "STR"] {
        macros.budget = 14;
        program += &format!(
            "{wrapper}({}{}) ;\n",
            macros.call(None, false),
            macros.text(None, false)
        );
    }
    program
}

impl Macros {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].to_owned()
    }

    fn text(&mut self, parameters: Option<&[&str]>, may_be_optional: bool) -> String {
        let mut text = String::new();
        for _ in 0..self.rng.usize(..4).min(self.budget) {
            self.budget = self.budget.saturating_sub(1);
            let piece = self.piece(parameters, may_be_optional);
            let is_wordy = |letter: char| letter.is_alphanumeric() || "_\"#+".contains(letter);
            let must_space = text.ends_with(is_wordy) && piece.starts_with(is_wordy);
            text += &if must_space {
                " ".to_owned()
            } else {
                self.pick(&["", "", "", " ", " ", "\n"])
                    .replace('\n', if piece.starts_with('#') { " " } else { "\n" })
            };
            text += &piece;
        }
        text + &self.pick(&["", "", " "])
    }

    fn piece(&mut self, parameters: Option<&[&str]>, may_be_optional: bool) -> String {
        let own = parameters.unwrap_or_default();
        let is_variadic = own.contains(&"__VA_ARGS__");
        match self.rng.u8(..24) {
            0..6 if !own.is_empty() => self.pick(own),
            6 if !own.is_empty() => format!("#{}", self.pick(own)),
            7 if parameters.is_some() => {
                let operands = [own, own, &["M", "1", "a"]].concat();
                format!(
                    "{}{}{}",
                    self.pick(&operands),
                    self.pick(&["##", " ## "]),
                    self.pick(&operands)
                )
            }
            8 if is_variadic => format!("(a{}__VA_ARGS__)", self.pick(&[",##", " , ## "])),
            9 | 10 if is_variadic && may_be_optional => {
                let before = self.pick(&["", "", "", "", "#", "a##"]);
                let after = self.pick(&["", "", "", "", "##1"]);
                format!(
                    "{before}__VA_OPT__({}){}",
                    self.text(parameters, false),
                    if before == "#" { "" } else { &after }
                )
            }
            11 => format!("({})", self.text(parameters, may_be_optional)),
            12 => format!("M{}", self.rng.usize(..MACROS)),
            13 => self.pick(&[
                "NIL",
                "NIL",
                "ID",
                "ID",
                "COMMA",
                "ID NIL (a)",
                "LP a RP",
                "__COUNTER__",
                "__LINE__",
                "CAT(M, 1)",
            ]),
            14 => self.long_run(),
            15 => {
                let helper = self.pick(&[
                    "ID(",
                    "STR(",
                    "APPLY(HEAD,",
                    "APPLY(TAIL,",
                    "APPLY(ID ID,",
                    "CAT(a,",
                ]);
                format!("{helper}{})", self.text(parameters, may_be_optional))
            }
            16..20 => self.call(parameters, may_be_optional),
            _ => self.pick(&["a", "b", "1", "2", "+", "[", "\"s\\n\""]),
        }
    }

    fn call(&mut self, parameters: Option<&[&str]>, may_be_optional: bool) -> String {
        let index = self.rng.usize(..MACROS);
        let Signature {
            named: Some(named),
            is_variadic,
        } = self.signatures[index]
        else {
            return format!("M{index} ");
        };
        let count = named + if is_variadic { self.rng.usize(..3) } else { 0 };
        let arguments: Vec<String> = (0..count)
            .map(|_| self.text(parameters, may_be_optional))
            .collect();
        format!(
            "M{index}{}({})",
            self.pick(&["", "", "", " ", " NIL "]),
            arguments.join(",")
        )
    }

    /// Long enough to be packed.
    fn long_run(&mut self) -> String {
        let name = format!("M{} ", self.rng.usize(..MACROS));
        let items = [
            "a ",
            "1 ",
            "b ",
            "+ ",
            "(a,1)",
            "(b (2, a))",
            "(a, b, 1, 2, a, b, 1, 2, a, b, 1, 2)",
            "ID a ",
            &format!("{name}+ "),
        ];
        let separator = self.pick(&["", "", "", ","]);
        let run = (0..self.rng.usize(5..30))
            .map(|_| self.pick(&items))
            .collect::<Vec<_>>()
            .join(&separator);
        if separator.is_empty() || self.rng.bool() {
            run
        } else {
            format!("({run})")
        }
    }
}

/// Conditions over every operator, with signed, unsigned and extreme operands.
pub fn condition_program(seed: u64) -> String {
    fn expression(rng: &mut Rng, depth: u32) -> String {
        let atoms = [
            "0",
            "1",
            "2",
            "7",
            "63",
            "64",
            "3u",
            "0u",
            "0x8000000000000000",
            "9223372036854775807",
            "'a'",
            "'\\377'",
            "U'x'",
            "nothing",
            "defined X",
        ];
        let binary = [
            "*", "+", "-", "<<", ">>", "<", ">", "<=", ">=", "==", "!=", "&", "^", "|", "&&", "||",
            "/", "%",
        ];
        match if depth == 0 { 0 } else { rng.u8(..9) } {
            0 => rng.choice(atoms).unwrap().to_owned(),
            1 => format!(
                "{} {}",
                rng.choice(["-", "~", "!", "+"]).unwrap(),
                expression(rng, depth - 1)
            ),
            2 | 3 => format!("({})", expression(rng, depth - 1)),
            4 => format!(
                "{} ? {} : {}",
                expression(rng, depth - 1),
                expression(rng, depth - 1),
                expression(rng, depth - 1)
            ),
            _ => {
                format!(
                    "{} {} {}",
                    expression(rng, depth - 1),
                    rng.choice(binary).unwrap(),
                    expression(rng, depth - 1)
                )
            }
        }
    }
    let condition = expression(&mut Rng::with_seed(seed), 4);
    let tests = (0..64)
        .map(|bit| format!(">> {bit} & 1"))
        .chain(["* 0 - 1 < 0".to_owned()]);
    tests
        .map(|test| format!("#if ({condition}) {test}\n1\n#else\n0\n#endif\n"))
        .collect()
}

/// A well-typed Metalang99 program over nats and lists, with its result as tokens.
pub fn metalang_program(seed: u64) -> (String, String) {
    fn nat(rng: &mut Rng, depth: u32) -> (String, u8) {
        if depth == 0 {
            let value = rng.u8(..12);
            return (format!("v({value})"), value);
        }
        let (x, a) = nat(rng, depth - 1);
        let (y, b) = nat(rng, depth / 2);
        let (items, values) = list(rng, depth - 1);
        match rng.u8(..6) {
            0 => (format!("ML99_add({x}, {y})"), a.wrapping_add(b)),
            1 => (
                format!("ML99_appl2(ML99_flip(v(ML99_sub)), {x}, {y})"),
                b.wrapping_sub(a),
            ),
            2 => (
                format!("ML99_call(ML99_if(ML99_lesser({x}, {y}), v(ML99_inc), v(ML99_dec)), {x})"),
                a.wrapping_add(if a < b { 1 } else { 255 }),
            ),
            3 => (format!("ML99_listLen({items})"), values.len() as u8),
            4 => (
                format!("ML99_listFoldl(v(ML99_max), {x}, {items})"),
                values.into_iter().fold(a, u8::max),
            ),
            _ => (format!("ML99_call(twice, {x})"), a.wrapping_mul(2)),
        }
    }
    fn list(rng: &mut Rng, depth: u32) -> (String, Vec<u8>) {
        if depth == 0 {
            let values: Vec<u8> = (0..rng.usize(1..40)).map(|_| rng.u8(..20)).collect();
            return (
                format!(
                    "ML99_list(v({}))",
                    values
                        .iter()
                        .map(u8::to_string)
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
                values,
            );
        }
        let (items, mut values) = list(rng, depth - 1);
        let (x, a) = nat(rng, depth / 2);
        match rng.u8(..6) {
            0 => (
                format!("ML99_listMap(v(twice), {items})"),
                values.iter().map(|value| value.wrapping_mul(2)).collect(),
            ),
            1 => (
                format!("ML99_listReverse({items})"),
                values.into_iter().rev().collect(),
            ),
            2 => (
                format!("ML99_listFilter(ML99_appl(v(ML99_lesser), {x}), {items})"),
                values.into_iter().filter(|&value| a < value).collect(),
            ),
            3 => (
                format!("ML99_listAppend({items}, {items})"),
                values.repeat(2),
            ),
            4 => (
                format!("ML99_listDrop({x}, {items})"),
                values.into_iter().skip(a.into()).collect(),
            ),
            _ => {
                values.push(a);
                (format!("ML99_listAppendItem({x}, {items})"), values)
            }
        }
    }
    let (term, values) = list(&mut Rng::with_seed(seed), 3);
    let header = "#include <metalang99.h>\n#define twice_IMPL(x) ML99_add(v(x), v(x))\n#define twice_ARITY 1\n";
    (
        format!("{header}ML99_LIST_EVAL({term})\n"),
        values
            .iter()
            .map(u8::to_string)
            .collect::<Vec<_>>()
            .join(" "),
    )
}

/// Short lines whose calls reach past the ends of expansions, name themselves in their arguments,
/// and go wrong, in text and in conditions. Unless it `is_balanced`, macros make lone parentheses
/// too.
pub fn tangled_program(seed: u64, is_balanced: bool) -> String {
    let mut tangle = Tangle {
        rng: Rng::with_seed(seed),
        is_balanced,
    };
    let mut program = "#define NIL\n#define ID(x) x\n#define YES 1\n".to_owned();
    for (name, parameters) in [
        ("A", &[][..]),
        ("B", &[]),
        ("F", &["x"]),
        ("G", &["x", "y"]),
        ("V", &["x", "__VA_ARGS__"]),
    ] {
        let list = parameters.join(", ").replace("__VA_ARGS__", "...");
        let list = if list.is_empty() {
            list
        } else {
            format!("({list})")
        };
        program += &format!("#define {name}{list} {}\n", tangle.body(parameters));
    }
    for _ in 0..4 {
        let text = tangle.text(&[], 2);
        let ending = if is_balanced {
            ""
        } else {
            tangle.pick(&["", ")", " 2 )", ", 2))"])
        };
        program += &match tangle.rng.u8(..3) {
            0 => format!("#if 0 < {text}{ending}\n#endif\n"),
            _ => format!("r = {text}{ending};\n"),
        };
    }
    program
}

struct Tangle {
    rng: Rng,
    is_balanced: bool,
}

impl Tangle {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    fn body(&mut self, parameters: &[&str]) -> String {
        let endings = if self.is_balanced {
            &["", "", " F", " G", " defined"][..]
        } else {
            &[
                "",
                " F",
                " F(",
                " G (1 ,",
                " V((",
                " defined (",
                " defined(A",
            ]
        };
        self.text(parameters, 1) + self.pick(endings)
    }

    fn text(&mut self, parameters: &[&str], depth: u32) -> String {
        let mut text = String::new();
        for _ in 0..self.rng.usize(..=3) {
            let piece = self.piece(parameters, depth);
            let is_wordy = |letter: char| letter.is_alphanumeric() || "_<+#".contains(letter);
            if text.ends_with(is_wordy) && piece.starts_with(is_wordy) || self.rng.bool() {
                text.push(' ');
            }
            text += &piece;
        }
        text
    }

    fn piece(&mut self, parameters: &[&str], depth: u32) -> String {
        match self.rng.u8(..16) {
            0..4 if !parameters.is_empty() => self.pick(parameters).to_owned(),
            4 if !parameters.is_empty() => self.pick(&["#x", "x ## 1", "x##x"]).to_owned(),
            0..9 if depth > 0 => {
                let (name, count) = [
                    ("F", 1),
                    ("G", 2),
                    ("V", 1),
                    ("V", 3),
                    ("ID", 1),
                    ("", 1),
                    ("F", 2),
                ][self.rng.usize(..7)];
                let arguments: Vec<String> = (0..count)
                    .map(|_| self.text(parameters, depth - 1))
                    .collect();
                format!(
                    "{name}{}({}{})",
                    self.pick(&["", "", " "]),
                    arguments.join(self.pick(&[",", ", ", " , "])),
                    self.pick(&["", "", " "])
                )
            }
            0..12 => self
                .pick(&["A", "B", "F", "G", "V", "NIL", "YES", "__LINE__"])
                .to_owned(),
            12 => self
                .pick(&[
                    "defined(A)",
                    "defined ( Z )",
                    "defined B",
                    "__has_builtin(1, 2)",
                    "__has_builtin( YES)",
                ])
                .to_owned(),
            _ => self.pick(&["a", "1", "<", "+"]).to_owned(),
        }
    }
}
