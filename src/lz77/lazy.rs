//! The lazy parser: weighs several copies at each place, and waits if the next place has a better one.
//!
//! Only a few places are tried from any place, so no input makes it slow.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;

use super::Text;
use super::command::{BATCH, Batch, Command, RepeatDistances, SHORTEST_COPY};
use super::compare::{VECTOR, agreeing, ahead, behind};
use super::finder::{Finder, MARGIN};
use super::long_range::{FarCopy, covering};
use super::prices::{BIT_PRICE, Plane};

/// After so many places without a copy the stride grows by one.
const PATIENCE: usize = 256;
/// Of a long copy, so many places at each end are entered.
const ENDS: usize = 24;
/// Copies are weighed in bits. A byte is worth about this much, since another copy would cover it.
const BYTE: i32 = 6;
/// What a command takes beside the bits of its distance, and what a repeat distance counts as.
const COMMAND: i32 = 9;
const REPEAT: i32 = 3;
/// Even the nearest distance has a low byte, though a likely one.
const NEAREST: usize = 1 << 3;
/// What a copy must gain over the one before for each byte that it starts later.
const WAIT: i32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LazySettings {
    /// For how many bytes a copy waits to see whether a better one starts.
    pub longest_wait: usize,
    /// A copy of this length does not wait.
    pub enough: usize,
}

#[derive(Clone, Copy)]
struct Found {
    len: usize,
    distance: usize,
    gain: i32,
}

impl Found {
    /// Becomes the copy from `distance` back if that gains more. A repeat distance brings its `bits`.
    #[inline(always)]
    fn weigh<S: Simd>(
        &mut self,
        simd: S,
        window: &[u8],
        at: usize,
        distance: usize,
        bits: Option<i32>,
    ) {
        let (len, bits) = (
            ahead(simd, window, at - distance, at),
            bits.unwrap_or((distance | NEAREST).ilog2() as i32),
        );
        let gain = select_unpredictable(len < SHORTEST_COPY, i32::MIN, BYTE * len as i32 - bits);
        *self = select_unpredictable(gain > self.gain, Self { len, distance, gain }, *self);
    }
}

pub struct Lazy<'a, F> {
    finder: F,
    settings: LazySettings,
    window: &'a [u8],
    /// Those that have not been passed.
    far: &'a [FarCopy],
    literals: Plane,
    /// Where the last copy ended.
    covered: usize,
    repeats: RepeatDistances,
}

impl<'a, F: Finder> Lazy<'a, F> {
    pub fn new(finder: F, settings: LazySettings, text: Text<'a>, far: &'a [FarCopy]) -> Self {
        let Text { window, start, .. } = text;
        let literals = Plane::of_literals(&window[start..]);
        Self {
            finder,
            settings,
            window,
            far,
            literals,
            covered: start,
            repeats: RepeatDistances([1; _]),
        }
    }

    /// Puts the next commands into the batch, and says how many.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, batch: &mut Batch) -> usize {
        let (last, mut at) = (self.window.len().saturating_sub(MARGIN), self.covered.max(1));
        for count in 0..BATCH {
            let mut copy = loop {
                if at >= last {
                    self.covered = self.window.len();
                    return count;
                }
                at += self.unlikely(simd, at);
                if at >= last {
                    continue;
                }
                let copy = self.best(simd, at);
                if copy.len >= SHORTEST_COPY && self.pays(at, copy) {
                    break copy;
                }
                at += 1 + (at - self.covered) / PATIENCE % PATIENCE;
                self.finder.skip_to(simd, at, 0, self.window.len());
            };
            let mut wait = 1;
            while wait <= self.settings.longest_wait
                && copy.len < self.settings.enough
                && at + wait < last
            {
                let later = self.best(simd, at + wait);
                if later.gain > copy.gain + wait as i32 * WAIT {
                    (copy, at, wait) = (later, at + wait, 0);
                }
                wait += 1;
            }
            let (Found { len, distance, .. }, literals) = (copy, at - self.covered);
            let back = behind(simd, self.window, at - distance, at, literals).min(literals);
            batch.set(count, Command { literals: literals - back, len: len + back, distance });
            at += len;
            self.covered = at;
            self.repeats.enter(distance as u32);
            self.finder.skip_to(simd, at, ENDS, self.window.len());
        }
        BATCH
    }

    /// How many places from `at` on have no candidate, and no copy at the last distance.
    #[inline(always)]
    fn unlikely<S: Simd>(&mut self, simd: S, at: usize) -> usize {
        let same = agreeing(simd, self.window, at - self.repeats.0[0] as usize, at);
        let repeats = same & same >> 1 & same >> 2 | 1 << (VECTOR + 1 - SHORTEST_COPY);
        (self.finder.likely(simd, at) | u64::from(repeats)).trailing_zeros() as usize
    }

    /// Whether a copy is cheaper than its literals, going by a sample of four of them.
    #[inline(always)]
    fn pays(&self, at: usize, copy: Found) -> bool {
        let bits = COMMAND + BYTE * copy.len as i32 - copy.gain;
        let bytes = &self.window[at..at + copy.len];
        let price = |i: usize| self.literals.price(bytes[i]);
        u64::from(price(0) + price(1) + price(copy.len / 2) + price(copy.len - 1)) * copy.len as u64
            > u64::from(4 * bits as u32 * BIT_PRICE)
    }

    /// The copy at `at` that gains most.
    #[inline(always)]
    fn best<S: Simd>(&mut self, simd: S, at: usize) -> Found {
        let (window, mut best) = (self.window, Found { len: 0, distance: 0, gain: i32::MIN });
        for (distance, bits) in self.repeats.0.into_iter().zip(REPEAT..).take(2) {
            best.weigh(simd, window, at, distance as usize, Some(bits));
        }
        if let Some(distance) = covering(&mut self.far, at) {
            best.weigh(simd, window, at, distance, None);
        }
        self.finder.search(
            simd,
            at,
            #[inline(always)]
            |distance| best.weigh(simd, window, at, distance, None),
        );
        best
    }
}
