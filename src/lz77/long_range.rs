//! The long-range finder: finds copies from further back than a parser's own table remembers.
//!
//! It enters just one [anchor](crate::kernel::anchor) of each piece in a table, and follows each hit
//! both ways. So it is many times as fast as a parser, and sees only copies of about a piece or more.

use fearless_simd::{dispatch, prelude::*};

use super::compare::{ahead, behind, word};
use crate::kernel::{KEY_LEN, Kernel, anchor, mix};

const PIECE: usize = 256;
/// Where pieces are passed over, so many in a row are taken, which memory delivers sooner.
const ROW: usize = 4 * PIECE;
/// The stride grows by one for so many rows in which no anchor was known, which gets through noise
/// quickly.
const PATIENCE: usize = 16;
/// A parser finds nearer copies itself, and often better ones. So those count only if they are this long.
const NEAREST: usize = 16 << 10;
/// A shorter copy seldom beats those that a parser finds nearby.
const SHORTEST: usize = 64;

/// The bytes `start..end` of a window are those from `distance` before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FarCopy {
    pub start: usize,
    pub end: usize,
    pub distance: usize,
}

/// The copies that end after `at`.
#[inline(always)]
pub fn after(copies: &[FarCopy], at: usize) -> &[FarCopy] {
    &copies[copies.partition_point(|copy| copy.end <= at)..]
}

#[derive(Clone, Default)]
pub struct LongRange {
    /// The low half of an anchor's key, and its place.
    slots: Vec<[u32; 2]>,
    /// Those of the last chunk, in order. None overlaps another.
    pub copies: Vec<FarCopy>,
}

impl LongRange {
    /// Starts a window of up to `len` bytes.
    pub fn reset(&mut self, len: usize) {
        self.slots.clear();
        self.slots.resize((2 * len / PIECE).next_power_of_two().max(2), [0; 2]);
    }

    /// Finds the copies in `window` from `start` on. It looks at one row in `strides[0]`, and
    /// at ever fewer while it knows none of their anchors.
    pub fn find(&mut self, kernel: Kernel, window: &[u8], start: usize, strides: [usize; 2]) {
        self.copies.clear();
        if window.len() > NEAREST {
            dispatch!(kernel.level(), simd => self.scan(simd, window, start, strides));
        }
    }

    #[inline(always)]
    fn scan<S: Simd>(&mut self, simd: S, window: &[u8], start: usize, strides: [usize; 2]) {
        let (shift, mut covered) = (u64::BITS - self.slots.len().ilog2(), start);
        let (mut share, mut misses, mut passed) = (start, 0, start);
        while share < window.len() {
            let stride = strides[1].min(strides[0] + misses / PATIENCE);
            // Where a row lies in its share varies, so that no distance always misses.
            let row = share + mix(mix(share as u64)) as usize % stride * ROW;
            (share, misses) = (share + stride * ROW, misses + 1);
            for piece in (row..row + ROW).step_by(PIECE) {
                if piece < passed || piece + PIECE + KEY_LEN > window.len() {
                    continue;
                }
                let (within, key) = anchor::<S, PIECE>(simd, &window[piece..]);
                let (at, slot) = (piece + within, &mut self.slots[(key >> shift) as usize]);
                let [tag, from] = std::mem::replace(slot, [key as u32, at as u32]);
                let from = from as usize;
                misses = if tag == key as u32 { 0 } else { misses };
                if tag != key as u32 || from >= at {
                    continue;
                }
                let shortest = if from + NEAREST > at { NEAREST } else { SHORTEST };
                let may_last = || {
                    at + NEAREST < window.len()
                        && word(window, at + NEAREST / 2) == word(window, from + NEAREST / 2)
                };
                if shortest == NEAREST && !may_last() {
                    continue;
                }
                let back = behind(simd, window, from, at, at - covered).min(at - covered);
                let (start, end) = (at - back, at + ahead(simd, window, from, at));
                if end - start >= shortest {
                    self.copies.push(FarCopy { start, end, distance: at - from });
                    covered = end;
                }
                passed = end;
            }
        }
    }
}
