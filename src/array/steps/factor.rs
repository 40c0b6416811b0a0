//! A common factor: where the numbers are a remainder plus multiples of one number, as times in whole
//! minutes are, only the multiples are stored.
//!
//! ```text
//! 67, 127, 307   ->   7 + 60 * (1, 2, 5)
//! ```

use fearless_simd::dispatch;

use super::words::Words;
use crate::block::sample::places;
use crate::kernel::{Kernel, flag, with_width};

/// So many words seldom share a factor by chance.
const SAMPLE: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Factor {
    /// At least 2.
    pub factor: u64,
    pub remainder: u64,
}

/// Divides exactly by multiplying: an odd number has an inverse modulo any power of two.
#[derive(Clone, Copy)]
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
    #[inline(always)]
    fn divide_all<const W: usize>(self, big_endian: bool, body: &mut [u8], flags: &mut [u8]) {
        for (word, is_exception) in body.as_chunks_mut::<W>().0.iter_mut().zip(flags) {
            let (multiple, is_true) = self.divide(Words::load(word, big_endian));
            *word = Words::store(multiple, big_endian);
            *is_exception |= flag(!is_true);
        }
    }

    /// The multiple, and whether it is a true one: that of the number read as signed or unsigned.
    #[inline(always)]
    pub fn divide(self, number: u64) -> (u64, bool) {
        let rest = number.wrapping_sub(self.remainder);
        let top = rest.wrapping_mul(self.inverse) << self.spare >> (self.spare + self.twos);
        // This extends the sign, for which AVX2 has no shift.
        let sign = 1 << (63 - self.spare - self.twos);
        let multiple = (top ^ sign).wrapping_sub(sign);
        let is_whole = rest & ((1 << self.twos) - 1) == 0;
        (multiple, is_whole & (multiple.wrapping_add(self.most) / 4 <= self.most - self.most / 4))
    }
}

impl Factor {
    /// The one that some little-endian words from all over have in common, if enough of them differ.
    pub fn of_sample(body: &[u8], width: usize) -> Option<Self> {
        let word = |at: usize| {
            body[at * width..][..width].iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
        };
        let (count, mut factor, mut changes) = (body.len() / width, 0, 0);
        let first = word(count / 2);
        for other in places(SAMPLE, count).map(word) {
            (factor, changes) =
                (gcd(factor, other.abs_diff(first)), changes + usize::from(other != first));
            if factor == 1 {
                return None;
            }
        }
        // In single bytes, Huffman's code leaves the unused values out anyway.
        let pays = width > 1 && changes >= SAMPLE / 4 && factor >> (8 * width - 1) == 0;
        pays.then(|| Self { factor, remainder: first % factor })
    }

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
    pub fn apply(self, kernel: Kernel, words: Words, body: &mut [u8], flags: &mut [u8]) {
        let (divider, big) = (self.divider(words.width), words.big_endian);
        // Only the common words are worth a loop on vectors.
        match (words.width, big) {
            (8, false) => {
                dispatch!(kernel.level(), _ => divider.divide_all::<8>(false, body, flags))
            }
            (4, false) => {
                dispatch!(kernel.level(), _ => divider.divide_all::<4>(false, body, flags))
            }
            (2, false) => {
                dispatch!(kernel.level(), _ => divider.divide_all::<2>(false, body, flags))
            }
            _ => with_width!(words.width, W => divider.divide_all::<W>(big, body, flags)),
        }
    }

    pub fn undo(self, kernel: Kernel, words: Words, body: &mut [u8]) {
        match (words.width, words.big_endian) {
            (8, false) => dispatch!(kernel.level(), _ => self.multiply_all::<8>(false, body)),
            (_, big) => with_width!(words.width, W => self.multiply_all::<W>(big, body)),
        }
    }

    #[inline(always)]
    fn multiply_all<const W: usize>(self, big_endian: bool, body: &mut [u8]) {
        for word in body.as_chunks_mut::<W>().0 {
            let number = Words::load(word, big_endian).wrapping_mul(self.factor);
            *word = Words::store(number.wrapping_add(self.remainder), big_endian);
        }
    }
}

/// By Stein's method, which needs no division.
pub fn gcd(mut a: u64, mut b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b > 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}
