//! The call tree. It follows the current step, and fetches a level when that is opened.

use std::ops::Range;

use macrolens_api::inspect::GetCalls;
use macrolens_core::debugger::Node;
use macrolens_core::diagnostic::counted;
use yew::prelude::*;

use crate::engine::{Answers, document, use_answer};
use crate::widgets::{button, empty, icon};

/// Deeper calls than this open only by hand: a loop nests one call for each turn.
const DEEPEST_FOLLOWED: u32 = 24;

#[derive(Properties, PartialEq)]
pub struct TreeProps {
    pub answers: Answers,
    pub steps: Range<u64>,
    /// The current step, or 0 if it lies elsewhere.
    pub current: u64,
    pub depth: u32,
}

#[component]
pub fn CallTree(props: &TreeProps) -> Html {
    let TreeProps {
        answers,
        steps,
        current,
        depth,
    } = props;
    let shows_more = use_state(|| false);
    let request = GetCalls {
        document: document(),
        steps: steps.clone(),
    };
    let Some(children) = use_answer(answers, request) else {
        return Html::default();
    };
    let Some(last) = children.nodes.last() else {
        return empty("No calls are shown.");
    };
    let branch = |node: &Node| {
        let current = if (node.step..node.end).contains(current) {
            *current
        } else {
            0
        };
        html! {
            <Branch key={node.step} answers={answers.clone()} node={node.clone()}
                {current} {depth} />
        }
    };
    let show_more = shows_more.setter();
    html! {
        <>
            <ul class="tree">{for children.nodes.iter().map(branch)}</ul>
            if children.has_more && *shows_more {
                <CallTree answers={answers.clone()} steps={last.end..steps.end} {current} {depth} />
            } else if children.has_more {
                {button("small", "More calls", Callback::from(move |_| show_more.set(true)))}
            }
        </>
    }
}

#[derive(Properties, PartialEq)]
struct BranchProps {
    answers: Answers,
    node: Node,
    current: u64,
    depth: u32,
}

#[component]
fn Branch(props: &BranchProps) -> Html {
    let BranchProps {
        answers,
        node,
        current,
        depth,
    } = props;
    let choice = use_state(|| None);
    let is_on_path = *current != 0;
    let is_open = node.has_children && choice.unwrap_or(is_on_path && *depth < DEEPEST_FOLLOWED);
    let toggle = move |_| choice.set(Some(!is_open));
    let class = classes!(
        "tree-row",
        is_on_path.then_some("on-path"),
        (*current == node.step).then_some("current")
    );
    html! {
        <li>
            <div {class}>
                if node.has_children {
                    <button type="button" class="twisty" aria-expanded={is_open.to_string()}
                        aria-label={format!("Calls of {}", node.text)} onclick={toggle}>
                        {icon("chevron")}
                    </button>
                } else {
                    <span class="twisty" />
                }
                {button("link grow", node.text.clone(), answers.page.jump(node.step))}
                <span class="muted">{counted(node.shown, "step")}</span>
            </div>
            if is_open {
                <CallTree answers={answers.clone()} steps={node.step + 1..node.end}
                    {current} depth={depth + 1} />
            }
        </li>
    }
}
