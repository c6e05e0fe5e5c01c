//! Looking at sixteen bytes at once, with the processor's vector instructions.
//!
//! A loop over a name's bytes ends at a different turn each time, and the processor's wrong guess
//! at that costs more than the loop.

use wide::{CmpEq, CmpGt, CmpLt, i8x16};

pub(super) const WIDTH: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Chunk(i8x16);

impl Chunk {
    #[inline(always)]
    pub fn new(bytes: &[u8; WIDTH]) -> Chunk {
        Chunk(wide::i8x16::new(bytes.map(u8::cast_signed)))
    }

    /// The start of `bytes`, with zeros after their end.
    #[inline(always)]
    fn starting(bytes: &[u8]) -> Chunk {
        match bytes.first_chunk() {
            Some(whole) => Chunk::new(whole),
            None => Chunk::padded(bytes),
        }
    }

    #[cold]
    fn padded(bytes: &[u8]) -> Chunk {
        let mut whole = [0; WIDTH];
        whole[..bytes.len()].copy_from_slice(bytes);
        Chunk::new(&whole)
    }

    /// One bit for each byte that is one of `wanted`. The first byte has the lowest.
    #[inline(always)]
    pub fn any_of<const N: usize>(self, wanted: [u8; N]) -> u16 {
        let mut found = i8x16::ZERO;
        for byte in wanted {
            found |= self.0.cmp_eq(all(byte));
        }
        found.move_mask() as u16
    }

    /// The same for letters, digits and underscores.
    #[inline(always)]
    pub fn name_bytes(self) -> u16 {
        let lower_case = self.0 | all(0x20);
        let letters = lower_case.cmp_gt(all(b'a' - 1)) & lower_case.cmp_lt(all(b'z' + 1));
        let digits = self.0.cmp_gt(all(b'0' - 1)) & self.0.cmp_lt(all(b'9' + 1));
        (letters | digits | self.0.cmp_eq(all(b'_'))).move_mask() as u16
    }
}

#[inline(always)]
fn all(byte: u8) -> i8x16 {
    i8x16::splat(byte.cast_signed())
}

/// How many bytes at the start of `bytes` are among those that `pick` picks.
#[inline(always)]
pub(super) fn length_of_run(bytes: &[u8], pick: impl Fn(Chunk) -> u16) -> usize {
    let mut length = 0;
    while length < bytes.len() {
        let picked = pick(Chunk::starting(&bytes[length..])).trailing_ones() as usize;
        length += picked;
        if picked < WIDTH {
            break;
        }
    }
    length.min(bytes.len())
}

/// The width of the last line of `bytes`, or of its last `most` bytes. A tab counts as four.
#[inline]
pub(crate) fn width_of_last_line(bytes: &[u8], most: usize) -> u32 {
    let mut before = bytes;
    let mut width = 0;
    for _ in 0..most / WIDTH {
        let chunk = match before.split_last_chunk() {
            Some((earlier, last)) => {
                before = earlier;
                Chunk::new(last)
            }
            None => {
                let mut last = [b'\n'; WIDTH];
                last[WIDTH - before.len()..].copy_from_slice(before);
                Chunk::new(&last)
            }
        };
        let length = chunk.any_of([b'\n']).leading_zeros();
        let tabs = u32::from(chunk.any_of([b'\t'])) >> (WIDTH as u32 - length);
        width += length;
        if tabs != 0 {
            width += 3 * tabs.count_ones();
        }
        if length < WIDTH as u32 {
            break;
        }
    }
    width
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_ends_where_a_loop_over_its_bytes_does() {
        for last in 0..=u8::MAX {
            for length in 0..40 {
                let mut bytes: Vec<u8> = b"azAZ09_".iter().copied().cycle().take(length).collect();
                assert_eq!(length_of_run(&bytes, Chunk::name_bytes), length);
                assert_eq!(length_of_run(&bytes, |it| !it.any_of([b'\n'])), length);
                bytes.extend([last, b' ']);
                let is_name_byte = last.is_ascii_alphanumeric() || last == b'_';
                let expected = length + usize::from(is_name_byte);
                assert_eq!(length_of_run(&bytes, Chunk::name_bytes), expected);
            }
        }
    }

    #[test]
    fn the_last_line_is_measured_from_its_start() {
        for earlier in ["", "\n", "\t\ta long line before the last\t\n"] {
            for pairs in 0..50 {
                let text = earlier.to_owned() + &" \t".repeat(pairs);
                let width = width_of_last_line(text.as_bytes(), 80);
                assert_eq!(width as usize, 5 * pairs.min(40), "{text:?}");
            }
        }
    }
}
