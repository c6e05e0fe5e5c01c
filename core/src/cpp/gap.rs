//! White space as gcc's `#` sees it.
//!
//! Where a macro name or a parameter is replaced, gcc remembers that it stood there, and where the
//! replacement ends. The first vanished name decides whether a space goes before the next token, except
//! that the end of a replacement takes back a "no space". Any run of such events behaves in one of nine
//! ways, so four bits of the next token hold it exactly.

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

/// What each gap makes of `Undecided` and of `NoSpace`, and which events it holds. Nothing changes `Space`.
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

static COMPOSED: [u8; 256] = {
    const fn apply(gap: usize, verdict: Verdict) -> u8 {
        match verdict {
            Undecided => EFFECTS[gap].0 as u8,
            NoSpace => EFFECTS[gap].1 as u8,
            Space => Space as u8,
        }
    }
    let mut table = [0; 256];
    let mut pair = 0;
    while pair < EFFECTS.len() * EFFECTS.len() {
        let first = pair / EFFECTS.len();
        let second = pair % EFFECTS.len();
        let mut both = 0;
        while EFFECTS[both].0 as u8 != apply(second, EFFECTS[first].0)
            || EFFECTS[both].1 as u8 != apply(second, EFFECTS[first].1)
            || EFFECTS[both].2 != EFFECTS[first].2 | EFFECTS[second].2
        {
            both += 1;
        }
        table[first * 16 + second] = both as u8;
        pair += 1;
    }
    table
};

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
        Gap(COMPOSED[usize::from(self.0 << 4 | later.0)])
    }

    /// Whether it puts a space before the token, unless it leaves that to the token.
    pub fn verdict(self) -> Option<bool> {
        match EFFECTS[usize::from(self.0)].0 {
            Undecided => None,
            NoSpace => Some(false),
            Space => Some(true),
        }
    }

    pub fn holds_name(self) -> bool {
        self != Gap::NONE && self != Gap::END
    }

    /// What gcc keeps of it after looking past it for a `(` in vain: one event, and then an end.
    pub fn looked_past(self) -> Gap {
        match self.verdict() {
            Some(true) => Gap::SPACE.then(Gap::END),
            _ if self == Gap::NONE => self,
            _ => Gap::END,
        }
    }
}
