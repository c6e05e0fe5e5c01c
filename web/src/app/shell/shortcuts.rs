//! The shortcut sheet.

use yew::prelude::*;

use super::Dialog;
use super::commands::COMMANDS;
use crate::page::Page;
use crate::widgets::dialog::Modal;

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

pub fn view(page: &Page) -> Html {
    let stepping = COMMANDS.map(|(_, name, keys)| (name, keys));
    html! {
        <Modal page={page.clone()} dialog={Dialog::Shortcuts} title="Keyboard shortcuts"
            class="wide">
            <div class="shortcut-groups">
                <div>{group("Stepping", &stepping)}</div>
                <div>
                    {group("In the editor", &EDITOR_KEYS)}
                    {group("In the result or a state", &TOKEN_KEYS)}
                </div>
            </div>
            <p class="muted">
                {"The function keys also work while typing. On a Mac, ⌘ stands for Ctrl."}
            </p>
        </Modal>
    }
}

fn group(title: &str, entries: &[(&str, &[&str])]) -> Html {
    let entry = |&(name, keys): &(&str, &[&str])| {
        let keys = keys.iter().map(|&key| html! { <kbd>{key}</kbd> });
        html! { <div><dt>{name}</dt><dd>{for keys}</dd></div> }
    };
    html! { <><h3>{title}</h3><dl>{for entries.iter().map(entry)}</dl></> }
}
