//! Picks the flagged bytes out of a row, and spreads them back. Every kernel uses these loops.
//!
//! ```text
//! bytes a b c d, flags 0 1 1 0   ->   b c   ->   0 b c 0
//! ```

use fearless_simd::{dispatch, prelude::*, u8x64};

use super::shuffle::{merge_leaf, pick_line};
use super::{Kernel, LINE, Line, lines, lines_mut};

/// A byte that stands for yes or no.
#[inline(always)]
pub fn flag(set: bool) -> u8 {
    u8::from(set).wrapping_neg()
}

impl Kernel {
    /// Copies those of `len` bytes whose flags are set, and gives their number. The bytes and the
    /// flags need only reach to a whole line.
    pub fn pick_flagged(self, bytes: &[u8], flags: &[u8], len: usize, out: &mut [u8]) -> usize {
        dispatch!(self.0, simd => {
            let mut done = 0;
            for (i, (line, flags)) in lines(bytes, len).iter().zip(lines(flags, len)).enumerate() {
                done += pick_line(simd, line, mask(simd, flags, len - i * LINE), &mut out[done..]);
            }
            done
        })
    }

    /// Undoes that, with zeros for the other bytes, and says how many of `picked` it used.
    pub fn spread_flagged(self, picked: &[u8], flags: &[u8], len: usize, out: &mut [u8]) -> usize {
        dispatch!(self.0, simd => {
            let mut done = 0;
            for (i, (line, flags)) in lines_mut(out, len).iter_mut().zip(lines(flags, len)).enumerate() {
                let bits = std::hint::black_box(mask(simd, flags, len - i * LINE));
                merge_leaf(simd, &[bits.to_le_bytes()], 0, &picked[done..], std::slice::from_mut(line));
                done += bits.count_ones() as usize;
            }
            done
        })
    }
}

/// A bit for each of the first `len` flags.
#[inline(always)]
fn mask<S: Simd>(simd: S, flags: &Line, len: usize) -> u64 {
    let bits = !u8x64::load_array_ref(simd, flags).simd_eq(0).to_bitmask();
    bits & u64::MAX >> LINE.saturating_sub(len)
}
