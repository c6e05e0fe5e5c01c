//! A tree in phantom brackets and drawn, with the pointer linking the two.
//!
//! Both are flat lists of elements: a tree can be 800 deep, and Yew draws nested ones by recursion.

use macrolens_api::figure::{BASELINE, Drawing, NODE_HEIGHT, PlacedNode};
use macrolens_core::metac::{Figure, FigureNode};
use yew::prelude::*;

use crate::widgets::bound_class;

const PHANTOM: &str = "⟨";

#[derive(Properties, PartialEq)]
pub struct FigureProps {
    pub name: &'static str,
    pub figure: Figure,
}

#[component]
pub fn FigureView(FigureProps { name, figure }: &FigureProps) -> Html {
    let pointed = use_state_eq(|| None);
    if figure.nodes.is_empty() {
        return html! {
            <div class="figure">
                <p class="bracketed">{&figure.text}</p>
                <p class="muted">{"This tree is too large to draw."}</p>
            </div>
        };
    }
    let drawing = Drawing::of(&figure.nodes);
    let pen = Pen {
        nodes: &figure.nodes,
        placed: &drawing.nodes,
        tints: tints(&figure.nodes, &drawing.nodes),
        pointed: pointed.filter(|&index| index < figure.nodes.len()),
    };
    let setter = pointed.setter();
    let onpointerout = move |_| setter.set(None);
    let onpointerover = move |event: PointerEvent| {
        let target: web_sys::Element = event.target_unchecked_into();
        let node = target.closest("[data-node]").ok().flatten();
        pointed.set(node.and_then(|node| node.get_attribute("data-node")?.parse().ok()));
    };
    html! {
        <div class="figure" {onpointerover} {onpointerout}>
            <p class="bracketed" role="group" aria-label={format!("{name} in phantom brackets")}>
                {pen.bracketing()}
            </p>
            <div class="drawing" tabindex="0">
                <svg role="img" aria-label={format!("{name} as a tree")}
                    width={pixels(drawing.width)} height={pixels(drawing.height)}>
                    {for drawing.nodes.iter().filter_map(|node| pen.edge(node))}
                    {for (0..figure.nodes.len()).map(|index| pen.node(index))}
                </svg>
            </div>
        </div>
    }
}

/// For each node, the one whose tint it has: itself or an ancestor that is bound or mismatched.
fn tints(nodes: &[FigureNode], placed: &[PlacedNode]) -> Vec<Option<usize>> {
    let mut tints: Vec<Option<usize>> = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let own = (node.is_mismatch || node.variable.is_some()).then_some(index);
        tints.push(own.or(placed[index].parent.and_then(|parent| tints[parent])));
    }
    tints
}

fn pixels(length: f32) -> String {
    (length.round() as i32).to_string()
}

struct Pen<'a> {
    nodes: &'a [FigureNode],
    placed: &'a [PlacedNode],
    tints: Vec<Option<usize>>,
    /// The node under the pointer.
    pointed: Option<usize>,
}

impl<'a> Pen<'a> {
    fn tint_class(&self, index: usize) -> Option<String> {
        let tinted = &self.nodes[self.tints[index]?];
        match tinted.variable {
            Some(variable) if !tinted.is_mismatch => Some(bound_class(variable)),
            _ => Some("mismatch".to_owned()),
        }
    }

    fn pointed_class(&self, index: usize) -> Option<&'static str> {
        let pointed = self.pointed?;
        (pointed..self.placed[pointed].end)
            .contains(&index)
            .then_some("pointed")
    }

    /// The text's parts in order, each with the node that it belongs to.
    fn parts(&self) -> Vec<(usize, &'a str)> {
        let mut parts = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let parent = self.placed[index].parent;
            // A first child comes straight after its parent.
            parts.extend(
                parent
                    .filter(|parent| parent + 1 != index)
                    .map(|parent| (parent, " ")),
            );
            parts.push((index, &*node.open));
            let ancestry = std::iter::successors(Some(index), |&inner| self.placed[inner].parent);
            let ended = ancestry.take_while(|&outer| self.placed[outer].end == index + 1);
            let closings = ended.map(|outer| (outer, &*self.nodes[outer].close));
            parts.extend(closings.filter(|(_, close)| !close.is_empty()));
        }
        parts
    }

    fn bracketing(&self) -> Html {
        let part = |&(index, text): &(usize, &str)| {
            let phantom = (self.nodes[index].open == PHANTOM).then_some("phantom");
            let class = classes!(phantom, self.pointed_class(index));
            html! { <span {class} data-node={index.to_string()}>{text}</span> }
        };
        let parts = self.parts();
        let runs = parts.chunk_by(|left, right| self.tints[left.0] == self.tints[right.0]);
        runs.map(|run| {
            html! {
                <span class={self.tint_class(run[0].0)}>{for run.iter().map(part)}</span>
            }
        })
        .collect()
    }

    fn edge(&self, node: &PlacedNode) -> Option<Html> {
        let parent = &self.placed[node.parent?];
        Some(html! {
            <line x1={pixels(parent.x)} y1={pixels(parent.y)}
                x2={pixels(node.x)} y2={pixels(node.y)} />
        })
    }

    fn node(&self, index: usize) -> Html {
        let node = &self.placed[index];
        let pair = (self.nodes[index].open == PHANTOM).then_some("pair");
        let class = classes!(self.tint_class(index), self.pointed_class(index), pair);
        html! {
            <g {class} data-node={index.to_string()}>
                <rect x={pixels(node.x - node.width / 2.0)} y={pixels(node.y - NODE_HEIGHT / 2.0)}
                    width={pixels(node.width)} height={pixels(NODE_HEIGHT)}
                    rx={pixels(node.corner_radius)} />
                <text x={pixels(node.x)} y={pixels(node.y + BASELINE)}>{&node.label}</text>
            </g>
        }
    }
}
