//! Copies of a growing and shrinking stack that share what did not change between them.

use std::rc::Rc;

const CHUNK: usize = 512;

/// An immutable copy of a `Vec`, for checkpoints.
#[derive(Debug)]
pub struct Frozen<T>(Vec<Rc<[T]>>);

impl<T: Copy + PartialEq> Frozen<T> {
    /// Copies `items`, reusing the chunks of `previous` that are still the same.
    pub fn new(items: &[T], previous: Option<&Frozen<T>>) -> Self {
        let earlier = previous.map_or(&[][..], |previous| &previous.0);
        let share = |(index, chunk): (usize, &[T])| match earlier.get(index) {
            Some(old) if **old == *chunk => old.clone(),
            _ => Rc::from(chunk),
        };
        Frozen(items.chunks(CHUNK).enumerate().map(share).collect())
    }

    /// Makes `items` what it was.
    pub fn thaw_into(&self, items: &mut Vec<T>) {
        items.clear();
        for chunk in &self.0 {
            items.extend_from_slice(chunk);
        }
    }
}
