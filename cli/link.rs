//! `macrolens link`.

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Args};
use macrolens_core::diagnostic::Diagnostic;
use macrolens_core::link;
use macrolens_core::options::Language;
use macrolens_core::project::{Document, File, Project, Settings};
use macrolens_core::source::{Span, folder_of, normalize_path};

use crate::input::Input;
use crate::{Failure, report};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Where the site is
    #[arg(long, value_name = "URL", default_value = "http://127.0.0.1:8080/")]
    base: String,
    /// The step to open at
    #[arg(long, value_name = "N", default_value_t = 1)]
    step: u64,
}

pub fn run(
    arguments: &Arguments,
    matches: &ArgMatches,
    style: report::Style,
) -> Result<ExitCode, Failure> {
    let mut options = arguments.input.options(matches);
    if !options.forced_includes.is_empty() {
        return Err(Failure::Usage(
            "a link cannot hold -include; write an #include line instead".into(),
        ));
    }
    options.metac = macrolens_core::options::MetacTask::Translate;
    let (settings, folders) = (Settings::of(&options), options.include_folders.clone());
    // Running it is how to learn which files it reads.
    let mut engine = arguments.input.start(options)?;
    engine.run_to_end();
    let sources: Vec<_> = engine.sources().files().collect();
    let main_name = if arguments.input.file.as_os_str() == "-" {
        "<stdin>".into()
    } else {
        arguments.input.file.to_string_lossy()
    };
    let Some(main) = sources.iter().find(|file| file.name == main_name) else {
        return Ok(report::print_all(&*engine, style));
    };
    let mut project = Project {
        settings,
        ..Project::new(Language::of_file(&main_name), &main.text)
    };
    // A link must not tell where its files were.
    let roots: Vec<String> = [folder_of(&main_name)]
        .into_iter()
        .chain(folders.iter().map(String::as_str))
        .map(normalize_path)
        .collect();
    let relative = |path: &str| {
        let path = normalize_path(path);
        let within = |root: &String| {
            if root.is_empty() {
                Some(&*path).filter(|path| !path.starts_with(['/', '.']))
            } else {
                path.strip_prefix(root)?.strip_prefix('/')
            }
        };
        roots.iter().find_map(within).map(str::to_owned)
    };
    project.files[0].name = relative(&main_name)
        .filter(|_| main_name != "<stdin>")
        .unwrap_or(project.settings.language.main_file());
    for file in sources
        .iter()
        .filter(|file| file.name != main_name && std::path::Path::new(&file.name).is_file())
    {
        match relative(&file.name) {
            Some(name) => project.put(File {
                name,
                text: (*file.text).into(),
            }),
            None if file.start.is_library() => {}
            None => warn(
                &format!(
                    "`{}` is left out, since it is in neither the file's folder nor an -I folder",
                    file.name
                ),
                style,
            ),
        }
    }
    let (link, warning) = link::address(
        &arguments.base,
        &Document {
            step: arguments.step,
            ..project.into()
        },
    );
    if let Some(warning) = warning {
        warn(&format!("{warning}; send the files instead"), style);
    }
    let mut output = arguments.input.open_output()?;
    writeln!(output, "{link}")?;
    Ok(output.flush().map(|()| ExitCode::SUCCESS)?)
}

fn warn(message: &str, style: report::Style) {
    report::print(
        &Diagnostic::warning(Span::NOWHERE, message),
        &Default::default(),
        style,
    );
}
