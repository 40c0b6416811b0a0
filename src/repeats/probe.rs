//! Guesses what a finder would make of some bytes, in a small part of its time.
//!
//! Places picked at random would hardly ever be each other's copies. So the content picks them: a
//! place is an *anchor* if its next bytes pass a test, and then so is every copy of that place,
//! however far away.

use fearless_simd::{dispatch, prelude::*, u8x32};

use super::compare::{VECTOR, ahead, behind, hash, word};
use super::places::{Hashing, Places};
use crate::block::sample::{Cost, PARTS};
use crate::kernel::{Kernel, LINE};

/// Each piece of this length counts once, by its first anchor. It has one on average.
const PIECE: usize = 256;
/// Pieces are taken in runs of this many, which have their own short distances.
const RUN: usize = 4;
const SLOTS: usize = 1 << 13;
/// A copy is followed this far. One that is longer costs next to nothing for each byte.
const REACH: usize = 4 * VECTOR;
/// About what a command costs beside the bits of its distance.
const COMMAND_BITS: u32 = 8;

#[derive(Clone, Default)]
pub struct Probe {
    places: Places<SLOTS>,
}

impl Probe {
    /// About the cost of `bytes` as commands, if each `literal` has that cost.
    ///
    /// It looks at one in `stride` of the pieces, and so sees as small a share of the copies that
    /// reach far.
    pub fn cost(&mut self, kernel: Kernel, bytes: &[u8], literal: Cost, stride: usize) -> Cost {
        self.places.clear();
        let (slots, hashing) = (self.places.slots(), Hashing::new(literal, bytes.len()));
        // The number and the cost of the pieces that are runs, and of those with an anchor.
        let (mut tallies, mut pieces) = ([(0, 0); 2], 0);
        let runs = bytes.len().saturating_sub(PIECE) / (RUN * PIECE);
        dispatch!(kernel.level(), simd => for share in (0..runs).step_by(stride) {
            // Where a run lies in its share varies, so that no distance always misses.
            let within = (hash((share * share) as u64, 8) >> 48) as usize;
            let run = share + ((within * stride.min(runs - share)) >> 16);
            for start in (0..RUN).map(|i| (RUN * run + i) * PIECE) {
                let mut masks = anchors(simd, &bytes[start..start + PIECE + 8]);
                let [first, second] = [next(&mut masks), next(&mut masks)];
                // A piece without an anchor may be a run, which any of its places shows.
                let at = start + first % PIECE;
                let from = hashing.swap(slots, word(bytes, at), at);
                let other = start + second.min(PIECE - 1);
                hashing.swap(slots, word(bytes, other), other);
                let cost = if from < at { copy_cost(simd, bytes, from, at).min(literal) } else { literal };
                let (tally, counts) = (&mut tallies[usize::from(first < PIECE)], (first < PIECE) | (from < at));
                *tally = (tally.0 + u64::from(counts), tally.1 + u64::from(counts) * cost);
                pieces += 1;
            }
        });
        // The anchors stand for all pieces that are not runs.
        let [(plain, their_cost), (anchors, sum)] = tallies;
        let rest = (pieces - plain) * (sum + literal) / (anchors + 1);
        (their_cost + rest).checked_div(pieces).unwrap_or(literal)
    }
}

#[inline(always)]
fn copy_cost<S: Simd>(simd: S, bytes: &[u8], from: usize, at: usize) -> Cost {
    let end = bytes.len().min(at + REACH);
    let len = ahead(simd, &bytes[..end], from, at) + behind(simd, bytes, from, at, REACH);
    ((COMMAND_BITS + (at - from).ilog2()) * PARTS as u32 / len.max(1) as u32).into()
}

/// A bit for each place of a piece. The test mixes three bytes, so that it passes about as often
/// in text or numbers as in noise.
#[inline(always)]
fn anchors<S: Simd>(simd: S, piece: &[u8]) -> [u64; PIECE / LINE] {
    let mut masks = [0; _];
    for at in (0..PIECE).step_by(VECTOR) {
        let a = u8x32::from_slice(simd, &piece[at..][..VECTOR]);
        let b = u8x32::from_slice(simd, &piece[at + 1..][..VECTOR]);
        let c = u8x32::from_slice(simd, &piece[at + 3..][..VECTOR]);
        masks[at / LINE] |= ((a + b + b) ^ (c + c + c)).simd_eq(0x53).to_bitmask() << (at % LINE);
    }
    masks
}

/// Takes the first anchor from the masks, or gives [`PIECE`].
#[inline(always)]
fn next(masks: &mut [u64; PIECE / LINE]) -> usize {
    let mut place = 0;
    for (i, mask) in masks.iter_mut().enumerate() {
        let reached = place == i * LINE;
        place += usize::from(reached) * mask.trailing_zeros() as usize;
        *mask &= mask.wrapping_sub(reached.into());
    }
    place
}
