//! Links that people can write by hand: `#lang=c&code=<percent-encoded>&step=N`.

use macrolens_core::options::{Language, Standard, by_name};
use macrolens_core::source::decode;
use percent_encoding::percent_decode_str;

use macrolens_core::project::{Document, Project};

const KEYS: [&str; 4] = ["lang", "std", "code", "step"];

/// Reads a URL's fragment. `None` means that it is no link of ours.
pub fn parse(fragment: &str) -> Option<Result<Document, String>> {
    let fields = fields(fragment.trim_start_matches('#'));
    let field = |key: &str| fields.iter().rfind(|(known, _)| *known == key).map(|(_, value)| value.as_str());
    let code = decode(&percent_decode_str(field("code")?).collect::<Vec<u8>>());
    Some(build(&code, field))
}

fn build<'a>(code: &str, field: impl Fn(&str) -> Option<&'a str>) -> Result<Document, String> {
    fn choice<T: Copy + Default>(table: &[(&str, T)], name: Option<&str>, what: &str) -> Result<T, String> {
        let Some(name) = name else { return Ok(T::default()) };
        let known: Vec<&str> = table.iter().map(|&(name, _)| name).collect();
        by_name(table, name)
            .ok_or_else(|| format!("This link asks for the {what} “{name}”, which is not one of {}.", known.join(", ")))
    }
    let mut project = Project::new(choice(&Language::NAMED, field("lang"), "language")?, code);
    project.settings.standard = choice(&Standard::NAMED, field("std"), "standard")?;
    Ok(Document { step: field("step").and_then(|step| step.parse().ok()).unwrap_or(1), ..project.into() })
}

/// An `&` that no known key follows is part of the value, as in a hand-written `a && b`.
fn fields(fragment: &str) -> Vec<(&str, String)> {
    let mut fields: Vec<(&str, String)> = Vec::new();
    for part in fragment.split('&') {
        match (part.split_once('=').filter(|(key, _)| KEYS.contains(key)), fields.last_mut()) {
            (Some((key, value)), _) => fields.push((key, value.to_owned())),
            (None, Some(("code", value))) => value.extend(["&", part]),
            (None, _) => {}
        }
    }
    fields
}
