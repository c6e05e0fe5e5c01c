//! Trees and flame graphs as SVG files that need no style sheet.

use macrolens_core::debugger::Flame;
use macrolens_core::metac::FigureNode;

use crate::figure::{BASELINE, Drawing, NODE_HEIGHT};

const TREE_STYLE: &str =
    "line{stroke:#889}rect{fill:#f6f7f8;stroke:#99a}text{font:13px monospace;text-anchor:middle}";
const FLAME_STYLE: &str = "rect{stroke:#fff}text{font:12px monospace}";
const FLAMES_WIDTH: f64 = 1200.0;
const FLAME_HEIGHT: u32 = 22;
const FLAME_CHARACTER: f64 = 7.3;

/// Text as HTML or XML. Control characters, which XML cannot hold at all, are replaced.
pub fn escape_markup(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' => escaped += &format!("&#{};", u32::from(character)),
            '\t' | '\n' | '\r' => escaped.push(character),
            ..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

fn file(width: u32, height: u32, style: &str, shapes: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\">\
         <style>{style}</style>{shapes}</svg>"
    )
}

pub(super) fn tree(nodes: &[FigureNode]) -> String {
    let drawing = Drawing::of(nodes);
    let mut shapes = String::new();
    // Lines come first, so that the boxes cover their ends.
    for node in &drawing.nodes {
        if let Some(parent) = node.parent.map(|parent| &drawing.nodes[parent]) {
            shapes += &format!(
                r#"<line x1="{}" y1="{}" x2="{}" y2="{}"/>"#,
                parent.x, parent.y, node.x, node.y
            );
        }
    }
    for node in &drawing.nodes {
        shapes += &format!(
            r#"<rect x="{}" y="{}" width="{}" height="{NODE_HEIGHT}" rx="{}"/>"#,
            node.x - node.width / 2.0,
            node.y - NODE_HEIGHT / 2.0,
            node.width,
            node.corner_radius,
        );
        shapes += &format!(
            r#"<text x="{}" y="{}">{}</text>"#,
            node.x,
            node.y + BASELINE,
            escape_markup(&node.label)
        );
    }
    file(
        drawing.width.ceil() as u32,
        drawing.height.ceil() as u32,
        TREE_STYLE,
        &shapes,
    )
}

/// The tree of who calls whom. Each flame comes after its caller's.
pub(super) fn calls(flames: &[Flame]) -> String {
    let node = |name: &str| FigureNode {
        open: name.to_owned(),
        ..FigureNode::default()
    };
    let mut nodes = vec![node("program")];
    let mut callers = vec![0];
    for flame in flames {
        let index = nodes.len();
        callers.truncate(flame.depth as usize + 1);
        nodes[callers[callers.len() - 1]].children.push(index);
        nodes.push(node(&flame.name));
        callers.push(index);
    }
    tree(&nodes)
}

pub(super) fn flames(flames: &[Flame]) -> String {
    let ends = flames.iter().map(|flame| flame.offset + flame.total);
    let scale = FLAMES_WIDTH / ends.max().unwrap_or(0).max(1) as f64;
    let draw = |flame: &Flame| {
        let left = flame.offset as f64 * scale;
        let width = flame.total as f64 * scale;
        let top = flame.depth * FLAME_HEIGHT;
        let hue = 15 + flame.name.len() * 7 % 40;
        let room = ((width - 8.0) / FLAME_CHARACTER) as usize;
        let label: String = flame.name.chars().take(room).collect();
        format!(
            "<g transform=\"translate({left} {top})\"><title>{}: {} steps</title>\
             <rect width=\"{width}\" height=\"{}\" fill=\"hsl({hue}, 90%, 78%)\"/>\
             <text x=\"4\" y=\"15\">{}</text></g>",
            escape_markup(&flame.name),
            flame.total,
            FLAME_HEIGHT - 1,
            escape_markup(&label),
        )
    };
    let levels = flames
        .iter()
        .map(|flame| flame.depth + 1)
        .max()
        .unwrap_or(1);
    let shapes: String = flames.iter().map(draw).collect();
    file(
        FLAMES_WIDTH as u32,
        levels * FLAME_HEIGHT,
        FLAME_STYLE,
        &shapes,
    )
}
