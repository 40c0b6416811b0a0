//! Quick measures for the search. All are sums of whole numbers, so every CPU gets the same.

use fearless_simd::{dispatch, prelude::*, u8x16};

use super::{LEAD, load, load_all, minus_one_if, shift_right, store};
use crate::kernel::{Kernel, STEP};

/// About how many bits of eight a difference of this size saves. Larger ones save none.
const SAVED: [u8; 16] = [8, 6, 5, 4, 4, 3, 3, 2, 2, 2, 1, 1, 1, 1, 1, 0];
/// The bits in each value of a nibble.
const BITS: [u8; 16] = [0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4];

impl Kernel {
    /// For each lag, about how many bits the step of bytes at each place would save as differences
    /// from those that far before.
    pub fn likeness(self, bytes: &[u8], places: &[usize], lags: &[usize], saved: &mut [u64]) {
        dispatch!(self.0, simd => likeness(simd, bytes, places, lags, saved))
    }

    /// How many bits `len` numbers have without their leading zeros. `len` is whole steps.
    pub fn significant_bits<const W: usize>(self, planes: [&[u8]; W], len: usize) -> u64 {
        dispatch!(self.0, simd => significant_bits(simd, planes, len))
    }

    /// Writes -1, 0 or 1 for each number from `start` on, as it is below, at or above the one `lag`
    /// before it. `signs` is whole steps.
    pub fn slopes<const W: usize>(
        self,
        planes: [&[u8]; W],
        start: usize,
        lag: usize,
        signs: &mut [u8],
    ) {
        dispatch!(self.0, simd => slopes(simd, planes, start, lag, signs))
    }

    /// Adds to `scores[i]` the sign at `i` past each of `rises`, less those past each of `falls`.
    /// There are under 128 places, and `scores` is a multiple of four steps.
    pub fn correlate(self, signs: &[u8], rises: &[usize], falls: &[usize], scores: &mut [i16]) {
        dispatch!(self.0, simd => correlate(simd, signs, rises, falls, scores))
    }
}

#[inline(always)]
fn table<S: Simd>(simd: S, entries: [u8; 16]) -> S::u8s {
    S::u8s::block_splat(u8x16::load_array(simd, entries))
}

/// The sum of a vector's bytes.
#[inline(always)]
fn total<S: Simd>(bytes: S::u8s) -> u64 {
    let pairs: S::u16s = bytes.bitcast();
    ((pairs & 0xff) + (pairs >> 8)).reduce_sum().into()
}

#[inline(always)]
fn likeness<S: Simd>(simd: S, bytes: &[u8], places: &[usize], lags: &[usize], saved: &mut [u64]) {
    let bits = table(simd, SAVED);
    for (&lag, saved) in lags.iter().zip(saved) {
        *saved = 0;
        // A lane can add up 31 savings.
        for places in places.chunks(31 * S::u8s::LEN / STEP) {
            let mut sum = S::u8s::splat(simd, 0);
            for &place in places {
                let (ours, theirs) = (&bytes[place..][..STEP], &bytes[place - lag..][..STEP]);
                for at in (0..STEP).step_by(S::u8s::LEN) {
                    let difference = load(simd, ours, at) - load(simd, theirs, at);
                    let size: S::u8s = difference.bitcast::<S::i8s>().abs().bitcast();
                    sum += bits.swizzle_dyn_within_blocks(size.min(15));
                }
            }
            *saved += total::<S>(sum);
        }
    }
}

#[inline(always)]
fn significant_bits<S: Simd, const W: usize>(simd: S, planes: [&[u8]; W], len: usize) -> u64 {
    let (bits, mut sum) = (table(simd, BITS), 0);
    for at in (LEAD..LEAD + len).step_by(S::u8s::LEN) {
        let mut most = S::u8s::splat(simd, 0);
        for (k, bytes) in load_all(simd, &planes, at).into_iter().enumerate() {
            let below = |n: usize| minus_one_if::<S>(bits.simd_gt(0)) & (4 * n) as u8;
            let (low, high) = (bits + below(2 * k), bits + below(2 * k + 1));
            most = most.max(low.swizzle_dyn_within_blocks(bytes & 15));
            most = most.max(high.swizzle_dyn_within_blocks(shift_right::<S>(bytes, 4)));
        }
        sum += total::<S>(most);
    }
    sum
}

#[inline(always)]
fn slopes<S: Simd, const W: usize>(
    simd: S,
    planes: [&[u8]; W],
    start: usize,
    lag: usize,
    signs: &mut [u8],
) {
    for i in (0..signs.len()).step_by(S::u8s::LEN) {
        let at = LEAD + start + i;
        let (ours, theirs) =
            (load_all(simd, &planes, at), load_all(simd, &planes, at.saturating_sub(lag)));
        // The highest byte that differs decides.
        let mut sign = S::u8s::splat(simd, 0);
        for k in 0..W {
            let (a, b) = (ours[k], theirs[k]);
            let here = minus_one_if::<S>(a.simd_lt(b)) - minus_one_if::<S>(a.simd_gt(b));
            sign = here | sign & minus_one_if::<S>(a.simd_eq(b));
        }
        store::<S>(sign, signs, i);
    }
}

#[inline(always)]
fn correlate<S: Simd>(simd: S, signs: &[u8], rises: &[usize], falls: &[usize], scores: &mut [i16]) {
    let lanes = S::u8s::LEN;
    for (i, scores) in scores.chunks_exact_mut(4 * lanes).enumerate() {
        let (signs, mut sums) = (&signs[i * 4 * lanes..], [S::u8s::splat(simd, 0); 4]);
        for (places, rising) in [(rises, true), (falls, false)] {
            for &place in places {
                let signs = &signs[place..][..4 * lanes];
                for (k, sum) in sums.iter_mut().enumerate() {
                    let more = load(simd, signs, k * lanes);
                    *sum = if rising { *sum + more } else { *sum - more };
                }
            }
        }
        for (scores, sum) in scores.chunks_exact_mut(lanes).zip(sums) {
            for (score, &more) in scores.iter_mut().zip(sum.as_slice()) {
                *score += i16::from(more.cast_signed());
            }
        }
    }
}
