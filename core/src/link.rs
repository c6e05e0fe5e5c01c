//! Links, which keep a whole document in a URL's fragment. `docs/sharing.md` gives their formats.

use crate::options::{Language, Standard, by_name};
use crate::source::decode;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

use crate::diagnostic::grouped;
use crate::limits::{Limit, Limits};

use crate::project::{Document, Project};

const KEYS: [&str; 4] = ["lang", "std", "code", "step"];

/// The newest version of the compressed form. Every earlier one must go on opening.
const VERSION: u32 = 1;
/// Some mail and chat programs cut a longer link.
const LONG: usize = 8000;

/// The fragment of a compressed link, without its `#`.
pub fn compress(document: &Document) -> String {
    let mut rest = document.clone();
    let plain = Project::new(rest.project.settings.language, "");
    let text = rest
        .project
        .files
        .first_mut()
        .map(|main| std::mem::take(&mut main.text))
        .unwrap_or_default();
    if rest.project.files == plain.files {
        rest.project.files.clear();
    }
    rest.step = if rest.step == 1 { 0 } else { rest.step };
    let mut header = json!(rest);
    drop_defaults(&mut header, &json!(Document::default()));
    let packed =
        miniz_oxide::deflate::compress_to_vec_zlib(format!("{header}\n{text}").as_bytes(), 9);
    format!("v{VERSION}={}", URL_SAFE_NO_PAD.encode(packed))
}

/// The address that opens `document` on the site at `base`, and a warning if it is too long to be
/// safe.
pub fn address(base: &str, document: &Document) -> (String, Option<String>) {
    let link = format!(
        "{}#{}",
        base.split('#').next().unwrap_or_default(),
        compress(document)
    );
    let warning = (link.len() > LONG).then(|| {
        format!(
            "this link has {} characters, and some mail and chat programs cut such links",
            grouped(link.len() as u64)
        )
    });
    (link, warning)
}

fn drop_defaults(value: &mut Value, default: &Value) {
    if let Value::Object(fields) = value {
        fields.retain(|name, field| default.get(name) != Some(field));
        fields
            .iter_mut()
            .for_each(|(name, field)| drop_defaults(field, &default[name]));
    }
}

/// Reads a fragment of either form. `None` means that it is no link of ours.
pub fn parse(fragment: &str, limits: &Limits) -> Option<Result<Document, String>> {
    let versioned = fragment
        .trim_start_matches('#')
        .strip_prefix('v')
        .and_then(|rest| rest.split_once('='));
    match versioned.filter(|(version, _)| {
        !version.is_empty() && version.bytes().all(|byte| byte.is_ascii_digit())
    }) {
        Some((version, packed)) if version.parse() == Ok(VERSION) => {
            Some(decompress(packed, limits))
        }
        Some(_) => Some(Err(
            "This link was made by a newer version of Macrolens. Reload the page to update it."
                .into(),
        )),
        None => parse_handwritten(fragment),
    }
}

fn decompress(packed: &str, limits: &Limits) -> Result<Document, String> {
    let damaged = || {
        "This link is cut off or damaged. Ask for it again, or for the work as a file.".to_owned()
    };
    // The sentence that a link stood in may have left its punctuation on it.
    let packed = URL_SAFE_NO_PAD
        .decode(packed.trim_end_matches(['.', ',', ')', '>']))
        .map_err(|_| damaged())?;
    let most = limits.get(Limit::Bytes);
    let bytes = decompress_to_vec_zlib_with_limit(&packed, most as usize).map_err(|error| {
        match error.status {
            TINFLStatus::HasMoreOutput => format!(
                "This link unpacks to more than the `bytes` limit of {}.",
                grouped(most)
            ),
            _ => damaged(),
        }
    })?;
    let (header, text) = std::str::from_utf8(&bytes)
        .ok()
        .and_then(|all| all.split_once('\n'))
        .ok_or_else(damaged)?;
    let mut document: Document = serde_json::from_str(header).map_err(|_| damaged())?;
    match document.project.files.first_mut() {
        Some(main) => main.text = text.into(),
        None => {
            document.project.files = Project::new(document.project.settings.language, text).files
        }
    }
    Ok(Document {
        step: document.step.max(1),
        ..document
    })
}

/// Reads only the form that people write, `#lang=c&code=<percent-encoded>&step=N`.
pub fn parse_handwritten(fragment: &str) -> Option<Result<Document, String>> {
    let fields = fields(fragment.trim_start_matches('#'));
    let field = |key: &str| {
        fields
            .iter()
            .rfind(|(known, _)| *known == key)
            .map(|(_, value)| value.as_str())
    };
    let code = decode(&percent_decode_str(field("code")?).collect::<Vec<u8>>());
    Some(build(&code, field))
}

fn build<'a>(code: &str, field: impl Fn(&str) -> Option<&'a str>) -> Result<Document, String> {
    fn choice<T: Copy + Default>(
        table: &[(&str, T)],
        name: Option<&str>,
        what: &str,
    ) -> Result<T, String> {
        let Some(name) = name else {
            return Ok(T::default());
        };
        let known: Vec<&str> = table.iter().map(|&(name, _)| name).collect();
        by_name(table, name).ok_or_else(|| {
            format!(
                "This link asks for the {what} “{name}”, which is not one of {}.",
                known.join(", ")
            )
        })
    }
    let mut project = Project::new(choice(&Language::NAMED, field("lang"), "language")?, code);
    project.settings.standard = choice(&Standard::NAMED, field("std"), "standard")?;
    Ok(Document {
        step: field("step")
            .and_then(|step| step.parse().ok())
            .unwrap_or(1),
        ..project.into()
    })
}

/// An `&` that no known key follows is part of the value, as in a hand-written `a && b`.
fn fields(fragment: &str) -> Vec<(&str, String)> {
    let mut fields: Vec<(&str, String)> = Vec::new();
    for part in fragment.split('&') {
        match (
            part.split_once('=').filter(|(key, _)| KEYS.contains(key)),
            fields.last_mut(),
        ) {
            (Some((key, value)), _) => fields.push((key, value.to_owned())),
            (None, Some(("code", value))) => value.extend(["&", part]),
            (None, _) => {}
        }
    }
    fields
}
