//! The greedy parser: remembers one place for each hash, and takes the first copy that it sees.
//!
//! Its time is linear whatever the input: each place costs one look-up, and each comparison either
//! fails in its first vector or is passed over as a copy.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;

use super::Text;
use super::command::{BATCH, Batch, Command};
use super::compare::{VECTOR, ahead, behind, word};
use super::hash_table::{HashTable, Hashing, Slots};
use super::long_range::FarCopy;

/// After so many bytes without a copy the stride grows by one, which gets through noise quickly.
/// It starts afresh at [`LONGEST_STRIDE`], or else a copy could fall between the places.
const PATIENCE: usize = 128;
const LONGEST_STRIDE: usize = 128;
/// A copy at the repeat distance is cheap, so it is looked for this far ahead of any other.
const HEAD_START: usize = 2;
/// A copy is dropped if the next one covers all but fewer than this many of its bytes.
const NEEDLESS: usize = 4;
/// A far copy is taken if nearer ones have covered none of so many of its bytes, and if it has as
/// many left.
const FAR_WAIT: usize = 24;
/// One of this length is taken at once.
const SURE: usize = 256;

pub struct Greedy<'a> {
    slots: &'a mut Slots,
    hashing: Hashing,
    window: &'a [u8],
    /// Those that have not been passed.
    far: &'a [FarCopy],
    /// Where the last copy ended, and its distance.
    covered: usize,
    distance: usize,
}

impl<'a> Greedy<'a> {
    pub fn new(table: &'a mut HashTable, text: Text<'a>, far: &'a [FarCopy]) -> Self {
        let Text { window, start, literal } = text;
        let hashing = Hashing::new(literal, window.len());
        let slots = table.slots(hashing, window, start);
        Self { slots, hashing, window, far, covered: start, distance: 1 }
    }

    /// Puts the next commands into the batch, and says how many.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, batch: &mut Batch) -> usize {
        let Self { hashing, window, mut covered, mut distance, .. } = *self;
        let (slots, mut count) = (&mut *self.slots, 0);
        let Some(last) = window.len().checked_sub(VECTOR) else { return 0 };
        let next_stop = |far: &[FarCopy]| {
            far.first()
                .map_or(last, |it| last.min(it.start + if it.len() < SURE { FAR_WAIT } else { 0 }))
        };
        // Where the literals and the copy of the batch's last command start.
        let (mut last_literals, mut last_copy) = (0, 0);
        let (mut at, mut stop) = (covered, next_stop(self.far));
        'batch: while count < BATCH {
            let (start, back) = loop {
                if at >= stop {
                    let Some(far) = self.far.split_off_first() else { break 'batch };
                    let start = covered.max(far.start);
                    if start >= last {
                        break 'batch;
                    }
                    stop = next_stop(self.far);
                    if start + FAR_WAIT <= far.end {
                        break (start, far.distance);
                    }
                    continue;
                }
                let near = &window[at..][..16];
                let first = hashing.swap(slots, word(near, 0), at);
                if word(near, HEAD_START) as u32 == word(window, at + HEAD_START - distance) as u32
                {
                    break (at + HEAD_START, distance);
                }
                if let Some(back) = first {
                    break (at, back);
                }
                if let Some(back) = hashing.swap(slots, word(near, 1), at + 1) {
                    break (at + 1, back);
                }
                at += 2 + (at - covered) / PATIENCE % LONGEST_STRIDE;
            };
            let from = start.wrapping_sub(back);
            let len = if from < start { ahead(simd, window, from, start) } else { 0 };
            if len < NEEDLESS {
                at += 2;
                continue;
            }
            let begin = start - behind(simd, window, from, start, start - covered);
            let replaces = (begin < last_copy + NEEDLESS) & (count > 0);
            count -= usize::from(replaces);
            last_literals = select_unpredictable(replaces, last_literals, covered);
            (last_copy, covered, distance) = (begin.max(last_literals), start + len, back);
            let (literals, len) = (last_copy - last_literals, covered - last_copy);
            batch.set(count, Command { literals, len, distance });
            (count, at) = (count + 1, covered);
            if at < last {
                hashing.swap(slots, word(window, start + 1), start + 1);
                hashing.swap(slots, word(window, at - 2), at - 2);
            }
        }
        // Once the end is reached, no later call may search the last literals again.
        self.covered = if count < BATCH { window.len() } else { covered };
        self.distance = distance;
        count
    }
}
