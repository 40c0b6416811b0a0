//! The part of an array that samples are taken from.
//!
//! Where recipes are close, the luck of a sample decides. So the samples start at a place that the
//! content picks, and a few bytes put before an array change neither them nor the choice.

use std::ops::Range;

use crate::kernel::mix;

/// The start is one of the first so many places: one in [`SHARE`] of the array, up to this.
const MOST_STARTS: usize = 2048;
const SHARE: usize = 64;
/// A shorter array has no bytes to spare.
const SHORTEST: usize = 16 << 10;

#[derive(Clone, Copy)]
pub struct Sampled<'a> {
    pub whole: &'a [u8],
    pub start: usize,
    len: usize,
}

impl<'a> Sampled<'a> {
    pub fn of(whole: &'a [u8]) -> Self {
        if whole.len() < SHORTEST {
            return Self { whole, start: 0, len: whole.len() };
        }
        // Both of these stay the same when the length changes a little.
        let unit = whole.len().next_power_of_two() / SHARE;
        let inside = &whole[unit * SHARE / 4..];
        let words = inside.array_windows().take(unit.min(MOST_STARTS));
        let hashes = words.map(|&word| mix(!u64::from_le_bytes(word))).zip(0..);
        let start = hashes.min().map_or(0, |it| it.1);
        Self { whole, start, len: (whole.len() - start) / unit * unit }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.len
    }

    pub fn bytes(self) -> &'a [u8] {
        &self.whole[self.range()]
    }
}
