//! Words: takes the bytes as numbers, and gives each of a number's bytes a plane, lowest first.

use std::ops::Range;

use crate::array::planes::Planes;
use crate::kernel::Kernel;

/// How a chunk's bytes fall into numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Words {
    /// One of [`Self::WIDTHS`].
    pub width: usize,
    pub big_endian: bool,
    /// How many bytes come before the first word: fewer than a word has.
    pub head: usize,
}

impl Words {
    pub const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];

    /// Little-endian words from the first byte on.
    pub const fn plain(width: usize) -> Self {
        Self { width, big_endian: false, head: 0 }
    }

    /// Every way to read words of this width.
    pub fn all(width: usize) -> impl Iterator<Item = Self> {
        let orders = [false, true].into_iter().take(width);
        orders.flat_map(move |big_endian| {
            (0..width).map(move |head| Self { width, big_endian, head })
        })
    }

    /// How many whole words a chunk of `len` bytes has.
    pub fn count(self, len: usize) -> usize {
        (len - self.head) / self.width
    }

    /// Where they lie. The bytes on either side are stored as they are.
    pub fn body(self, len: usize) -> Range<usize> {
        self.head..self.head + self.count(len) * self.width
    }

    /// The word that `bytes` start with. Eight bytes must be there, whatever its width.
    #[inline(always)]
    pub fn read(self, bytes: &[u8]) -> u64 {
        let eight = *bytes.first_chunk().expect("the caller leaves eight bytes");
        let spare = 64 - 8 * self.width;
        match self.big_endian {
            true => u64::from_be_bytes(eight) >> spare,
            false => u64::from_le_bytes(eight) << spare >> spare,
        }
    }

    /// The low bytes of `number` that a word has, read as a signed number.
    #[inline(always)]
    pub fn signed(self, number: u64) -> i64 {
        let spare = 64 - 8 * self.width;
        (number << spare).cast_signed() >> spare
    }

    #[inline(always)]
    pub fn load<const W: usize>(word: &[u8; W], big_endian: bool) -> u64 {
        let mut eight = [0; 8];
        eight[..W].copy_from_slice(word);
        if big_endian {
            u64::from_be_bytes(eight) >> (64 - 8 * W)
        } else {
            u64::from_le_bytes(eight)
        }
    }

    #[inline(always)]
    pub fn store<const W: usize>(number: u64, big_endian: bool) -> [u8; W] {
        let eight =
            if big_endian { (number << (64 - 8 * W)).to_be_bytes() } else { number.to_le_bytes() };
        *eight.first_chunk().expect("a word has at most eight bytes")
    }

    /// Splits whole words into planes.
    pub fn split(self, kernel: Kernel, body: &[u8], planes: &mut Planes) {
        planes.reset(self.width, body.len() / self.width);
        kernel.split_records(body, &mut self.in_order(planes));
    }

    pub fn join(self, kernel: Kernel, planes: &mut Planes, body: &mut [u8]) {
        let planes: Vec<&[u8]> = self.in_order(planes).into_iter().map(|plane| &*plane).collect();
        kernel.join_records(&planes, body);
    }

    /// The planes in the order that their bytes have in a word.
    fn in_order(self, planes: &mut Planes) -> Vec<&mut [u8]> {
        if self.big_endian { planes.each().rev().collect() } else { planes.each().collect() }
    }
}
