//! The flame graph, and the table of steps per macro.

use macrolens_core::debugger::{Flame, Profile, ProfileRow};
use macrolens_core::diagnostic::{counted, grouped};
use macrolens_web::protocol::Request;
use yew::prelude::*;

use super::answer::{Source, use_answer};
use super::widgets::{button, empty};

const FLAME_HEIGHT: u32 = 22;
const MOST_ROWS: usize = 100;

#[derive(Properties, PartialEq)]
pub struct ProfileProps {
    pub source: Source,
}

#[component]
pub fn ProfileView(ProfileProps { source }: &ProfileProps) -> Html {
    let Some(profile) = use_answer::<Profile>(source, Request::Profile) else {
        return empty("Counting…");
    };
    let Some(deepest) = profile.flames.iter().map(|flame| flame.depth).max() else {
        return empty("No macro is called.");
    };
    let percent = |steps: u64| (steps * 10_000 / profile.total.max(1)) as f32 / 100.0;
    let flame = |flame: &Flame| {
        let hue = flame
            .name
            .bytes()
            .fold(0u32, |hash, byte| (hash * 31 + u32::from(byte)) % 47);
        let style = format!(
            "left: {}%; width: {}%; top: {}px; --hue: {}",
            percent(flame.offset),
            percent(flame.total),
            flame.depth * FLAME_HEIGHT,
            8 + hue
        );
        let title = format!(
            "{}: {}, {}%",
            flame.name,
            counted(flame.total, "step"),
            percent(flame.total)
        );
        html! { <div class="flame" {style} {title} onclick={source.jump(flame.step)}>{flame.name.clone()}</div> }
    };
    let row = |row: &ProfileRow| {
        html! {
            <tr>
                <th scope="row">{button("link", row.name.clone(), source.jump(row.step))}</th>
                <td>{grouped(row.own)}</td>
                <td>{format!("{}%", percent(row.own).round())}</td>
                <td>{grouped(row.total)}</td>
                <td>{grouped(row.calls)}</td>
            </tr>
        }
    };
    html! {
        <>
            <div class="flames" role="img" aria-label="Flame graph of the table below" style={format!("height: {}px", (deepest + 1) * FLAME_HEIGHT)}>
                {for profile.flames.iter().map(flame)}
            </div>
            <table class="profile">
                <thead><tr>{for ["Macro", "Own steps", "Share", "With callees", "Calls"].map(|name| html! { <th scope="col">{name}</th> })}</tr></thead>
                <tbody>{for profile.table.iter().take(MOST_ROWS).map(row)}</tbody>
            </table>
        </>
    }
}
