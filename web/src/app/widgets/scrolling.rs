//! A long list of lines of one height, of which only those in view exist.

use web_sys::Element;
use yew::prelude::*;

/// Browsers cannot make an element much taller. Past this, the lines slide by faster than the
/// scroll bar moves.
const TALLEST: f64 = 10_000_000.0;

/// How far a pane is scrolled.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Scroll {
    pixels: f64,
    /// How far it can be.
    range: f64,
}

impl Scroll {
    fn of(pane: &Element) -> Scroll {
        Scroll {
            pixels: pane.scroll_top().into(),
            range: (pane.scroll_height() - pane.client_height()).into(),
        }
    }
}

/// A pane's scroll, and the listener that keeps it up to date.
#[hook]
pub fn use_scroll() -> (Scroll, Callback<Event>) {
    let scroll = use_state_eq(Scroll::default);
    let setter = scroll.setter();
    let onscroll = move |event: Event| setter.set(Scroll::of(&event.target_unchecked_into()));
    (*scroll, onscroll.into())
}

/// What scrolls inside such a pane.
#[derive(Clone, Copy)]
pub struct Sheet {
    pub lines: usize,
    pub line_height: f64,
    pub scroll: Scroll,
}

impl Sheet {
    fn height(&self) -> f64 {
        self.lines as f64 * self.line_height
    }

    /// How many pixels of lines pass for each that is scrolled.
    fn speed(&self) -> f64 {
        1.0 + (self.height() - TALLEST).max(0.0) / self.scroll.range.max(1.0)
    }

    /// The pixels of lines above the view.
    fn above(&self) -> f64 {
        self.scroll.pixels * self.speed()
    }

    pub fn top_line(&self) -> usize {
        ((self.above() / self.line_height) as usize).min(self.lines)
    }

    /// The sheet, with `lines` on it from the line numbered `first`.
    pub fn draw(&self, first: usize, lines: Html) -> Html {
        let offset = first as f64 * self.line_height - self.above() + self.scroll.pixels;
        html! {
            <div class="sheet" style={format!("height: {}px", self.height().min(TALLEST))}>
                <div style={format!("transform: translateY({offset}px)")}>{lines}</div>
            </div>
        }
    }

    /// Scrolls `pane` to a line, unless that and its neighbours are in view.
    pub fn bring_into_view(mut self, line: usize, pane: &NodeRef) {
        let Some(pane) = pane.cast::<Element>() else {
            return;
        };
        self.scroll = Scroll::of(&pane);
        let view = f64::from(pane.client_height());
        let top = line as f64 * self.line_height;
        let in_view = top - self.above();
        if in_view < self.line_height || in_view + 2.0 * self.line_height > view {
            pane.scroll_to_with_x_and_y(0.0, (top - view / 3.0) / self.speed());
        }
    }
}
