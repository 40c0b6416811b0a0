//! The vector kernels: the few loops in which the coder spends its time.
//!
//! [`wide`] has them for AVX-512, and [`shuffle`] for every other CPU. [`numbers`] and [`entropy`]
//! are written once for both. A [`Kernel`] picks among them at run time, and all give the same
//! bytes.
//!
//! The loops work in whole lines of [`LINE`] symbols. Unless a function says otherwise, each of its
//! buffers has [`SLACK`] bytes behind its data, where they may read and write rubbish.

mod anchors;
mod entropy;
mod flagged;
mod level;
mod numbers;
mod prefetch;
mod shuffle;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod wide;

use fearless_simd::{Level, dispatch};

use crate::buffer::Buffer;
pub use crate::buffer::LINE;
use crate::huffman::{Frequencies, SYMBOLS};
pub use anchors::{LONG_KEY, SHORT_KEY, anchor, mix, scatter};
pub use entropy::{Entropy, POINT, log2, times_log2};
pub use flagged::flag;
pub use level::KernelError;
pub use numbers::ZEROS_BEFORE;
pub(crate) use numbers::with_width;
pub use prefetch::prefetch;

/// How far past its data a loop may reach.
pub const SLACK: usize = 4 * LINE;

type Line = [u8; LINE];
/// A bitmap's bits for one line.
type Mask = [u8; LINE / 8];

/// The loops for one level of CPU. It can only be had on a CPU that runs them.
#[derive(Clone, Copy, Debug)]
pub struct Kernel(Level);

/// What a node's child gives to a merge.
#[derive(Clone, Copy)]
pub enum Child<'a> {
    /// A leaf gives its byte every time.
    Leaf(u8),
    Symbols(&'a [u8]),
}

/// Calls the function of this name in `wide` or `shuffle`, compiled for the kernel's CPU.
macro_rules! call {
    ($kernel:expr, $name:ident $(::<$($constant:tt),*>)? ($($argument:expr),*)) => {
        match $kernel.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(cpu) => wide::$name $(::<$($constant),*>)? (cpu, $($argument),*),
            level => dispatch!(level, simd => {
                shuffle::$name $(::<_, $($constant),*>)? (simd, $($argument),*)
            }),
        }
    };
}

impl Kernel {
    /// For the loops of other layers, to be compiled for this CPU with `dispatch!`.
    pub fn level(self) -> Level {
        self.0
    }

    /// Counts the bytes, which need no slack.
    pub fn count(self, bytes: &[u8], scratch: &mut Buffer) -> Frequencies {
        if bytes.len() < 512 {
            return Frequencies::of(bytes);
        }
        call!(self, count(bytes, scratch))
    }

    /// Raises each count of 0 to 1 if its byte occurs in `bytes`, which need no slack.
    pub fn find_missed(self, bytes: &[u8], counts: &mut Frequencies) {
        dispatch!(self.0, simd => shuffle::find_missed(simd, bytes, counts))
    }

    /// Replaces each byte by its entry in `ranks`. The bytes need no slack.
    pub fn rank(self, bytes: &[u8], ranks: &[u8; SYMBOLS], out: &mut [u8]) {
        let (whole, rest) = bytes.as_chunks();
        let out = lines_mut(out, bytes.len());
        call!(self, rank(whole, ranks, out));
        if let Some(last) = out.get_mut(whole.len()) {
            for (rank, &byte) in last.iter_mut().zip(rest) {
                *rank = ranks[usize::from(byte)];
            }
        }
    }

    /// Writes a bit for each of `len` ranks, 1 if it is `pivot` or more, and gives the number of
    /// ones. Those ranks go to `right`. The others close up where they are, if `keep_left`: a leaf
    /// has no use for them.
    pub fn partition(
        self,
        ranks: &mut [u8],
        len: usize,
        pivot: u8,
        bitmap: &mut [u8],
        keep_left: bool,
        right: &mut [u8],
    ) -> usize {
        let masks = &mut bitmap.as_chunks_mut().0[..len.div_ceil(LINE)];
        // No pivot is 0, so the rest of the last line goes left, behind all that counts.
        ranks[len..masks.len() * LINE].fill(0);
        match keep_left {
            true => call!(self, partition::<true>(ranks, pivot, masks, right)),
            false => call!(self, partition::<false>(ranks, pivot, masks, right)),
        }
    }

    /// Packs how far each of `len` ranks lies past `first` into a field of `width` bits, 1 to 8.
    pub fn pack(self, ranks: &[u8], len: usize, first: u8, width: u8, fields: &mut [u8]) {
        call!(self, pack(lines(ranks, len), first, width, fields))
    }

    /// Counts the ones among a bitmap's first `len` bits.
    pub fn count_ones(self, bitmap: &[u8], len: usize) -> usize {
        let masks: &[Mask] = &bitmap.as_chunks().0[..=len / LINE];
        let (whole, last) = (&masks[..len / LINE], u64::from_le_bytes(masks[len / LINE]));
        dispatch!(self.0, _ => {
            let ones = whole.iter().map(|mask| u64::from_le_bytes(*mask).count_ones() as usize);
            ones.sum::<usize>() + (last % (1 << (len % LINE))).count_ones() as usize
        })
    }

    /// Undoes [`partition`](Self::partition): for each of `len` bits, takes the next symbol of the
    /// child that the bit names.
    pub fn merge(self, bitmap: &[u8], len: usize, left: Child, right: &[u8], out: &mut [u8]) {
        let out = lines_mut(out, len);
        let masks = &bitmap.as_chunks().0[..out.len()];
        match left {
            Child::Leaf(byte) => call!(self, merge_leaf(masks, byte, right, out)),
            Child::Symbols(left) => call!(self, merge(masks, left, right, out)),
        }
    }

    /// Undoes [`pack`](Self::pack): looks each of `len` fields up in `symbols`, which has an entry
    /// for every value of a field, and then slack.
    pub fn unpack(self, fields: &[u8], len: usize, width: u8, symbols: &[u8], out: &mut [u8]) {
        call!(self, unpack(fields, width, symbols, lines_mut(out, len)))
    }
}

fn lines(bytes: &[u8], len: usize) -> &[Line] {
    &bytes.as_chunks().0[..len.div_ceil(LINE)]
}

fn lines_mut(bytes: &mut [u8], len: usize) -> &mut [Line] {
    &mut bytes.as_chunks_mut().0[..len.div_ceil(LINE)]
}

/// The first `N` bytes, which the buffer's slack guarantees.
#[inline(always)]
pub fn front<const N: usize>(bytes: &[u8]) -> &[u8; N] {
    bytes.first_chunk().expect("every buffer has slack")
}

#[inline(always)]
fn front_mut<const N: usize>(bytes: &mut [u8]) -> &mut [u8; N] {
    bytes.first_chunk_mut().expect("every buffer has slack")
}
