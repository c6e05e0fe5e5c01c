//! C23's `#embed` and `__has_embed`.

use super::symbols::Symbol;
use super::token::Token;
use super::{Preprocessor, rules};
use crate::diagnostic::{Checked, Diagnostic, counted};
use crate::limits::Limit;
use crate::source::{Span, folder_of};

#[derive(Default)]
struct Request<'t> {
    path: String,
    /// Cut to the `limit`; `None` if there is no such file.
    bytes: Option<Vec<u8>>,
    prefix: &'t [Token],
    suffix: &'t [Token],
    if_empty: &'t [Token],
    unknown_parameter: Option<Token>,
}

impl Preprocessor {
    pub(super) fn embed(&mut self, span: Span, tokens: &[Token]) -> Checked<()> {
        let request = self.embed_request(span, tokens)?;
        if let Some(name) = request.unknown_parameter {
            return Err(self.error_at(
                name,
                format!("unknown #embed parameter `{}`", self.text(name)),
            ));
        }
        let bytes = request
            .bytes
            .ok_or_else(|| Diagnostic::error(span, format!("cannot find `{}`", request.path)))?;
        let limits = self.setup.options.limits;
        if 2 * bytes.len() as u64 > limits.get(Limit::Tokens) {
            let culprit = format!("while embedding `{}`", request.path);
            self.stop(limits.exceeded(Limit::Tokens, span, &culprit));
            return Ok(());
        }
        self.directive_step(&rules::EMBED, span, Symbol::HASH, |_| {
            format!(
                "The line is replaced with the {} of `{}`, as numbers.",
                counted(bytes.len() as u64, "byte"),
                request.path
            )
        });
        if bytes.is_empty() {
            self.state.input.extend(request.if_empty.iter().rev());
            return Ok(());
        }
        let comma = Token::new(Symbol::COMMA, span.start).made_at(self.probe.steps);
        self.state.input.extend(request.suffix.iter().rev());
        self.state.input.extend(
            bytes
                .iter()
                .rev()
                .flat_map(|&byte| [comma.respelled(Symbol::of_byte(byte)).white(true), comma]),
        );
        self.state.input.pop();
        self.state.input.extend(request.prefix.iter().rev());
        Ok(())
    }

    /// 0 for not found, 1 for found, 2 for empty.
    pub(super) fn has_embed(&mut self, span: Span, tokens: &[Token]) -> Checked<u64> {
        let request = self.embed_request(span, tokens)?;
        let bytes = request
            .bytes
            .filter(|_| request.unknown_parameter.is_none());
        Ok(bytes.map_or(0, |bytes| if bytes.is_empty() { 2 } else { 1 }))
    }

    fn embed_request<'t>(&mut self, span: Span, tokens: &'t [Token]) -> Checked<Request<'t>> {
        let (header, mut rest) = self.header_name(span, tokens)?;
        let mut request = Request {
            path: header.path.clone(),
            ..Request::default()
        };
        let mut limit = usize::MAX;
        while let Some((&name, after_name)) = rest.split_first() {
            let has_vendor = after_name.len() > 1 && self.text(after_name[0]) == "::";
            let (operand, after) =
                self.split_operand(&after_name[if has_vendor { 2 } else { 0 }..])?;
            rest = after;
            let text = self.text(name);
            match (
                text.strip_prefix("__")
                    .and_then(|text| text.strip_suffix("__"))
                    .unwrap_or(text),
                operand,
            ) {
                _ if has_vendor => request.unknown_parameter = Some(name),
                ("prefix", Some(operand)) => request.prefix = operand,
                ("suffix", Some(operand)) => request.suffix = operand,
                ("if_empty", Some(operand)) => request.if_empty = operand,
                ("limit", Some(operand)) => match self.evaluate(span, operand)?.0 {
                    ..0 => return Err(self.error_at(name, "the limit of #embed is negative")),
                    value => limit = value.try_into().unwrap_or(usize::MAX),
                },
                _ => request.unknown_parameter = Some(name),
            }
        }
        self.state.status.has_looked_around = true;
        let includer = self
            .state
            .reading
            .open_files
            .last()
            .filter(|_| !header.is_angled);
        let own_folder = includer.map(|open| folder_of(&open.file.source.name));
        for place in self.places_to_try(own_folder, self.first_folder(&header)) {
            let path = self.path_to_try(&header, own_folder, place);
            if self.tables.missing_resources.contains_key(&path) {
                continue;
            }
            if let Some(mut bytes) = self.read_bytes(&path, span)? {
                bytes.truncate(limit);
                request.bytes = Some(bytes);
                break;
            }
            self.tables.missing_resources.insert(path, ());
        }
        Ok(request)
    }
}
