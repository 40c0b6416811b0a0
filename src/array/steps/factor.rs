//! A common factor: where the numbers are a remainder plus multiples of one number, as times in whole
//! minutes are, only the multiples are stored.
//!
//! ```text
//! 67, 127, 307   ->   7 + 60 * (1, 2, 5)
//! ```

use super::words::Words;
use crate::kernel::{flag, with_width};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Factor {
    /// At least 2.
    pub factor: u64,
    pub remainder: u64,
}

/// Divides exactly by multiplying: an odd number has an inverse modulo any power of two.
pub struct Divider {
    remainder: u64,
    /// The factor is an odd number times 2 to this power.
    twos: u32,
    inverse: u64,
    /// The bits of 64 that a number does not have.
    spare: u32,
    /// The largest multiple that a signed number holds.
    most: u64,
}

impl Divider {
    /// The multiple, and whether it is a true one: that of the number read as signed or unsigned.
    #[inline(always)]
    pub fn divide(&self, number: u64) -> (u64, bool) {
        let rest = number.wrapping_sub(self.remainder);
        let top = (rest.wrapping_mul(self.inverse) << self.spare).cast_signed();
        let multiple = (top >> (self.spare + self.twos)).cast_unsigned();
        let is_whole = rest & ((1 << self.twos) - 1) == 0;
        (multiple, is_whole & (multiple.wrapping_add(self.most) / 4 <= self.most - self.most / 4))
    }
}

impl Factor {
    /// For numbers of `width` bytes, which the factor fits.
    pub fn divider(self, width: usize) -> Divider {
        let (twos, spare) = (self.factor.trailing_zeros(), 64 - 8 * width as u32);
        let odd = self.factor >> twos;
        // Each round of Newton's method doubles the bits that are right.
        let better = |it: u64, _| it.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(it)));
        let most = (1 << (63 - spare)) / self.factor + 1;
        Divider { remainder: self.remainder, twos, inverse: (0..5).fold(odd, better), spare, most }
    }

    /// Replaces each number by its multiple. Those that have none get their flag set.
    pub fn apply(self, words: Words, body: &mut [u8], flags: &mut [u8]) {
        let (divider, big) = (self.divider(words.width), words.big_endian);
        with_width!(words.width, W => for (word, is_exception) in body.as_chunks_mut::<W>().0.iter_mut().zip(flags) {
            let (multiple, is_true) = divider.divide(Words::load(word, big));
            *word = Words::store(multiple, big);
            *is_exception |= flag(!is_true);
        })
    }

    pub fn undo(self, words: Words, body: &mut [u8]) {
        let big = words.big_endian;
        with_width!(words.width, W => for word in body.as_chunks_mut::<W>().0 {
            let number = Words::load(word, big).wrapping_mul(self.factor);
            *word = Words::store(number.wrapping_add(self.remainder), big);
        })
    }
}
