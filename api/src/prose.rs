//! Markdown as a tree that is safe to draw: HTML in it stays text, and nothing is fetched.

use std::rc::Rc;

use linkify::{LinkFinder, LinkKind};
use pulldown_cmark::{CodeBlockKind, Event, LinkType, Options, Parser, Tag, TextMergeStream};
use serde::{Deserialize, Serialize};

use crate::{Request, Result, Workspace};

/// Deeper markup is dropped, and its text kept. Clients draw the tree by recursion.
const DEEPEST: usize = 24;
/// A longer text is shown as it is.
const LONGEST: usize = 200_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ReadProse {
    pub text: Rc<str>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Prose {
    Text(String),
    /// Code within a line.
    Code(String),
    /// A block of code, with what follows its opening fence.
    Block {
        info: String,
        code: String,
    },
    Element(Markup, Vec<Prose>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Markup {
    Paragraph,
    /// From 1.
    Heading(u8),
    Emphasis,
    Strong,
    Struck,
    Quote,
    /// With its first number, if it is numbered.
    List(Option<u64>),
    Item,
    Table,
    HeadRow,
    Row,
    TableCell,
    /// To the web, a mailbox or a fragment; never to a script.
    Link(String),
    Rule,
    Break,
    /// Markup that has no effect here.
    Plain,
}

impl Request for ReadProse {
    const NAME: &str = "read_prose";
    type Reply = Vec<Prose>;

    fn answer(self, _: &mut Workspace) -> Result<Vec<Prose>> {
        Ok(parse(&self.text))
    }
}

pub(crate) fn parse(text: &str) -> Vec<Prose> {
    if text.len() > LONGEST {
        return vec![Prose::Block {
            info: String::new(),
            code: text.to_owned(),
        }];
    }
    let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH;
    let mut builder = Builder::default();
    for event in TextMergeStream::new(Parser::new_ext(text, options)) {
        match event {
            Event::Start(tag) => builder.open(tag),
            Event::End(_) => builder.close(),
            Event::Text(text) => builder.add_text(&text),
            Event::Html(text) | Event::InlineHtml(text) => {
                builder.add(Prose::Text(text.to_string()))
            }
            Event::Code(code) => builder.add(Prose::Code(code.to_string())),
            Event::SoftBreak => builder.add(Prose::Text("\n".to_owned())),
            Event::HardBreak => builder.add(Prose::Element(Markup::Break, Vec::new())),
            Event::Rule => builder.add(Prose::Element(Markup::Rule, Vec::new())),
            // The rest belong to extensions that are off.
            _ => {}
        }
    }
    builder.finished
}

#[derive(Default)]
struct Builder<'a> {
    finished: Vec<Prose>,
    /// The elements that have begun, with their children so far.
    open: Vec<(Tag<'a>, Vec<Prose>)>,
    /// How many more have begun inside the deepest that is kept.
    too_deep: usize,
}

impl<'a> Builder<'a> {
    fn open(&mut self, tag: Tag<'a>) {
        if self.open.len() == DEEPEST {
            self.too_deep += 1;
        } else {
            self.open.push((tag, Vec::new()));
        }
    }

    fn close(&mut self) {
        if self.too_deep > 0 {
            self.too_deep -= 1;
        } else if let Some((tag, children)) = self.open.pop() {
            self.add(element(tag, children));
        }
    }

    fn add(&mut self, prose: Prose) {
        match self.open.last_mut() {
            Some((_, children)) => children.push(prose),
            None => self.finished.push(prose),
        }
    }

    /// An address in running text is a link, as on GitHub.
    fn add_text(&mut self, text: &str) {
        let is_literal = |tag: &Tag| {
            matches!(
                tag,
                Tag::CodeBlock(_) | Tag::Link { .. } | Tag::Image { .. }
            )
        };
        if self.open.iter().any(|(tag, _)| is_literal(tag)) {
            return self.add(Prose::Text(text.to_owned()));
        }
        for span in LinkFinder::new().spans(text) {
            let text = Prose::Text(span.as_str().to_owned());
            self.add(match span.kind() {
                Some(LinkKind::Email) => Prose::Element(mail_link(span.as_str()), vec![text]),
                Some(_) => Prose::Element(link(span.as_str()), vec![text]),
                None => text,
            });
        }
    }
}

fn element(tag: Tag, mut children: Vec<Prose>) -> Prose {
    let markup = match tag {
        Tag::CodeBlock(kind) => return block(kind, &children),
        Tag::Paragraph | Tag::HtmlBlock => Markup::Paragraph,
        Tag::Heading { level, .. } => Markup::Heading(level as u8),
        Tag::Emphasis => Markup::Emphasis,
        Tag::Strong => Markup::Strong,
        Tag::Strikethrough => Markup::Struck,
        Tag::BlockQuote(_) => Markup::Quote,
        Tag::List(first) => Markup::List(first),
        Tag::Item => Markup::Item,
        Tag::Table(_) => Markup::Table,
        Tag::TableHead => Markup::HeadRow,
        Tag::TableRow => Markup::Row,
        Tag::TableCell => Markup::TableCell,
        Tag::Link {
            link_type: LinkType::Email,
            dest_url,
            ..
        } => mail_link(&dest_url),
        // An image is a link too, since fetching it would tell another site who is reading.
        Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. } => {
            if children.is_empty() {
                children.push(Prose::Text(dest_url.to_string()));
            }
            link(&dest_url)
        }
        _ => Markup::Plain,
    };
    Prose::Element(markup, children)
}

fn block(kind: CodeBlockKind, children: &[Prose]) -> Prose {
    let texts = children.iter().filter_map(|child| match child {
        Prose::Text(text) => Some(&**text),
        _ => None,
    });
    let code: String = texts.collect();
    Prose::Block {
        info: match kind {
            CodeBlockKind::Fenced(info) => info.to_string(),
            CodeBlockKind::Indented => String::new(),
        },
        code: code.strip_suffix('\n').unwrap_or(&code).to_owned(),
    }
}

fn link(address: &str) -> Markup {
    let lower_case = address.to_ascii_lowercase();
    let is_safe = ["http:", "https:", "mailto:", "#"]
        .iter()
        .any(|start| lower_case.starts_with(start));
    if is_safe {
        Markup::Link(address.to_owned())
    } else {
        Markup::Plain
    }
}

fn mail_link(mailbox: &str) -> Markup {
    Markup::Link(format!("mailto:{mailbox}"))
}
