//! The quick finder: remembers one place for each hash, and takes the first copy that it sees.
//!
//! Its time is linear whatever the input: each place costs one look-up, and each comparison either
//! fails in its first vector or is passed over as a copy.

use std::hint::select_unpredictable;

use fearless_simd::{dispatch, prelude::*};

use super::command::{BATCH, Batch, Command};
use super::compare::{VECTOR, ahead, behind, word};
use super::places::{Hashing, Places};
use super::planes::CommandPlanes;
use crate::kernel::Kernel;

/// 64 KiB of slots. More find a little more, and wait longer for the cache.
const SLOTS: usize = 1 << 14;
/// After so many bytes without a copy the stride grows by one, which gets through noise quickly.
/// It starts afresh at [`LONGEST_STRIDE`], or else a far copy could fall between the places.
const PATIENCE: usize = 128;
const LONGEST_STRIDE: usize = 128;
/// A copy with the last distance is cheap, so it is looked for this far ahead of any other.
const HEAD_START: usize = 2;
/// A copy is dropped if the next one covers all but fewer than this many of its bytes.
const NEEDLESS: usize = 4;

#[derive(Clone, Default)]
pub struct QuickFinder {
    places: Places<SLOTS>,
}

impl QuickFinder {
    /// Forgets the chunk before.
    pub fn clear(&mut self) {
        self.places.clear();
    }

    /// Finds the commands for `chunk` from `start` on. Copies may come from any stretch of it that
    /// was searched since [`clear`](Self::clear).
    pub fn find(
        &mut self,
        kernel: Kernel,
        chunk: &[u8],
        start: usize,
        hashing: Hashing,
        planes: &mut CommandPlanes,
    ) {
        let mut scan =
            Scan { slots: self.places.slots(), hashing, chunk, covered: start, distance: 1 };
        planes.fill(
            kernel,
            &chunk[start..],
            |batch| dispatch!(kernel.level(), simd => scan.fill(simd, batch)),
        );
    }
}

struct Scan<'a> {
    slots: &'a mut [u32; SLOTS],
    hashing: Hashing,
    chunk: &'a [u8],
    /// Where the last copy ended, and its distance.
    covered: usize,
    distance: usize,
}

impl Scan<'_> {
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, batch: &mut Batch) -> usize {
        let Self { hashing, chunk, mut covered, mut distance, .. } = *self;
        let (slots, mut count) = (&mut *self.slots, 0);
        let Some(last) = chunk.len().checked_sub(VECTOR) else { return 0 };
        // Where the literals and the copy of the batch's last command start.
        let (mut last_literals, mut last_copy) = (0, 0);
        let mut at = covered;
        'batch: while count < BATCH {
            let (start, from) = loop {
                if at >= last {
                    break 'batch;
                }
                let near = &chunk[at..at + 16];
                let first = hashing.swap(slots, word(near, 0), at);
                let from = at + HEAD_START - distance;
                if word(near, HEAD_START) as u32 == word(chunk, from) as u32 {
                    break (at + HEAD_START, from);
                }
                if first < at {
                    break (at, first);
                }
                let second = hashing.swap(slots, word(near, 1), at + 1);
                if second <= at {
                    break (at + 1, second);
                }
                at += 2 + (at - covered) / PATIENCE % LONGEST_STRIDE;
            };
            let len = ahead(simd, chunk, from, start);
            if len < NEEDLESS {
                at += 2;
                continue;
            }
            let begin = start - behind(simd, chunk, from, start, start - covered);
            let replaces = (begin < last_copy + NEEDLESS) & (count > 0);
            count -= usize::from(replaces);
            last_literals = select_unpredictable(replaces, last_literals, covered);
            (last_copy, covered, distance) = (begin.max(last_literals), start + len, start - from);
            let (literals, len) = (last_copy - last_literals, covered - last_copy);
            batch.set(count, Command { literals, len, distance });
            (count, at) = (count + 1, covered);
            if at < last {
                hashing.swap(slots, word(chunk, start + 1), start + 1);
                hashing.swap(slots, word(chunk, at - 2), at - 2);
            }
        }
        // Once the end is reached, no later call may search the last literals again.
        self.covered = if count < BATCH { chunk.len() } else { covered };
        self.distance = distance;
        count
    }
}
