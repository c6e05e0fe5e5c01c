//! Sorting a compiler's arguments by what they mean for preprocessing.
//!
//! Folders, macros and forced includes are for the run itself. Flags that can change the predefined
//! macros go to the compiler when it is asked about itself, if they are of a form that can neither
//! run a program nor name a file to write. All others are dropped.

use std::path::Path;

use macrolens_core::options::MacroOption;

/// Flags whose value is the next word, and which mean nothing here.
const IGNORED_WITH_VALUE: &str = "-o --output -MF -MT -MQ -MJ -L -l -T -u -z -e -G -Xlinker -Xassembler \
    -Xanalyzer --param -aux-info -dumpbase -dumpbase-ext -dumpdir -mllvm -framework -install_name \
    -include-pch -serialize-diagnostics --serialize-diagnostics -index-store-path -rpath \
    -dependency-file -main-file-name -mthread-model";
/// Flags that load or run other code. Their value may be the next word.
const DECLINED_WITH_VALUE: &str = "-wrapper -specs --specs -B --prefix -load -plugin -add-plugin \
    --config -ccc-install-dir -ccc-gcc-name";
/// How other such flags start.
const DECLINED: &str = "-fplugin -fpass-plugin -iplugindir -plugin-arg -fmodule-mapper \
    -fcompare-debug --config-";
/// How flags start that change preprocessing in ways that a run cannot follow.
const UNSUPPORTED: &str = "-traditional -fpreprocessed -fms-compatibility --driver-mode=cl -ivfsoverlay \
    -fexec-charset -fwide-exec-charset -iframework -F -remap";
/// How the `-f` flags start that write files, or change what `-E` prints. None defines a macro.
const NOT_PASSED: &str = "-fdump -fopt-info -fprofile -ftest-coverage -ftime -fstack-usage \
    -fcallgraph -fsave -fmodule -fcxx-modules -fimplicit-module -fdeps -fdiagnostics -fproc-stat \
    -fmem-report -fsyntax-only -fdirectives-only -fdebug -fworking-directory -fpch -frewrite \
    -fuse-line -fminimize -fkeep-system -fcrash -fauto-profile -fbranch-probabilities -fdriver-only \
    -fself-test -ftrack-macro -fcoverage";
/// The only `-f` flags that are passed on with a value.
const PASSED_WITH_VALUE: &str = "-fsanitize -fno-sanitize -fcf-protection -fopenmp -fopenmp-version \
    -fabi-version -fclang-abi-compat -fgnuc-version -fmsc-version -ffp-contract -ffp-model \
    -ffp-eval-method -fexcess-precision -faligned-new -fnew-alignment -fobjc-runtime \
    -fpermitted-flt-eval-methods -fstrict-flex-arrays -fcontracts -fpatchable-function-entry";
const PASSED: &str = "-ansi --ansi -pthread -undef -trigraphs -nostdinc -nostdinc++ -nostdlibinc \
    -nobuiltininc -posix -EB -EL -static -g";
/// How more of those start. Their values must be plain words.
const PASSED_STARTS: &str = "-std= -O -m -stdlib= --stdlib= --target= --driver-mode=g++";
/// Flags whose value is a folder that the compiler only reads.
const PASSED_WITH_FOLDER: [&str; 5] = [
    "--sysroot",
    "-isysroot",
    "--gcc-toolchain",
    "--gcc-install-dir",
    "-resource-dir",
];

/// Which list of the search a folder is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chain {
    Quote,
    Angle,
    /// `-iwithprefixbefore`, which comes after every `-I`.
    LateAngle,
    System,
    After,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flags {
    /// The files to compile, each with the `-x` that holds for it.
    pub inputs: Vec<(String, Option<String>)>,
    /// The last `-x`.
    pub language: Option<String>,
    pub macros: Vec<MacroOption>,
    pub folders: Vec<(Chain, String)>,
    pub forced_includes: Vec<String>,
    pub macro_files: Vec<String>,
    /// `-fmacro-prefix-map`, in the order given.
    pub path_prefixes: Vec<(String, String)>,
    pub sysroot: Option<String>,
    pub input_charset: Option<String>,
    /// `-I-`, after which a header is not looked for beside its includer.
    pub has_split_chains: bool,
    /// What the compiler gets when it is asked about itself.
    pub passed: Vec<String>,
    /// Those that would load or run other code.
    pub declined: Vec<String>,
    pub unsupported: Vec<String>,
    /// `-iprefix`.
    prefix: String,
}

fn is_among(list: &str, flag: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == flag)
}

fn starts_as(list: &str, flag: &str) -> bool {
    list.split_ascii_whitespace()
        .any(|start| flag.starts_with(start))
}

/// A flag and the words after it, from which it may take its value.
struct Reader<'a> {
    flag: &'a str,
    rest: &'a mut dyn Iterator<Item = String>,
}

impl Reader<'_> {
    /// The flag's value if it is one of `names`, as in `-Ia`, `-I a` and `--sysroot=a`.
    fn value(&mut self, names: &[&str]) -> Option<String> {
        names
            .iter()
            .find_map(|name| match self.flag.strip_prefix(name)? {
                "" => Some(self.rest.next().unwrap_or_default()),
                joined if name.starts_with("--") => joined.strip_prefix('=').map(str::to_owned),
                joined => Some(joined.to_owned()),
            })
    }
}

impl Flags {
    /// `folder` is where the command runs.
    pub fn read(arguments: &[String], folder: &Path) -> Flags {
        let mut flags = Flags::default();
        let mut words = unwrapped(arguments).into_iter();
        while let Some(flag) = words.next() {
            let mut reader = Reader {
                flag: &flag,
                rest: &mut words,
            };
            if flag == "-" || !flag.starts_with('-') {
                flags.inputs.push((flag.clone(), flags.language.clone()));
            } else if is_among(IGNORED_WITH_VALUE, &flag) {
                reader.rest.next();
            } else if !(flags.refuse(&mut reader) || flags.keep_for_run(&mut reader)) {
                flags.keep_for_compiler(&mut reader, folder);
            }
        }
        flags
    }

    fn refuse(&mut self, reader: &mut Reader) -> bool {
        let flag = reader.flag;
        if is_among(DECLINED_WITH_VALUE, flag) || flag.starts_with("-plugin-arg") {
            let value = reader.rest.next().unwrap_or_default();
            self.declined.push(format!("{flag} {value}"));
        } else if starts_as(DECLINED_WITH_VALUE, flag) || starts_as(DECLINED, flag) {
            self.declined.push(flag.to_owned());
        } else if starts_as(UNSUPPORTED, flag) && !flag.to_lowercase().ends_with("=utf-8") {
            self.unsupported.push(flag.to_owned());
        } else {
            return false;
        }
        true
    }

    fn keep_for_run(&mut self, reader: &mut Reader) -> bool {
        if let Some(text) = reader.value(&["-D", "--define-macro"]) {
            self.macros.push(MacroOption::Define(text));
        } else if let Some(name) = reader.value(&["-U", "--undefine-macro"]) {
            self.macros.push(MacroOption::Undefine(name));
        } else if let Some(path) = reader.value(&["-include", "--include"]) {
            self.forced_includes.push(path);
        } else if let Some(path) = reader.value(&["-imacros", "--imacros"]) {
            self.macro_files.push(path);
        } else if let Some(name) = reader.value(&["-x", "--language"]) {
            self.language = Some(name).filter(|name| name != "none");
        } else if let Some(map) = reader.value(&["-fmacro-prefix-map=", "-ffile-prefix-map="]) {
            let pair = map.rsplit_once('=');
            self.path_prefixes
                .extend(pair.map(|(old, new)| (old.to_owned(), new.to_owned())));
        } else if let Some(charset) = reader.value(&["-finput-charset="]) {
            self.input_charset = Some(charset);
        } else {
            return self.keep_folder(reader);
        }
        true
    }

    fn keep_folder(&mut self, reader: &mut Reader) -> bool {
        if reader.flag == "-I-" {
            self.has_split_chains = true;
            let angled = self
                .folders
                .iter_mut()
                .filter(|(chain, _)| *chain == Chain::Angle);
            angled.for_each(|(chain, _)| *chain = Chain::Quote);
        } else if let Some(prefix) = reader.value(&["-iprefix", "--include-prefix"]) {
            self.prefix = prefix;
        } else if let Some(path) = reader.value(&["-iwithprefixbefore"]) {
            self.folders
                .push((Chain::LateAngle, format!("{}{path}", self.prefix)));
        } else if let Some(path) = reader.value(&["-iwithprefix"]) {
            self.folders
                .push((Chain::System, format!("{}{path}", self.prefix)));
        } else if let Some(path) = reader.value(&["-iwithsysroot"]) {
            self.folders.push((Chain::System, format!("={path}")));
        } else if let Some(path) =
            reader.value(&["-idirafter", "--include-directory-after", "-isystem-after"])
        {
            self.folders.push((Chain::After, path));
        } else if let Some(path) = reader.value(&["-I", "--include-directory"]) {
            self.folders.push((Chain::Angle, path));
        } else if let Some(path) = reader.value(&["-iquote"]) {
            self.folders.push((Chain::Quote, path));
        } else if let Some(path) = reader.value(&["-isystem", "-cxx-isystem"]) {
            self.folders.push((Chain::System, path));
        } else {
            return false;
        }
        true
    }

    fn keep_for_compiler(&mut self, reader: &mut Reader, folder: &Path) {
        for name in PASSED_WITH_FOLDER {
            if let Some(path) = reader.value(&[name]) {
                // The compiler is asked in a folder of its own.
                let path = folder.join(path.trim_start_matches('='));
                let path = std::path::absolute(&path)
                    .unwrap_or(path)
                    .display()
                    .to_string();
                self.passed.push(format!(
                    "{name}{}{path}",
                    if name == "-isysroot" { "" } else { "=" }
                ));
                if name.ends_with("sysroot") {
                    self.sysroot = Some(path);
                }
                return;
            }
        }
        let words = if let Some(target) = reader.value(&["-target", "--target"]) {
            vec![format!("--target={target}")]
        } else if let Some(standard) = reader.value(&["--std"]) {
            vec![format!("-std={standard}")]
        } else if let Some(assertion) = reader.value(&["-A"]) {
            return self.unsupported.push(format!("-A{assertion}"));
        } else if matches!(reader.flag, "-arch" | "-imultilib" | "-imultiarch") {
            let value = reader.rest.next().filter(|value| !value.starts_with('-'));
            value.map_or(Vec::new(), |value| vec![reader.flag.to_owned(), value])
        } else if may_pass(reader.flag) {
            vec![reader.flag.to_owned()]
        } else {
            return;
        };
        if words.iter().all(|word| is_plain(word)) {
            self.passed.extend(words);
        }
    }
}

fn may_pass(flag: &str) -> bool {
    match flag.split_once('=') {
        _ if !flag.starts_with("-f") => {
            let writes_or_loads = flag.starts_with("-mllvm") || flag.starts_with("-module");
            (is_among(PASSED, flag) || starts_as(PASSED_STARTS, flag)) && !writes_or_loads
        }
        Some((name, _)) => is_among(PASSED_WITH_VALUE, name),
        None => !starts_as(NOT_PASSED, flag),
    }
}

/// Such a word names no file outside the temporary folder in which the compiler is asked.
fn is_plain(word: &str) -> bool {
    word.bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b"-+_=,.:".contains(&byte))
        && !word.contains("..")
}

/// The arguments, with those that are wrapped for the preprocessor moved to the end, where it gets
/// them.
fn unwrapped(arguments: &[String]) -> Vec<String> {
    let mut direct = Vec::new();
    let mut wrapped = Vec::new();
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        if let Some(list) = argument.strip_prefix("-Wp,") {
            wrapped.extend(list.split(','));
        } else if let Some(flag) = argument.strip_prefix("-Xclang=") {
            wrapped.push(flag);
        } else if matches!(&**argument, "-Xpreprocessor" | "-Xclang") {
            wrapped.extend(arguments.next().map(String::as_str));
        } else {
            direct.push(argument.clone());
        }
    }
    let mut wrapped = wrapped.into_iter();
    while let Some(word) = wrapped.next() {
        match word {
            // Here they take the file to write.
            "-MD" | "-MMD" => drop(wrapped.next()),
            // The compiler's inner stage has flags that its driver would misread.
            _ if may_pass(word) || word.starts_with("-target") => {}
            _ => direct.push(word.to_owned()),
        }
    }
    direct
}
