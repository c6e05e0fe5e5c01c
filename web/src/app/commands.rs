//! What the buttons and keys do. One table serves the keyboard, the tooltips and the shortcut sheet.

use macrolens_core::debugger::Motion;
use macrolens_core::trace::Direction::{self, Backward, Forward};
use macrolens_web::protocol::Target;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlDialogElement, KeyboardEvent};

use crate::view::Pane;
use crate::{App, bridge, element};

#[derive(Clone, Copy, PartialEq)]
pub enum Command {
    Into(Direction),
    Over(Direction),
    Out(Direction),
    Continue(Direction),
    First,
    Last,
    Play,
    Error,
    Open,
    Search,
    Edit,
    Shortcuts,
}

/// Each command with its name and its keys. A function key works in the editor too.
pub const COMMANDS: [(Command, &str, &[&str]); 16] = [
    (Command::Into(Forward), "Next step", &["→", "F7"]),
    (Command::Into(Backward), "Previous step", &["←", "Shift+F7"]),
    (Command::Over(Forward), "Step over", &["Shift+→", "F10"]),
    (Command::Over(Backward), "Back over", &["Shift+←"]),
    (Command::Out(Forward), "Step out", &["O"]),
    (Command::Out(Backward), "Back out", &["Shift+O"]),
    (Command::Continue(Forward), "Continue", &["C", "F8"]),
    (
        Command::Continue(Backward),
        "Reverse continue",
        &["Shift+C", "Shift+F8"],
    ),
    (Command::First, "First step", &["Home"]),
    (Command::Last, "Last step", &["End"]),
    (Command::Play, "Play", &["Space"]),
    (Command::Error, "Go to the first error", &["E"]),
    (Command::Open, "Open the hidden steps of this call", &["X"]),
    (Command::Search, "Search the steps", &["/"]),
    (Command::Edit, "Go to the editor", &["I"]),
    (Command::Shortcuts, "Keyboard shortcuts", &["?"]),
];

impl Command {
    pub fn for_key(event: &KeyboardEvent) -> Option<Command> {
        if event.default_prevented()
            || event.ctrl_key()
            || event.meta_key()
            || event.alt_key()
            || bridge::move_focus(event)
        {
            return None;
        }
        let key = match event.key().as_str() {
            "ArrowRight" => "→".to_owned(),
            "ArrowLeft" => "←".to_owned(),
            " " => "Space".to_owned(),
            letter if letter.len() == 1 => letter.to_uppercase(),
            key => key.to_owned(),
        };
        let target = event
            .target()
            .and_then(|target| target.dyn_into::<Element>().ok());
        let is_in = |selector| {
            target
                .as_ref()
                .is_some_and(|target| matches!(target.closest(selector), Ok(Some(_))))
        };
        let is_function_key = key.len() > 1 && key.starts_with('F');
        let is_typing =
            is_in("input:not([type=range], [type=checkbox]), textarea, select, .cm-editor");
        if is_in("dialog")
            || is_typing && !is_function_key
            || key == "Space" && is_in("button, summary, input, a")
        {
            return None;
        }
        // Which symbols need Shift depends on the keyboard.
        let name = if event.shift_key() && !matches!(key.as_str(), "/" | "?") {
            format!("Shift+{key}")
        } else {
            key
        };
        COMMANDS
            .iter()
            .find(|(_, _, keys)| keys.contains(&name.as_str()))
            .map(|&(command, ..)| command)
    }

    /// Its name and its first key.
    pub fn label(self) -> (&'static str, &'static str) {
        COMMANDS
            .iter()
            .find(|(command, ..)| *command == self)
            .map_or(("", ""), |&(_, name, keys)| (name, keys[0]))
    }
}

impl App {
    pub fn perform(&mut self, command: Command) {
        match command {
            Command::Into(direction) => {
                self.stepper.looks_the_same = self.stepper.play_timer.is_none();
                self.go_by(direction, Motion::Into);
            }
            Command::Over(direction) => self.go_by(direction, Motion::Over),
            Command::Out(direction) => self.go_by(direction, Motion::Out),
            Command::Continue(direction) => self.go_by(
                direction,
                Motion::Continue(self.stepper.breakpoints.clone()),
            ),
            Command::First => self.go(Target::Position(1)),
            Command::Last => self.go(Target::Position(self.stepper.shown)),
            Command::Play => self.toggle_play(),
            Command::Error => match self.first_error() {
                Some(step) => self.jump(step),
                None => self.tell("There is no error."),
            },
            Command::Open => match self
                .stepper
                .view
                .as_ref()
                .and_then(|view| view.openings.first().cloned())
            {
                Some(opened) => self.open_steps(opened),
                None => self.tell("This step hides no others."),
            },
            Command::Search => _ = element("search").map(|search| search.focus()),
            Command::Edit => {
                self.pane = Pane::Source;
                self.editor.editor.iter().for_each(bridge::Editor::focus);
            }
            Command::Shortcuts => {
                _ = element("shortcuts")
                    .map(|sheet| sheet.unchecked_into::<HtmlDialogElement>().show_modal())
            }
        }
    }

    /// Goes to a step that the user picked from a list, and brings it into view.
    pub fn jump(&mut self, step: u64) {
        self.pane = Pane::Step;
        self.go(Target::Step(step));
    }
}
