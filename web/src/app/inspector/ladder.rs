//! The current call, one level at a time. Any call in a level can be opened in place.

use macrolens_api::findings::GetLadder;
use macrolens_core::analysis::Rung;
use macrolens_core::diagnostic::counted;
use macrolens_core::trace::Piece;
use yew::prelude::*;

use crate::engine::{Answers, document, use_answer};
use crate::widgets::{button, empty, place_link, tokens};

const MOST_TOKENS: usize = 400;
/// A loop has hundreds of levels. The later ones show on request.
const FIRST_LEVELS: usize = 12;

#[derive(Properties, PartialEq)]
pub struct LadderProps {
    pub answers: Answers,
    pub step: u64,
}

/// A level in which the user has opened calls.
#[derive(Clone, Default, PartialEq)]
struct Changed {
    /// The run and the first step of the call that this is about.
    call: (u32, u64),
    level: usize,
    opened: Vec<u64>,
}

#[component]
pub fn Ladder(LadderProps { answers, step }: &LadderProps) -> Html {
    let changed = use_state(Changed::default);
    let shows_all = use_state(|| false);
    let request = GetLadder {
        document: document(),
        step: *step,
        opened: changed.opened.clone(),
        most_tokens: MOST_TOKENS,
    };
    let answer = use_answer(answers, request);
    let Some(Some(ladder)) = answer.as_deref() else {
        return empty("Go to a step of a C or C++ macro's call to see that call level by level.");
    };
    let call = (answers.revision, ladder.steps.start);
    let level = |(level, rung): (usize, &Rung)| {
        let is_changed = (changed.call, changed.level) == (call, level)
            && ladder.opened.opened.len() > rung.opened.len();
        let rung = if is_changed { &ladder.opened } else { rung };
        let (setter, opened) = (changed.setter(), rung.opened.clone());
        let open = Callback::from(move |step| {
            let opened = [&opened[..], &[step]].concat();
            setter.set(Changed {
                call,
                level,
                opened,
            });
        });
        let setter = changed.setter();
        let close = Callback::from(move |_| setter.set(Changed::default()));
        let label = match level {
            0 => "As written".to_owned(),
            _ => format!("Level {level}"),
        };
        html! {
            <li>
                <span class="muted">{label}</span>
                <span class="tokens grow">{text(rung, &open)}</span>
                if is_changed {
                    {button("small", "Close", close)}
                }
            </li>
        }
    };
    let shown = if *shows_all { usize::MAX } else { FIRST_LEVELS };
    let hidden = ladder.rungs.len().saturating_sub(shown) as u64;
    let goes_on = ladder
        .rungs
        .last()
        .is_some_and(|last| !last.calls.is_empty());
    let show_all = shows_all.setter();
    html! {
        <>
            <p class="muted">
                {"Click an underlined name to open just that call. "}
                {place_link(ladder.place.as_ref(), &answers.page.reveal())}
            </p>
            <ol class="ladder">{for ladder.rungs.iter().enumerate().take(shown).map(level)}</ol>
            if hidden > 0 {
                {button("small", format!("Show {}", counted(hidden, "more level")),
                    Callback::from(move |_| show_all.set(true)))}
            } else if goes_on {
                <p class="muted">{"There are more levels. The result has the last."}</p>
            }
        </>
    }
}

/// The tokens of a rung, with a button for each call's name.
fn text(rung: &Rung, open: &Callback<u64>) -> Html {
    // Without an origin, a token does not look as if it could be picked.
    let unpickable = |piece: &Piece| Piece {
        origin: None,
        ..piece.clone()
    };
    let pieces: Vec<Piece> = rung.row.pieces.iter().map(unpickable).collect();
    let stretch = |pieces: &[Piece], step: Option<u64>| {
        let space = pieces.first().is_some_and(|first| first.space);
        let drawn = tokens::pieces(pieces);
        html! {
            <>
                {if space { " " } else { "" }}
                if let Some(step) = step {
                    <button type="button" class="inner-call" title="Open this call"
                        onclick={open.reform(move |_| step)}>{drawn}</button>
                } else {
                    {drawn}
                }
            </>
        }
    };
    let mut parts = Vec::new();
    let mut next = 0;
    for call in &rung.calls {
        parts.push(stretch(&pieces[next..call.piece], None));
        next = call.piece + 1;
        parts.push(stretch(&pieces[call.piece..next], Some(call.step)));
    }
    parts.push(stretch(&pieces[next..], None));
    parts.into_iter().collect()
}
