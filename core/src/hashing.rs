//! Hashes of 32 bits. A table that keeps them beside its entries can grow without reading any
//! spelling again.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ShortHash(u32);

impl ShortHash {
    #[inline]
    pub fn of(value: impl Hash) -> ShortHash {
        ShortHash(FxBuildHasher.hash_one(value) as u32)
    }

    /// A table takes its buckets from the low bits and its tags from the high ones.
    #[inline]
    pub fn widened(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}
