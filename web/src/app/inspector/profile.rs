//! The flame graph, and the table of steps per macro.

use macrolens_api::inspect::GetProfile;
use macrolens_core::debugger::{Flame, Profile, ProfileRow};
use macrolens_core::diagnostic::{counted, grouped};
use yew::prelude::*;

use crate::engine::{Answers, document, use_answer};
use crate::page::Page;
use crate::widgets::{button, empty};

const FLAME_HEIGHT: u32 = 22;
const MOST_ROWS: usize = 100;
const COLUMNS: [&str; 5] = ["Macro", "Own steps", "Share", "With callees", "Calls"];

#[derive(Properties, PartialEq)]
pub struct ProfileProps {
    pub answers: Answers,
}

#[component]
pub fn ProfileView(ProfileProps { answers }: &ProfileProps) -> Html {
    let Some(profile) = use_answer(
        answers,
        GetProfile {
            document: document(),
        },
    ) else {
        return empty("Counting…");
    };
    let Some(deepest) = profile.flames.iter().map(|flame| flame.depth).max() else {
        return empty("No macro is called.");
    };
    let flames = profile
        .flames
        .iter()
        .map(|each| flame(each, &profile, &answers.page));
    let rows = profile
        .table
        .iter()
        .take(MOST_ROWS)
        .map(|each| row(each, &profile, &answers.page));
    let headings = COLUMNS.map(|name| html! { <th scope="col">{name}</th> });
    let style = format!("height: {}px", (deepest + 1) * FLAME_HEIGHT);
    html! {
        <>
            <div class="flames" role="img" aria-label="Flame graph of the table below" {style}>
                {for flames}
            </div>
            <table class="profile">
                <thead><tr>{for headings}</tr></thead>
                <tbody>{for rows}</tbody>
            </table>
        </>
    }
}

fn percent(steps: u64, profile: &Profile) -> f32 {
    (steps * 10_000 / profile.total.max(1)) as f32 / 100.0
}

fn flame(flame: &Flame, profile: &Profile, page: &Page) -> Html {
    // A warm colour that a name keeps from run to run.
    let hue = 8 + flame
        .name
        .bytes()
        .fold(0, |hash, byte| (hash * 31 + u32::from(byte)) % 47);
    let left = percent(flame.offset, profile);
    let width = percent(flame.total, profile);
    let top = flame.depth * FLAME_HEIGHT;
    let style = format!("left: {left}%; width: {width}%; top: {top}px; --hue: {hue}");
    let title = format!("{}: {}, {width}%", flame.name, counted(flame.total, "step"));
    html! { <div class="flame" {style} {title} onclick={page.jump(flame.step)}>{&flame.name}</div> }
}

fn row(row: &ProfileRow, profile: &Profile, page: &Page) -> Html {
    html! {
        <tr>
            <th scope="row">{button("link", row.name.clone(), page.jump(row.step))}</th>
            <td>{grouped(row.own)}</td>
            <td>{format!("{}%", percent(row.own, profile).round())}</td>
            <td>{grouped(row.total)}</td>
            <td>{grouped(row.calls)}</td>
        </tr>
    }
}
