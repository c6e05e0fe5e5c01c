//! A modal dialog. The browser keeps the focus in it, and closes it on Escape.

use web_sys::HtmlDialogElement;
use yew::prelude::*;

use super::icon_button;
use crate::page::Page;
use crate::shell::{Dialog, Message};

#[derive(Properties, PartialEq)]
pub struct ModalProps {
    pub page: Page,
    pub dialog: Dialog,
    pub title: &'static str,
    #[prop_or_default]
    pub class: Classes,
    pub children: Html,
}

#[component]
pub fn Modal(props: &ModalProps) -> Html {
    let node = use_node_ref();
    use_effect_with((), {
        let node = node.clone();
        move |()| {
            let opener = gloo_utils::document().active_element();
            let _ = node
                .cast::<HtmlDialogElement>()
                .map(|dialog| dialog.show_modal());
            move || give_back_focus(opener)
        }
    });
    let close = Message::Close(props.dialog);
    html! {
        <dialog class={classes!("sheet-dialog", props.class.clone())} aria-label={props.title}
            onclose={props.page.on(close.clone())} ref={node}>
            <div class="row">
                <h2 class="grow">{props.title}</h2>
                {icon_button("close", "Close", props.page.on(close))}
            </div>
            {props.children.clone()}
        </dialog>
    }
}

/// The browser does this for a dialog that it closes, but not for one that is taken away.
fn give_back_focus(opener: Option<web_sys::Element>) {
    use wasm_bindgen::JsCast;

    wasm_bindgen_futures::spawn_local(async move {
        let is_lost = gloo_utils::document().active_element() == Some(gloo_utils::body().into());
        if let Some(opener) = opener.filter(|_| is_lost) {
            let _ = opener.unchecked_into::<web_sys::HtmlElement>().focus();
        }
    });
}
