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

    /// The hash of a text that is given as its first sixteen bytes and the rest.
    #[inline(always)]
    pub fn of_parts(head: u128, rest: &[u8]) -> ShortHash {
        const SCRAMBLER: u64 = 0x9E37_79B9_7F4A_7C15;
        // A product's upper half depends on all of its factor, so that half is turned down.
        let scramble = |word: u64| word.wrapping_mul(SCRAMBLER).rotate_left(32);
        let mut sum = scramble(head as u64) ^ scramble((head >> 64) as u64).rotate_left(11);
        if !rest.is_empty() {
            sum ^= FxBuildHasher.hash_one(rest);
        }
        ShortHash(scramble(sum) as u32)
    }

    pub fn bits(self) -> u32 {
        self.0
    }

    /// A table takes its buckets from the low bits and its tags from the high ones.
    #[inline]
    pub fn widened(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}
