//! The shortcut sheet.

use yew::prelude::*;

use crate::commands::COMMANDS;

/// The keys that `web/js` handles.
const EDITOR_KEYS: [(&str, &[&str]); 7] = [
    ("Toggle a breakpoint on this line", &["F9"]),
    ("Trace the invocation under the cursor", &["Ctrl+Enter"]),
    ("Go to the definition", &["F12", "Ctrl+click"]),
    ("Describe the macro under the cursor", &["Ctrl+I"]),
    ("Complete a name", &["Ctrl+Space"]),
    ("Find and replace", &["Ctrl+F"]),
    ("Leave the editor", &["Esc"]),
];
const TOKEN_KEYS: [(&str, &[&str]); 4] = [
    ("Start picking a token", &["Enter"]),
    ("Pick another", &["←", "→", "↑", "↓"]),
    ("Show where it came from", &["Enter"]),
    ("Stop picking", &["Esc"]),
];

#[component]
pub fn Sheet() -> Html {
    let group = |title: &'static str, entries: &[(&'static str, &'static [&'static str])]| {
        let entry = |&(name, keys): &(&'static str, &'static [&'static str])| {
            html! { <div><dt>{name}</dt><dd>{for keys.iter().map(|&key| html! { <kbd>{key}</kbd> })}</dd></div> }
        };
        html! { <><h3>{title}</h3><dl>{for entries.iter().map(entry)}</dl></> }
    };
    html! {
        <dialog id="shortcuts" aria-labelledby="shortcuts-title">
            <form method="dialog" class="row"><h2 id="shortcuts-title" class="grow">{"Keyboard shortcuts"}</h2><button>{"Close"}</button></form>
            <div class="shortcut-groups">
                <div>{group("Stepping", &COMMANDS.map(|(_, name, keys)| (name, keys)))}</div>
                <div>{group("In the editor", &EDITOR_KEYS)}{group("In the result or a state", &TOKEN_KEYS)}</div>
            </div>
            <p class="muted">{"The function keys also work while typing. On a Mac, ⌘ stands for Ctrl."}</p>
        </dialog>
    }
}
