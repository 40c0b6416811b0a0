//! The long-range finder: finds copies from further back than a parser's own table remembers.
//!
//! It enters just one [anchor](crate::kernel::anchor) of each piece in a table, and follows each hit
//! both ways. So it is many times as fast as a parser, and sees only copies of about a piece or more.

use fearless_simd::{dispatch, prelude::*};
use memchr::memmem;

use super::compare::{ahead, behind, word};
use crate::kernel::{Kernel, LONG_KEY, SHORT_KEY, anchor, scatter};

const PIECE: usize = 256;
/// Where pieces are passed over, so many in a row are taken, which memory delivers sooner.
const ROW: usize = 4 * PIECE;
/// The stride grows by one for so many rows in which no anchor was known, which gets through noise
/// quickly.
const PATIENCE: usize = 16;
/// A parser finds nearer copies itself, and often better ones. So those count only if they are long.
const NEAREST: usize = 16 << 10;
const SHORTEST_NEAR: usize = 4 << 10;
/// A shorter copy seldom beats those that a parser finds nearby.
const SHORTEST: usize = 64;
/// A copy may reach back over so many bytes of earlier ones. One that it leaves fewer bytes than
/// [`LEAST_LEFT`] is dropped.
const OVERLAP: usize = 4 << 10;
const LEAST_LEFT: usize = 8;
/// Looking for the end of an edit takes about as long as parsing so many bytes. So it is done only
/// while copies have covered that many for each look, lately. Levels that skip anchors to save time pay
/// [`MOST_CREDIT`] for a look, and so look only after long copies.
const EDIT_PRICE: usize = 512;
const MOST_CREDIT: usize = 8 * EDIT_PRICE;
/// It looks for so many bytes from each of these distances past the last copy on, in up to so many
/// places that lie no further from the source's end than this.
const NEEDLE: usize = 24;
const SKIPS: [usize; 5] = [0, 16, 64, 192, 640];
const MOST_PLACES: usize = 24;
const LONGEST_EDIT: usize = 2 << 10;
/// A table with more slots is made anew for each window, since a short file touches little of it.
const MOST_CLEARED: usize = 1 << 20;

/// The bytes `start..end` of a window are those from `distance` before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FarCopy {
    pub start: usize,
    pub end: usize,
    pub distance: usize,
}

impl FarCopy {
    pub fn is_from_before(&self, at: usize) -> bool {
        self.start - self.distance < at
    }

    pub fn len(&self) -> usize {
        self.end - self.start
    }
}

/// The copies that end after `at`.
#[inline(always)]
pub fn after(copies: &[FarCopy], at: usize) -> &[FarCopy] {
    &copies[copies.partition_point(|copy| copy.end <= at)..]
}

/// The distance of the copy that has `at`. Those before it are taken off.
#[inline(always)]
pub fn covering(copies: &mut &[FarCopy], at: usize) -> Option<usize> {
    while let [first, rest @ ..] = *copies {
        if first.end > at {
            return (first.start <= at).then_some(first.distance);
        }
        *copies = rest;
    }
    None
}

#[derive(Clone, Default)]
pub struct LongRange {
    /// The low half of an anchor's key, and its place.
    slots: Vec<[u32; 2]>,
    key_len: usize,
    /// Those of the last chunk, in order. None overlaps another.
    pub copies: Vec<FarCopy>,
}

impl LongRange {
    /// Starts a window of up to `len` bytes.
    pub fn reset(&mut self, len: usize, key_len: usize) {
        self.key_len = key_len;
        let slots = (2 * len / PIECE).next_power_of_two().max(2);
        if slots > MOST_CLEARED {
            // New zeros cost nothing until they are touched.
            self.slots = Vec::new();
            self.slots = vec![[0; 2]; slots];
        } else {
            self.slots.clear();
            self.slots.resize(slots, [0; 2]);
        }
    }

    /// Finds the copies in `window` from `start` on. It looks at one row in `strides[0]`, and
    /// at ever fewer while it knows none of their anchors.
    pub fn find(&mut self, kernel: Kernel, window: &[u8], start: usize, strides: [usize; 2]) {
        self.copies.clear();
        if window.len() > NEAREST || start > 0 {
            dispatch!(kernel.level(), simd => self.scan(simd, window, start, strides));
        }
    }

    /// Takes note of bytes that are only to be copied from. Long copies are then likely, so keys are long.
    pub fn enter(&mut self, kernel: Kernel, history: &[u8]) {
        self.key_len = LONG_KEY;
        dispatch!(kernel.level(), simd => {
            for piece in (0..history.len().saturating_sub(PIECE + self.key_len)).step_by(PIECE) {
                self.swap(simd, history, piece);
            }
        })
    }

    /// Enters the anchor of a piece. Gives its place, and that of an earlier one with its key.
    #[inline(always)]
    fn swap<S: Simd>(&mut self, simd: S, window: &[u8], piece: usize) -> Option<(usize, usize)> {
        let (within, key) = anchor::<S, PIECE>(simd, &window[piece..], self.key_len);
        let (at, slot) = (piece + within, (key >> (u64::BITS - self.slots.len().ilog2())) as usize);
        let [tag, from] = std::mem::replace(&mut self.slots[slot], [key as u32, at as u32]);
        (tag == key as u32 && (from as usize) < at).then_some((at, from as usize))
    }

    #[inline(always)]
    fn scan<S: Simd>(&mut self, simd: S, window: &[u8], start: usize, strides: [usize; 2]) {
        let (mut share, mut misses, mut passed) = (start, 0, start);
        while share < window.len() {
            let stride = strides[1].min(strides[0] + misses / PATIENCE);
            // Where a row lies in its share varies, so that no distance always misses.
            let row = share + scatter(share, stride) * ROW;
            (share, misses) = (share + stride * ROW, misses + 1);
            for piece in (row..row + ROW).step_by(PIECE) {
                if piece < passed || piece + PIECE + self.key_len > window.len() {
                    continue;
                }
                let Some((at, from)) = self.swap(simd, window, piece) else { continue };
                // A run is the parser's to find.
                if word(window, at) == word(window, at + 1)
                    && word(window, at) == word(window, at + 9)
                    && self.key_len == SHORT_KEY
                {
                    continue;
                }
                misses = 0;
                let shortest =
                    if from + NEAREST > at && from >= start { SHORTEST_NEAR } else { SHORTEST };
                let may_last = || {
                    at + SHORTEST_NEAR < window.len()
                        && word(window, at + SHORTEST_NEAR / 2)
                            == word(window, from + SHORTEST_NEAR / 2)
                };
                if shortest == SHORTEST_NEAR && !may_last() {
                    continue;
                }
                let copy = self.grown(simd, window, start, at, at - from);
                passed = copy.end;
                if copy.len() >= shortest {
                    self.add(copy);
                    passed = self.follow_edits(simd, window, start, strides, copy);
                }
            }
        }
    }

    /// The copy around `at`. It may reach back over the last ones, which were then mere likenesses.
    #[inline(always)]
    fn grown<S: Simd>(
        &self,
        simd: S,
        window: &[u8],
        start: usize,
        at: usize,
        distance: usize,
    ) -> FarCopy {
        let covered =
            self.copies.last().map_or(start, |last| last.end.saturating_sub(OVERLAP).max(start));
        let back = behind(simd, window, at - distance, at, at - covered).min(at - covered);
        FarCopy { start: at - back, end: at + ahead(simd, window, at - distance, at), distance }
    }

    fn add(&mut self, mut copy: FarCopy) {
        while self.copies.pop_if(|last| last.start + LEAST_LEFT > copy.start).is_some() {}
        copy.start = copy.start.max(self.copies.last().map_or(0, |last| last.end));
        self.copies.push(copy);
    }

    /// A long copy mostly ends at an edit, after which its source goes on close by. That is found
    /// even where no anchor would be, or a common line would mislead. Gives the last copy's end.
    #[inline(always)]
    fn follow_edits<S: Simd>(
        &mut self,
        simd: S,
        window: &[u8],
        start: usize,
        strides: [usize; 2],
        mut last: FarCopy,
    ) -> usize {
        let mut credit = 2 * last.len();
        let price = if strides[1] == 1 { EDIT_PRICE } else { MOST_CREDIT };
        while credit >= price {
            let (source, mut best) =
                (last.end - last.distance, FarCopy { start: last.end, ..last });
            for skip in SKIPS {
                let at = best.end.max(last.end + skip);
                let Some(needle) = window
                    .get(at..at + NEEDLE)
                    .filter(|_| best.end - best.start.max(last.end) < SHORTEST)
                else {
                    break;
                };
                let near = source.saturating_sub(LONGEST_EDIT)
                    ..at.min(source + (at - last.end) + LONGEST_EDIT);
                let found =
                    memmem::find_iter(&window[near.clone()], needle).map(|it| at - near.start - it);
                for distance in [last.distance].into_iter().chain(found.take(MOST_PLACES)) {
                    let copy = self.grown(simd, window, start, at, distance);
                    let gain = |copy: &FarCopy| copy.end - copy.start.max(last.end);
                    best = if gain(&copy) > gain(&best) { copy } else { best };
                }
            }
            let gain = best.end - best.start.max(last.end);
            if gain < NEEDLE {
                break;
            }
            self.add(best);
            (last, credit) = (best, (credit - price).min(MOST_CREDIT) + gain);
        }
        last.end
    }
}
