//! A tree as the explorer draws it.

use serde::{Deserialize, Serialize};

use super::matcher::{Comparison, Verdict};
use super::print::Visit;
use super::{Tree, Trees};

/// A larger tree is printed but not drawn.
const MOST_NODES: usize = 800;
/// The explorer shows only this much of any text.
pub(super) const LONGEST_TEXT: usize = 4000;

/// A tree with a node for each occurrence of a part, parents first and from left to right.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Figure {
    /// Empty if the tree is too large to draw.
    pub nodes: Vec<FigureNode>,
    /// The start of its full bracketing.
    pub text: String,
}

/// One occurrence of an atom, a pair or a group.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct FigureNode {
    /// An atom's text, or the opening bracket, real or phantom.
    pub open: String,
    /// The closing bracket; empty for an atom.
    pub close: String,
    /// The indexes of its children.
    pub children: Vec<usize>,
    /// The index of the variable that it is, or is bound to.
    pub variable: Option<usize>,
    /// Whether the match failed here.
    pub is_mismatch: bool,
}

impl Figure {
    pub(super) fn of(trees: &Trees, tree: Tree) -> Figure {
        let mut figure = Figure::default();
        // The pairs and groups that the walk is in, by index.
        let mut open: Vec<usize> = Vec::new();
        for visit in trees.walk(tree, |_| true) {
            figure.text.push_str(trees.bracket_text(visit));
            if figure.text.len() > LONGEST_TEXT || figure.nodes.len() > MOST_NODES {
                let start = figure.text.chars().take(LONGEST_TEXT);
                return Figure {
                    nodes: Vec::new(),
                    text: start.chain(['…']).collect(),
                };
            }
            match visit {
                Visit::Enter(part) => {
                    let index = figure.nodes.len();
                    if let Some(&parent) = open.last() {
                        figure.nodes[parent].children.push(index);
                    }
                    let mut node = FigureNode {
                        open: trees.bracket_text(visit).into(),
                        ..FigureNode::default()
                    };
                    if trees.text(part).is_none() {
                        node.close = trees.bracket_text(Visit::Leave(part)).into();
                        open.push(index);
                    }
                    figure.nodes.push(node);
                }
                Visit::Leave(_) => _ = open.pop(),
                Visit::Between => {}
            }
        }
        figure
    }

    /// Marks the nodes that `comparisons` bound, and the one where they failed.
    pub(super) fn mark(&mut self, comparisons: &[Comparison], variables: &[Tree]) {
        let mut pending = vec![0];
        for (position, comparison) in comparisons.iter().enumerate() {
            let Some(node) = pending.pop().and_then(|index| self.nodes.get_mut(index)) else {
                return;
            };
            match comparison.verdict {
                Verdict::Descends => pending.extend(node.children.iter().rev()),
                Verdict::Differs => node.is_mismatch = true,
                // Only a repeated variable's last occurrence counts.
                Verdict::Binds(name)
                    if comparisons[position + 1..]
                        .iter()
                        .all(|later| later.verdict != comparison.verdict) =>
                {
                    node.variable = variables.iter().position(|&known| known == name);
                }
                _ => {}
            }
        }
    }
}
