//! Where the nodes of a tree go in a drawing. The explorer and the SVG export share it.

use macrolens_core::metac::FigureNode;

/// In pixels, for a monospaced font of 13.
const CHARACTER: f32 = 7.8;
const PADDING: f32 = 14.0;
const GAP: f32 = 8.0;
const LEVEL: f32 = 36.0;
const MARGIN: f32 = 2.0;
pub const NODE_HEIGHT: f32 = 22.0;
/// From the middle of a node down to its label's baseline.
pub const BASELINE: f32 = 4.5;
const LONGEST_LABEL: usize = 24;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing {
    /// One for each node, in the same order.
    pub nodes: Vec<PlacedNode>,
    pub width: f32,
    pub height: f32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PlacedNode {
    pub label: String,
    /// Its middle.
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub corner_radius: f32,
    pub parent: Option<usize>,
    /// The index after its last descendant's.
    pub end: usize,
}

impl Drawing {
    /// Places leaves from left to right, and each parent over its children. `nodes` must have each
    /// node just before its descendants, as a figure does.
    pub fn of(nodes: &[FigureNode]) -> Drawing {
        let mut drawing = Drawing::default();
        // The nodes whose descendants are still being placed, each with the left edge of its room.
        let mut open: Vec<(usize, f32)> = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let is_finished = |open: &mut (usize, f32)| !nodes[open.0].children.contains(&index);
            while let Some((finished, left)) = open.pop_if(is_finished) {
                drawing.centre(finished, &nodes[finished], left);
            }
            drawing.add(node, open.last().map(|&(parent, _)| parent), open.len());
            open.push((index, drawing.width));
        }
        for (finished, left) in open.into_iter().rev() {
            drawing.centre(finished, &nodes[finished], left);
        }
        drawing
    }

    fn add(&mut self, node: &FigureNode, parent: Option<usize>, depth: usize) {
        let label = label(node);
        let y = MARGIN + depth as f32 * LEVEL + NODE_HEIGHT / 2.0;
        self.height = self.height.max(y + NODE_HEIGHT / 2.0 + MARGIN);
        self.nodes.push(PlacedNode {
            width: (label.chars().count() as f32 * CHARACTER).round() + PADDING,
            corner_radius: if node.close.is_empty() {
                4.0
            } else {
                NODE_HEIGHT / 2.0
            },
            label,
            y,
            parent,
            ..PlacedNode::default()
        });
    }

    fn centre(&mut self, index: usize, node: &FigureNode, left: f32) {
        let x_of = |child: Option<&usize>| child.map_or(0.0, |&child| self.nodes[child].x);
        let over_children = (x_of(node.children.first()) + x_of(node.children.last())) / 2.0;
        let end = self.nodes.len();
        let placed = &mut self.nodes[index];
        let half = (placed.width + GAP) / 2.0;
        placed.x = over_children.max(left + half);
        placed.end = end;
        self.width = self.width.max(placed.x + half);
    }
}

fn label(node: &FigureNode) -> String {
    let text = format!("{}{}", node.open, node.close);
    match text.chars().count() {
        0 => "ε".to_owned(),
        1..=LONGEST_LABEL => text,
        _ => text.chars().take(LONGEST_LABEL - 1).chain(['…']).collect(),
    }
}
