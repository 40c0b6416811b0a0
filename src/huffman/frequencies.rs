//! The frequency counter: how often each byte occurs.

use std::ops::{AddAssign, Index};

use super::SYMBOLS;

/// The count of each byte value in less than 4 GiB of input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Frequencies(pub [u32; SYMBOLS]);

impl Frequencies {
    pub const ZERO: Self = Self([0; SYMBOLS]);

    /// Counts a byte at a time. The kernels get the same answer sooner.
    pub fn of(bytes: &[u8]) -> Self {
        let mut frequencies = Self::ZERO;
        frequencies.add_bytes(bytes);
        frequencies
    }

    pub fn add_bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0[usize::from(byte)] += 1;
        }
    }

    /// Turns the counts of a `sample` of so many bytes into estimates for `len`, of up to 1 MiB.
    pub fn scale(&mut self, len: usize, sample: usize) {
        let scale = ((len << 11) / sample) as u32;
        self.0.iter_mut().for_each(|count| *count = (*count * scale) >> 11);
    }

    pub fn total(&self) -> usize {
        self.0.iter().sum::<u32>() as usize
    }

    /// Every byte value with its count, as the tree builder takes them.
    pub fn weights(&self) -> impl Iterator<Item = (u8, u64)> + Clone {
        (0..SYMBOLS).map(|byte| (byte as u8, u64::from(self.0[byte])))
    }
}

impl Index<u8> for Frequencies {
    type Output = u32;

    fn index(&self, byte: u8) -> &u32 {
        &self.0[usize::from(byte)]
    }
}

impl AddAssign<&Self> for Frequencies {
    #[inline(always)]
    fn add_assign(&mut self, other: &Self) {
        for (count, more) in self.0.iter_mut().zip(&other.0) {
            *count += more;
        }
    }
}
