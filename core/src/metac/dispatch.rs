//! Which macro a form belongs to: its head's `macro` property holds a built-in macro's code, or a
//! function.

use super::lexer::level;
use super::{Form, Tree, Trees};

/// The property under which a head keeps its macro.
pub const MACRO_KEY: &str = "macro";

/// What `umacro` gives `gensym` to name the procedure that holds a macro's body.
pub(super) const MACRO_HINT: &str = "macro";
/// How every symbol from `gensym` starts.
pub(super) const GENSYM_PREFIX: &str = "_gen";

/// Whether `name` is that of a procedure which `umacro` made.
pub fn is_macro_procedure(name: &str) -> bool {
    name.strip_prefix(GENSYM_PREFIX)
        .is_some_and(|rest| rest.starts_with(MACRO_HINT))
}

/// The atom that decides which macro a form belongs to.
pub(super) fn head(trees: &Trees, form: Tree) -> Option<Tree> {
    let (car, _) = trees.split(form)?;
    match trees.form(car) {
        Form::Atom(_) => Some(car),
        Form::Pair(_, connective) => trees
            .text(connective)?
            .bytes()
            .next()
            .and_then(level)
            .map(|_| connective),
        Form::Group(..) => None,
    }
}

/// A macro that every process starts with.
#[derive(Clone, Copy)]
pub(super) enum Builtin {
    Backquote,
    Ucase,
    Umacro,
    Push,
    Dolist,
    Sformat,
    Mcprint,
    InMemoryFrame,
    ExpFromUndoFrame,
    InitFun,
}

impl Builtin {
    /// Each with its head. Its code is its index plus one, which no function's address is.
    const NAMED: [(&str, Builtin); 10] = [
        ("`", Builtin::Backquote),
        ("ucase", Builtin::Ucase),
        ("umacro", Builtin::Umacro),
        ("push", Builtin::Push),
        ("dolist", Builtin::Dolist),
        ("sformat", Builtin::Sformat),
        ("mcprint", Builtin::Mcprint),
        ("in_memory_frame", Builtin::InMemoryFrame),
        ("exp_from_undo_frame", Builtin::ExpFromUndoFrame),
        ("init_fun", Builtin::InitFun),
    ];

    /// Gives each one's head its `macro` property.
    pub fn install_all(trees: &mut Trees) {
        let key = trees.atom(MACRO_KEY);
        for (code, (name, _)) in (1..).zip(Self::NAMED) {
            let head = trees.atom(name);
            trees.set_property(head, key, code);
        }
    }

    /// The one that a `macro` property holds, if it holds no function.
    pub fn by_code(code: u64) -> Option<Builtin> {
        let index = usize::try_from(code.checked_sub(1)?).ok()?;
        Self::NAMED.get(index).map(|&(_, builtin)| builtin)
    }
}
