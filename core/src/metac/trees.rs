//! Interned trees, their properties, and the frames that undo both.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use crate::hashing::ShortHash;

/// A tree in some [`Trees`]. Two are equal exactly when they have the same shape and atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tree(u32);

impl Tree {
    /// The atom with no text.
    pub const EMPTY: Tree = Tree(0);
    /// The atom `$`, which is the car of a variable.
    pub const DOLLAR: Tree = Tree::character(b'$');
    /// The atom `\`, which postpones a variable by one backquote.
    pub const BACKSLASH: Tree = Tree::character(b'\\');
    /// The atom `` ` ``, which is the car of a backquote.
    pub const BACKQUOTE: Tree = Tree::character(b'`');

    /// The atom of one ASCII character other than NUL. Those are interned first, in order.
    pub(super) const fn character(byte: u8) -> Tree {
        Tree(byte as u32)
    }

    /// A number for it, below [`Trees::count`].
    pub fn index(self) -> u32 {
        self.0
    }
}

/// A tree's outermost constructor, with its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form<'a> {
    /// A leaf with this text: a symbol, a connective, a literal or whatever `string_atom` was
    /// given.
    Atom(&'a str),
    /// A car and a cdr.
    Pair(Tree, Tree),
    /// `(`, `{` or `[`, and what is inside.
    Group(u8, Tree),
}

const ATOM: u8 = b'A';
const PAIR: u8 = b' ';

#[derive(Clone, Copy)]
struct Node {
    /// An atom's start and end in `text`; a pair's children; a group's inside, twice.
    parts: [u32; 2],
    /// The first node to have this one as its younger child, or 0. Most nodes are such a first
    /// parent, and so are found without the hash table, in memory that was just touched.
    first_parent: u32,
    /// `ATOM`, `PAIR` or the opener.
    kind: u8,
    /// For the layout; it saturates.
    width: u8,
}

struct UndoFrame {
    nodes: usize,
    changes: usize,
}

/// All trees, with their properties.
pub struct Trees {
    nodes: Vec<Node>,
    text: String,
    /// The atoms, and the other nodes that are not a first parent.
    table: HashTable<(Tree, ShortHash)>,
    properties: FxHashMap<(Tree, Tree), u64>,
    /// The properties that were set inside a frame, with their old values.
    changes: Vec<((Tree, Tree), Option<u64>)>,
    frames: Vec<UndoFrame>,
    /// Popping a frame frees no trees, because a trace may still show them.
    pub(super) keeps_trees: bool,
}

impl Default for Trees {
    fn default() -> Trees {
        let mut trees = Trees {
            nodes: Vec::new(),
            text: String::new(),
            table: HashTable::new(),
            properties: FxHashMap::default(),
            changes: Vec::new(),
            frames: Vec::new(),
            keeps_trees: false,
        };
        trees.push_atom("");
        for byte in 1..128u8 {
            trees.push_atom(char::from(byte).encode_utf8(&mut [0; 4]));
        }
        trees
    }
}

impl Trees {
    /// The atom with this text.
    #[inline]
    pub fn atom(&mut self, text: &str) -> Tree {
        self.find_atom(text).unwrap_or_else(|| {
            let atom = self.push_atom(text);
            self.enter(atom);
            atom
        })
    }

    /// The atom with this text, if there is one yet.
    #[inline]
    pub fn find_atom(&self, text: &str) -> Option<Tree> {
        match *text.as_bytes() {
            [] => Some(Tree::EMPTY),
            [byte @ 1..=u8::MAX] => Some(Tree::character(byte)),
            _ => self.find(ShortHash::of(text), |node| {
                let [start, end] = node.parts;
                node.kind == ATOM
                    && self.text.as_bytes()[start as usize..end as usize] == *text.as_bytes()
            }),
        }
    }

    fn push_atom(&mut self, text: &str) -> Tree {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        let width = text.len().min(255) as u8;
        self.nodes.push(Node {
            parts: [start, self.text.len() as u32],
            first_parent: 0,
            kind: ATOM,
            width,
        });
        Tree(self.nodes.len() as u32 - 1)
    }

    /// The pair of `car` and `cdr`.
    #[inline]
    pub fn pair(&mut self, car: Tree, cdr: Tree) -> Tree {
        self.compound(PAIR, [car.0, cdr.0])
    }

    /// `inside` in the brackets that `opener` opens.
    #[inline]
    pub fn group(&mut self, opener: u8, inside: Tree) -> Tree {
        self.compound(opener, [inside.0; 2])
    }

    #[inline]
    fn compound(&mut self, kind: u8, parts: [u32; 2]) -> Tree {
        let younger = parts[0].max(parts[1]) as usize;
        let new = Tree(self.nodes.len() as u32);
        let first_parent = self.nodes[younger].first_parent;
        if first_parent == 0 {
            self.nodes[younger].first_parent = new.0;
        } else {
            let is_same = |node: &Node| node.parts == parts && node.kind == kind;
            if is_same(&self.nodes[first_parent as usize]) {
                return Tree(first_parent);
            } else if let Some(known) = self.find(hash_parts(kind, parts), is_same) {
                return known;
            }
        }
        let [first, second] = parts.map(|part| self.nodes[part as usize].width);
        self.nodes.push(Node {
            parts,
            first_parent: 0,
            kind,
            width: first.saturating_add(if kind == PAIR { second } else { 2 }),
        });
        if first_parent != 0 {
            self.enter(new);
        }
        new
    }

    #[inline]
    fn find(&self, hash: ShortHash, is_same: impl Fn(&Node) -> bool) -> Option<Tree> {
        let entry = self.table.find(hash.widened(), |&(tree, known)| {
            known == hash && is_same(&self.nodes[tree.0 as usize])
        });
        entry.map(|&(tree, _)| tree)
    }

    fn enter(&mut self, tree: Tree) {
        let hash = hash_node(&self.nodes[tree.0 as usize], &self.text);
        self.table
            .insert_unique(hash.widened(), (tree, hash), |(_, hash)| hash.widened());
    }

    /// Takes `tree` apart by one level.
    #[inline]
    pub fn form(&self, tree: Tree) -> Form<'_> {
        let Node {
            parts: [first, second],
            kind,
            ..
        } = self.nodes[tree.0 as usize];
        match kind {
            ATOM => Form::Atom(&self.text[first as usize..second as usize]),
            PAIR => Form::Pair(Tree(first), Tree(second)),
            opener => Form::Group(opener, Tree(first)),
        }
    }

    /// A group's opener, `A` for an atom, or a space for a pair.
    pub fn constructor(&self, tree: Tree) -> u8 {
        self.nodes[tree.0 as usize].kind
    }

    /// The text of an atom.
    pub fn text(&self, tree: Tree) -> Option<&str> {
        if let Form::Atom(text) = self.form(tree) {
            Some(text)
        } else {
            None
        }
    }

    /// The car and cdr of a pair.
    pub fn split(&self, tree: Tree) -> Option<(Tree, Tree)> {
        if let Form::Pair(car, cdr) = self.form(tree) {
            Some((car, cdr))
        } else {
            None
        }
    }

    /// The inside of a group.
    pub fn inside(&self, tree: Tree) -> Option<Tree> {
        if let Form::Group(_, inside) = self.form(tree) {
            Some(inside)
        } else {
            None
        }
    }

    /// The elements of a list. Whatever ends the chain of pairs is not one.
    pub fn elements(&self, mut list: Tree) -> Vec<Tree> {
        let mut elements = Vec::new();
        while let Some((car, cdr)) = self.split(list) {
            elements.push(car);
            list = cdr;
        }
        elements
    }

    /// The list of `elements`, ending in `tail`.
    pub fn list(&mut self, elements: &[Tree], tail: Tree) -> Tree {
        elements
            .iter()
            .rev()
            .fold(tail, |rest, &element| self.pair(element, rest))
    }

    /// The length of its atoms, and 2 for each group; at most 255.
    pub(super) fn width(&self, tree: Tree) -> u8 {
        self.nodes[tree.0 as usize].width
    }

    /// How many different trees there are.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The bytes of all atoms.
    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The tree with this [`Tree::index`], unless there is none or it has been freed.
    pub fn at(&self, index: u64) -> Option<Tree> {
        (index < self.nodes.len() as u64).then_some(Tree(index as u32))
    }

    /// The value of a property.
    pub fn property(&self, tree: Tree, key: Tree) -> Option<u64> {
        self.properties.get(&(tree, key)).copied()
    }

    /// Sets a property, until the current frame is popped.
    pub fn set_property(&mut self, tree: Tree, key: Tree, value: u64) {
        let old = self.properties.insert((tree, key), value);
        if !self.frames.is_empty() {
            self.changes.push(((tree, key), old));
        }
    }

    /// How many frames are open above the base.
    pub fn frame_depth(&self) -> usize {
        self.frames.len()
    }

    /// Opens an undo frame.
    pub fn push_frame(&mut self) {
        self.frames.push(UndoFrame {
            nodes: self.nodes.len(),
            changes: self.changes.len(),
        });
    }

    /// Undoes the property changes since the last [`Self::push_frame`] and frees the trees made
    /// since, except that `keep` is made anew and given back. `None` if only the base frame is
    /// left.
    pub fn pop_frame(&mut self, keep: Tree) -> Option<Tree> {
        let frame = self.frames.pop()?;
        for (key, old) in self.changes.drain(frame.changes..).rev() {
            match old {
                Some(value) => self.properties.insert(key, value),
                None => self.properties.remove(&key),
            };
        }
        if self.keeps_trees {
            return Some(keep);
        }
        let kept = self.younger_parts(keep, frame.nodes);
        let copies: Vec<(Tree, Node, String)> = kept
            .into_iter()
            .map(|tree| {
                (
                    tree,
                    self.nodes[tree.0 as usize],
                    self.text(tree).unwrap_or("").to_owned(),
                )
            })
            .collect();
        while self.nodes.len() > frame.nodes {
            self.free_youngest();
        }
        let mut renamed: FxHashMap<u32, u32> = FxHashMap::default();
        for (old, node, text) in copies {
            let parts = node.parts.map(|part| *renamed.get(&part).unwrap_or(&part));
            let new = if node.kind == ATOM {
                self.atom(&text)
            } else {
                self.compound(node.kind, parts)
            };
            renamed.insert(old.0, new.0);
        }
        Some(Tree(*renamed.get(&keep.0).unwrap_or(&keep.0)))
    }

    /// The distinct parts of `tree` from index `first` on, oldest first.
    fn younger_parts(&self, tree: Tree, first: usize) -> Vec<Tree> {
        let mut found = std::collections::BTreeSet::new();
        let mut pending = vec![tree];
        while let Some(tree) = pending.pop() {
            if tree.0 as usize >= first && found.insert(tree) && self.text(tree).is_none() {
                pending.extend(self.nodes[tree.0 as usize].parts.map(Tree));
            }
        }
        found.into_iter().collect()
    }

    fn free_youngest(&mut self) {
        let Some(node) = self.nodes.pop() else { return };
        let index = self.nodes.len() as u32;
        if let Ok(entry) = self
            .table
            .find_entry(hash_node(&node, &self.text).widened(), |(known, _)| {
                known.0 == index
            })
        {
            entry.remove();
        } else {
            self.nodes[node.parts[0].max(node.parts[1]) as usize].first_parent = 0;
        }
        if node.kind == ATOM {
            self.text.truncate(node.parts[0] as usize);
        }
    }
}

fn hash_node(node: &Node, text: &str) -> ShortHash {
    match node.kind {
        ATOM => ShortHash::of(&text[node.parts[0] as usize..node.parts[1] as usize]),
        kind => hash_parts(kind, node.parts),
    }
}

fn hash_parts(kind: u8, [first, second]: [u32; 2]) -> ShortHash {
    ShortHash::of((kind, u64::from(first) << 32 | u64::from(second)))
}

/// The bracket that closes `opener`.
pub(super) fn closer(opener: u8) -> u8 {
    if opener == b'(' { b')' } else { opener + 2 }
}
