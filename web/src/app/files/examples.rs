//! The menu of examples. Their texts are in `public/examples`.

use macrolens_core::options::Language;
use macrolens_core::project::{Project, View};

pub struct Example {
    pub group: &'static str,
    pub title: &'static str,
    file: &'static str,
    text: &'static str,
}

macro_rules! examples {
    ($($group:literal { $($title:literal $file:literal,)* })*) => {
        &[$($(Example {
            group: $group,
            title: $title,
            file: $file,
            text: include_str!(concat!("../../../../public/examples/", $file)),
        },)*)*]
    };
}

/// The page opens on the first.
pub const EXAMPLES: &[Example] = examples! {
    "Metalang99" {
        "Recursion on the machine" "machine.c",
        "Factorial" "factorial.c",
        "Lists and partial application" "lists.c",
        "Generating a struct" "record.c",
    }
    "C preprocessor" {
        "The same recursion, blocked" "blue-paint.c",
        "Stringizing and pasting" "paste.c",
        "X macros" "x-macros.c",
        "Recursion by deferral" "deferral.c",
        "Conditionals" "conditionals.c",
    }
    "Find the bug" {
        "A forgotten v(...)" "forgotten-v.c",
        "Over the step budget" "budget.c",
        "A loop with no end" "endless.c",
    }
    "Macrolop" {
        "A derivation tree" "macrolop.c",
    }
    "Syntax macros" {
        "repeat and unless" "repeat.syn",
        "foreach and defer" "foreach.syn",
        "An enum with names" "named-enum.syn",
        "A match statement" "match.syn",
        "Reader and writer locks" "locks.syn",
        "A language of state machines" "turnstile.syn",
        "Another host language" "bigwig.syn",
    }
    "MetaC" {
        "A notebook of trees and macros" "notebook.mc",
        "Explore a tree and a pattern" "explorer.mc",
    }
};

/// The first example in `language`, if `text` is an example as it ships and so no work of the
/// user's.
pub fn counterpart(text: &str, language: Language) -> Option<Project> {
    EXAMPLES.iter().find(|example| example.text == text)?;
    EXAMPLES
        .iter()
        .map(Example::project)
        .find(|project| project.settings.language == language)
}

impl Example {
    pub fn project(&self) -> Project {
        let language = if self.file == "macrolop.c" {
            Language::Macrolop
        } else {
            Language::of_file(self.file)
        };
        let mut project = Project::new(language, self.text);
        let settings = &mut project.settings;
        match self.file {
            "notebook.mc" => settings.view = View::Notebook,
            "explorer.mc" => {
                settings.view = View::Explorer;
                settings.pattern = "$target = $call($first, $rest) + $any".into();
                settings.template = r"`{$call($rest, $first) : \${`{later}}}".into();
            }
            _ => {}
        }
        project
    }
}
