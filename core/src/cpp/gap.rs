//! White space as gcc's `#` sees it.
//!
//! Where a macro name or a parameter is replaced, gcc remembers that it stood there, and where the
//! replacement ends. The first vanished name decides whether a space goes before the next token,
//! except that the end of a replacement takes back a "no space". Any run of such events behaves in
//! one of nine ways, so four bits of the next token hold it exactly.
//!
//! In a directive gcc forgets the names of macros and the ends of replacements, so that for `#`,
//! `#if A < B` becomes `1 <2`. A step must still show the space. The seven values that are left are
//! *twins* of those nine: each acts as its original in all but [`Gap::shows_space`].

use Verdict::{NoSpace, Space, Undecided};

/// What has vanished in front of a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Gap(pub(super) u8);

#[derive(Clone, Copy)]
enum Verdict {
    Undecided,
    NoSpace,
    Space,
}

const NAME: u8 = 1;
const END: u8 = 2;

/// What each gap makes of `Undecided` and of `NoSpace`, and which events it holds. Nothing changes
/// `Space`.
const EFFECTS: [(Verdict, Verdict, u8); 9] = [
    (Undecided, NoSpace, 0),
    (Space, NoSpace, NAME),
    (NoSpace, NoSpace, NAME),
    (Undecided, Undecided, END),
    (Undecided, Undecided, NAME | END),
    (NoSpace, NoSpace, NAME | END),
    (Space, Undecided, NAME | END),
    (Space, NoSpace, NAME | END),
    (Space, Space, NAME | END),
];

/// Each twin's original, and the verdict that it shows. They are numbered in this order, after the
/// nine.
const TWINS: [(u8, Verdict); 7] = [
    (0, Space),
    (2, Space),
    (3, Space),
    (4, Space),
    (5, Space),
    (2, Undecided),
    (5, Undecided),
];
const COUNT: usize = EFFECTS.len() + TWINS.len();

/// [`Gap::then`], with the earlier gap in the index's upper four bits.
static COMPOSED: [Gap; 256] = {
    let mut table = [Gap::NONE; 256];
    let mut pair = 0;
    while pair < COUNT * COUNT {
        let earlier = pair / COUNT;
        let later = pair % COUNT;
        table[earlier * 16 + later] = compose(Gap(earlier as u8), Gap(later as u8));
        pair += 1;
    }
    table
};

/// [`Gap::looked_past`] of each gap.
static LOOKED_PAST: [Gap; COUNT] = {
    let mut table = [Gap::NONE; COUNT];
    let mut index = 0;
    while index < COUNT {
        let gap = Gap(index as u8);
        let kept = match gap.apply(Undecided) {
            Space => compose(Gap::SPACE, Gap::END),
            _ if gap.events() == 0 => Gap::NONE,
            _ => Gap::END,
        };
        table[index] = if gap.is_twin() {
            kept.showing(gap.shown())
        } else {
            kept
        };
        index += 1;
    }
    table
};

const fn compose(earlier: Gap, later: Gap) -> Gap {
    let of_undecided = later.apply(earlier.apply(Undecided));
    let of_no_space = later.apply(earlier.apply(NoSpace));
    let mut both = Gap::NONE;
    while both.apply(Undecided) as u8 != of_undecided as u8
        || both.apply(NoSpace) as u8 != of_no_space as u8
        || both.events() != earlier.events() | later.events()
    {
        both.0 += 1;
    }
    if !earlier.is_twin() && !later.is_twin() {
        return both;
    }
    match earlier.shown() {
        Undecided => both.showing(later.shown()),
        decided => both.showing(decided),
    }
}

impl Verdict {
    const fn is_space(self) -> Option<bool> {
        match self {
            Undecided => None,
            NoSpace => Some(false),
            Space => Some(true),
        }
    }
}

impl Gap {
    pub const NONE: Gap = Gap(0);
    /// A vanished name that had white space before it.
    pub const SPACE: Gap = Gap(1);
    /// The end of an expansion or of a substituted argument.
    pub const END: Gap = Gap(3);

    /// What a macro name or parameter leaves when it is replaced.
    pub fn left_by_name(is_white: bool) -> Gap {
        Gap(2 - u8::from(is_white))
    }

    pub fn then(self, later: Gap) -> Gap {
        COMPOSED[usize::from(self.0 << 4 | later.0)]
    }

    /// Whether it puts a space before the token, unless it leaves that to the token.
    pub const fn verdict(self) -> Option<bool> {
        self.apply(Undecided).is_space()
    }

    /// One bit for each gap: whether there is a space before a token that `is_white` or not.
    pub const fn spaced_ones(is_white: bool) -> u32 {
        let mut bits = 0;
        let mut index = 0;
        while index < COUNT {
            let is_spaced = match Gap(index as u8).verdict() {
                Some(verdict) => verdict,
                None => is_white,
            };
            bits |= (is_spaced as u32) << index;
            index += 1;
        }
        bits
    }

    /// The same for the text of a step.
    pub fn shows_space(self) -> Option<bool> {
        self.shown().is_space()
    }

    /// The same gap for `#`, but shown as a space.
    #[inline(never)]
    pub fn with_shown_space(self) -> Gap {
        self.showing(Space)
    }

    /// The same gap for `#`, but shown as if the end of a replacement had taken back its "no
    /// space".
    #[inline(never)]
    pub fn with_shown_end(self) -> Gap {
        match self.shown() {
            NoSpace => self.showing(Undecided),
            Undecided | Space => self,
        }
    }

    pub fn holds_name(self) -> bool {
        self.events() & NAME != 0
    }

    /// What gcc keeps of it after looking past it for a `(` in vain: one event, and then an end.
    pub fn looked_past(self) -> Gap {
        LOOKED_PAST[usize::from(self.0)]
    }

    /// The gap as gcc has it.
    pub const fn plain(self) -> Gap {
        if self.is_twin() {
            Gap(TWINS[self.0 as usize - EFFECTS.len()].0)
        } else {
            self
        }
    }

    const fn is_twin(self) -> bool {
        self.0 as usize >= EFFECTS.len()
    }

    const fn shown(self) -> Verdict {
        if self.is_twin() {
            TWINS[self.0 as usize - EFFECTS.len()].1
        } else {
            self.apply(Undecided)
        }
    }

    /// The twin that shows `verdict`, or the original if there is none.
    const fn showing(self, verdict: Verdict) -> Gap {
        let mut index = 0;
        while index < TWINS.len() {
            let (original, shown) = TWINS[index];
            if original == self.plain().0 && shown as u8 == verdict as u8 {
                return Gap((EFFECTS.len() + index) as u8);
            }
            index += 1;
        }
        self.plain()
    }

    const fn apply(self, verdict: Verdict) -> Verdict {
        let (of_undecided, of_no_space, _) = EFFECTS[self.plain().0 as usize];
        match verdict {
            Undecided => of_undecided,
            NoSpace => of_no_space,
            Space => Space,
        }
    }

    const fn events(self) -> u8 {
        EFFECTS[self.plain().0 as usize].2
    }
}
