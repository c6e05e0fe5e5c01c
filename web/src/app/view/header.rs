//! The top bar: examples, language and options.

use macrolens_core::limits::{Limit, Limits};
use macrolens_core::options::{Language, Standard, by_name};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

use super::widgets::{checkbox, icon, icon_button, popover, value};
use crate::commands::Command;
use crate::examples::EXAMPLES;
use crate::{App, bridge};

fn title(language: Language) -> &'static str {
    match language {
        Language::C => "C and Metalang99",
        Language::Macrolop => "Macrolop",
        Language::Metac => "MetaC",
        Language::Syntax => "Syntax macros",
    }
}

/// A button that opens one of the tools in `web/js/parts.ts`.
fn tool(name: &'static str, picture: &'static str, label: &'static str) -> Html {
    html! {
        <button type="button" class="quiet" aria-label={label} title={label} onclick={move |_| bridge::open_tool(name)}>
            {icon(picture)}<span class="wide-only">{label}</span>
        </button>
    }
}

impl App {
    pub(super) fn header(&self) -> Html {
        let settings = &self.project.settings;
        let language = |&(name, language): &(&'static str, Language)| {
            html! { <option value={name} selected={language == settings.language}>{title(language)}</option> }
        };
        let choose = self.on(|app, event| {
            app.choose_language(by_name(&Language::NAMED, &value(&event)).unwrap_or_default())
        });
        html! {
            <header class="bar top-bar">
                <h1>{icon("logo")}<span>{"Macrolens"}</span></h1>
                {self.examples()}
                <select class="language" aria-label="Language" onchange={choose}>{for Language::NAMED.iter().map(language)}</select>
                <span class="spacer" />
                {tool("lessons", "book", "Lessons")}
                <span class="wide-only">{tool("present", "present", "Present")}</span>
                {tool("work", "documents", "My work")}
                {tool("share", "share", "Share")}
                <ml-service />
                {popover("options", "options", "Options", self.options())}
                <a class="icon-button" href="manual/index.html" target="_blank" aria-label="Manual" title="Manual">{icon("help")}</a>
                {icon_button("theme", "Switch between light and dark", Callback::from(|_| bridge::toggle_theme()))}
                <span class="wide-only">{icon_button("keyboard", Command::Shortcuts.label().0, self.on(|app, _| app.perform(Command::Shortcuts)))}</span>
            </header>
        }
    }

    fn examples(&self) -> Html {
        let group = |examples: &'static [crate::examples::Example]| {
            let options = examples
                .iter()
                .map(|example| html! { <option value={example.title}>{example.title}</option> });
            html! { <optgroup label={examples[0].group}>{for options}</optgroup> }
        };
        let onchange = self.on(|app, event: Event| {
            if let Some(example) = EXAMPLES
                .iter()
                .find(|example| example.title == value(&event))
            {
                app.load(example.project().into());
            }
        });
        // Going back to the heading lets the same example be picked again.
        let onblur = |event: FocusEvent| {
            event
                .target_unchecked_into::<HtmlSelectElement>()
                .set_selected_index(0)
        };
        html! {
            <select class="examples" aria-label="Examples" {onchange} {onblur}>
                <option value="" selected=true>{"Examples"}</option>
                {for EXAMPLES.chunk_by(|left, right| left.group == right.group).map(group)}
            </select>
        }
    }

    fn options(&self) -> Html {
        let settings = &self.project.settings;
        let standard = |&(name, standard): &(&'static str, Standard)| html! { <option selected={standard == settings.standard}>{name}</option> };
        let choose = self.on(|app, event| {
            app.change_settings(|settings| {
                settings.standard = by_name(&Standard::NAMED, &value(&event)).unwrap_or_default()
            })
        });
        let define = self.on(|app, event: InputEvent| {
            app.change_settings(|settings| settings.defines = value(&event))
        });
        let plain = self.on(|app, _| app.change_settings(|settings| settings.plain ^= true));
        html! {
            <>
                <label class="field">{"C standard"}<select onchange={choose}>{for Standard::NAMED.iter().map(standard)}</select></label>
                <label class="field tall">
                    {"Macros to predefine, one to a line"}
                    <textarea rows="2" placeholder="NDEBUG\nLEVEL=2" spellcheck="false" value={settings.defines.clone()} oninput={define} />
                </label>
                {checkbox("Run the real Metalang99 headers as plain macros", settings.plain, plain)}
                <h2>{"Limits"}</h2>
                {for Limit::ALL.map(|limit| self.limit_field(limit))}
            </>
        }
    }

    fn limit_field(&self, limit: Limit) -> Html {
        let current = self.project.settings.limits().get(limit);
        let onchange = self.on(move |app, event| {
            let chosen = value(&event)
                .parse::<f64>()
                .ok()
                .map(|number| number as u64)
                .filter(|&number| number != Limits::default().get(limit));
            app.change_settings(|settings| {
                settings.limits.retain(|&(other, _)| other != limit);
                settings.limits.extend(chosen.map(|number| (limit, number)));
            });
        });
        html! { <label class="field" title={limit.unit()}>{limit.name()}<input type="number" min="1" value={current.to_string()} {onchange} /></label> }
    }
}
