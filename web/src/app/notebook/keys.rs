//! Jupyter's keys.

use macrolens_core::trace::Direction::{Backward, Forward};
use web_sys::KeyboardEvent;

use super::cells::Edit;
use super::{Message, Which, runner};

const DOUBLE_MILLISECONDS: f64 = 800.0;

/// The commands whose key must be pressed twice, since they lose something.
#[derive(Clone, Copy, PartialEq)]
pub enum Doubled {
    Delete,
    Interrupt,
    Restart,
}

/// Remembers the first of two presses, with its time.
#[derive(Default)]
pub struct Doubler(Option<(Doubled, f64)>);

impl Doubler {
    /// The command, if this press is its second.
    pub fn press(&mut self, key: Doubled, time: f64) -> Option<Message> {
        let first = self.0.take();
        if !first.is_some_and(|(first, then)| first == key && time - then < DOUBLE_MILLISECONDS) {
            self.0 = Some((key, time));
            return None;
        }
        Some(match key {
            Doubled::Delete => Message::Edit(Edit::Delete),
            Doubled::Interrupt => Message::Runner(runner::Message::Interrupt),
            Doubled::Restart => Message::Runner(runner::Message::Restart),
        })
    }
}

/// What a key does. Single letters are commands only on the cell itself, outside its editor.
pub fn messages_for(event: &KeyboardEvent, is_on_cell: bool) -> Vec<Message> {
    let has_control = event.ctrl_key() || event.meta_key();
    let edit = |edit| vec![Message::Edit(edit)];
    let doubled = |key| vec![Message::DoubledKey(key, event.time_stamp())];
    match event.key().as_str() {
        "Enter" if event.shift_key() => vec![Message::RunAndAdvance],
        "Enter" if has_control => vec![Message::Run(Which::Chosen)],
        "Enter" if event.alt_key() => vec![
            Message::Run(Which::Chosen),
            Message::Edit(Edit::Append { is_markdown: false }),
        ],
        "Escape" if !is_on_cell => edit(Edit::Leave),
        _ if !is_on_cell || has_control || event.alt_key() => Vec::new(),
        "Enter" => edit(Edit::Enter),
        "ArrowUp" | "k" => edit(Edit::ChooseNeighbour(Backward)),
        "ArrowDown" | "j" => edit(Edit::ChooseNeighbour(Forward)),
        "a" => edit(Edit::Insert(Backward)),
        "b" => edit(Edit::Insert(Forward)),
        "m" => edit(Edit::SetMarkdown(true)),
        "y" => edit(Edit::SetMarkdown(false)),
        "z" => edit(Edit::Undelete),
        "d" => doubled(Doubled::Delete),
        "i" => doubled(Doubled::Interrupt),
        "0" => doubled(Doubled::Restart),
        _ => Vec::new(),
    }
}
