//! A derivation tree: premises over a line, the conclusion under it, the rule's name beside it.

use macrolens_core::debugger::{Derivation, Progress};
use web_sys::Element;
use yew::prelude::*;

use crate::page::Page;

#[derive(Properties, PartialEq)]
pub struct TreeProps {
    pub root: Derivation,
    pub page: Page,
}

#[component]
pub fn DerivationTree(TreeProps { root, page }: &TreeProps) -> Html {
    let pane = use_node_ref();
    use_effect({
        let pane = pane.clone();
        move || _ = pane.cast().and_then(|pane| scroll_to_current(&pane))
    });
    html! {
        <div class="state">
            <h3>{"Derivation"}</h3>
            <div class="card derivation" role="group" aria-label="Derivation"
                tabindex="0" ref={pane}>
                {inference(root, page)}
            </div>
        </div>
    }
}

/// A derivation is often wider than its pane, so the pane follows the current rule.
fn scroll_to_current(pane: &Element) -> Option<()> {
    let rule = pane.query_selector(".current > .conclusion").ok()??;
    let inner = rule.get_bounding_client_rect();
    let outer = pane.get_bounding_client_rect();
    if inner.left() < outer.left() || inner.right() > outer.right() {
        let margin = (outer.width() - inner.width()).max(0.0) / 2.0;
        pane.scroll_by_with_x_and_y(inner.left() - outer.left() - margin, 0.0);
    }
    Some(())
}

fn inference(node: &Derivation, page: &Page) -> Html {
    let progress = match node.progress {
        Progress::Ahead => "ahead",
        Progress::Current => "current",
        Progress::Inside => "inside",
        Progress::Done => "done",
    };
    let result = match node.result.as_deref() {
        None => "…",
        Some("") => "()",
        Some(result) => result,
    };
    let premises = node.premises.iter().map(|premise| inference(premise, page));
    html! {
        <div class={classes!("inference", progress)}>
            <div class="premises">{for premises}</div>
            <span class="rule-name">{&node.rule}</span>
            <button type="button" class="conclusion" onclick={page.jump(node.step)}>
                {format!("{} → {result}", node.term)}
            </button>
        </div>
    }
}
