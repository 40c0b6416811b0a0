//! Prints a column's numbers by their patterns: one shuffle puts the digits into their places.

use fearless_simd::{prelude::*, u8x16, u8x32, u32x4};

use super::pattern::{self, CLASSES, DIGITS, LONGEST_PATTERN, NO_SHIFT};
use super::predict::reset;
use super::{TAIL, TableError};

/// The four digits of each number that has no more, as bytes from the lowest on.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut n) = ([0; 10_000], 0);
    while n < 10_000 {
        table[n as usize] = (n % 10) | (n / 10 % 10) << 8 | (n / 100 % 10) << 16 | (n / 1000) << 24;
        n += 1;
    }
    table
};

#[derive(Clone)]
struct Pattern {
    tail: [u8; TAIL],
    /// For each byte of the tail, which digit it gets, and 0xff if it gets one.
    digits: [u8; TAIL],
    is_place: [u8; TAIL],
    /// Where it lies in the text.
    start: usize,
    len: usize,
}

#[derive(Clone, Default)]
pub struct Printer {
    patterns: Vec<Pattern>,
    /// For each variant and class, the index of its pattern. The highest stands for none yet.
    indices: Vec<u16>,
}

impl Printer {
    pub fn reset(&mut self, variants: usize) {
        self.patterns.clear();
        reset(&mut self.indices, variants * CLASSES, u16::MAX);
    }

    /// Prints a number at `at` in `text`, and gives its length. `next_line` finds the next pattern there.
    #[inline(always)]
    pub fn print<S: Simd>(
        &mut self,
        simd: S,
        (number, variant, decimals): (i64, usize, usize),
        (text, at): (&mut [u8], usize),
        next_line: &mut impl FnMut(&mut [u8]) -> Result<(usize, usize), TableError>,
    ) -> Result<usize, TableError> {
        let digits = digits(simd, number.unsigned_abs())?;
        let slot = variant * CLASSES + pattern::class(digits, number < 0, decimals);
        let pattern = match self.patterns.get(usize::from(self.indices[slot])) {
            Some(pattern) => pattern,
            None => {
                let line = next_line(text)?;
                self.add(slot, text, line)?
            }
        };
        let head = pattern.len.saturating_sub(TAIL);
        let room =
            text.get_mut(at + head..).and_then(|it| it.first_chunk_mut()).ok_or(TableError::Len)?;
        let placed = digits
            .combine(digits)
            .swizzle_dyn_within_blocks(u8x32::load_array_ref(simd, &pattern.digits));
        let placed = placed & u8x32::load_array_ref(simd, &pattern.is_place);
        *room = (placed | u8x32::load_array_ref(simd, &pattern.tail)).to_array();
        if head > 0 {
            text.copy_within(pattern.start..pattern.start + head, at);
        }
        Ok(pattern.len)
    }

    #[cold]
    fn add(
        &mut self,
        slot: usize,
        text: &[u8],
        (start, len): (usize, usize),
    ) -> Result<&Pattern, TableError> {
        let (shift, bytes) =
            (usize::from(text[start].wrapping_sub(NO_SHIFT)), &text[start + 1..start + len]);
        if shift > DIGITS || !(1..=LONGEST_PATTERN).contains(&bytes.len()) {
            return Err(TableError::Pattern);
        }
        let tail = &bytes[bytes.len().saturating_sub(TAIL)..];
        let mut pattern = Pattern {
            tail: [0; TAIL],
            digits: [0; TAIL],
            is_place: [0; TAIL],
            start: start + 1,
            len: len - 1,
        };
        pattern.tail[..tail.len()].copy_from_slice(tail);
        for (digit, at) in (shift..DIGITS).zip(pattern::places(tail)) {
            (pattern.digits[at], pattern.is_place[at]) = (digit as u8, 0xff);
        }
        self.indices[slot] = self.patterns.len() as u16;
        self.patterns.push(pattern);
        Ok(&self.patterns[self.patterns.len() - 1])
    }
}

/// From the lowest on.
#[inline(always)]
fn digits<S: Simd>(simd: S, size: u64) -> Result<u8x16<S>, TableError> {
    const HALF: u64 = 100_000_000;
    let eight =
        |half: u64| [FOUR_DIGITS[half as usize % 10_000], FOUR_DIGITS[half as usize / 10_000]];
    let ([a, b], [c, d]) = match size {
        ..HALF => (eight(size), [0; 2]),
        _ if size < HALF * HALF => (eight(size % HALF), eight(size / HALF)),
        _ => return Err(TableError::Digits),
    };
    Ok(u32x4::load_array_ref(simd, &[a, b, c, d]).bitcast())
}
