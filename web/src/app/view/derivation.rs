//! A derivation tree: premises over a line, the conclusion under it, the rule's name beside it.

use macrolens_core::debugger::{Derivation, Progress};
use yew::prelude::*;

pub fn tree(root: &Derivation, jump: &Callback<u64>) -> Html {
    html! {
        <div class="state">
            <h3>{"Derivation"}</h3>
            <div class="card derivation" role="group" aria-label="Derivation" tabindex="0">{inference(root, jump)}</div>
        </div>
    }
}

fn inference(node: &Derivation, jump: &Callback<u64>) -> Html {
    let progress = match node.progress {
        Progress::Ahead => "ahead",
        Progress::Current => "current",
        Progress::Inside => "inside",
        Progress::Done => "done",
    };
    let (step, result) = (
        node.step,
        node.result
            .as_deref()
            .map_or("…", |result| if result.is_empty() { "()" } else { result }),
    );
    html! {
        <div class={classes!("inference", progress)}>
            <div class="premises">{for node.premises.iter().map(|premise| inference(premise, jump))}</div>
            <span class="rule-name">{node.rule.clone()}</span>
            <button type="button" class="conclusion" onclick={jump.reform(move |_| step)}>{format!("{} → {result}", node.term)}</button>
        </div>
    }
}
