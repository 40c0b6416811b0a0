//! Quick measures for the search. All are sums of whole numbers, so every CPU gets the same.

use fearless_simd::{dispatch, prelude::*, u8x16};

use super::{ZEROS_BEFORE, load, load_all, minus_one_if, store};
use crate::kernel::{Kernel, LINE};

/// About how many bits of eight a difference of this size saves. Larger ones save none.
const SAVED: [u8; 16] = [8, 6, 5, 4, 4, 3, 3, 2, 2, 2, 1, 1, 1, 1, 1, 0];

impl Kernel {
    /// For each lag, about how many bits the line of bytes at each place would save as differences
    /// from those that far before.
    pub fn likeness(self, bytes: &[u8], places: &[usize], lags: &[usize]) -> Vec<u64> {
        let mut saved = vec![0; lags.len()];
        dispatch!(self.0, simd => likeness(simd, bytes, places, lags, &mut saved));
        saved
    }

    /// The same for `ours` as differences from `theirs`: as they lie, and with the halves of `theirs`
    /// swapped. Each half is whole lines, and at most three.
    pub fn likeness_of_halves(self, ours: &[u8], theirs: &[u8]) -> [u64; 2] {
        dispatch!(self.0, simd => likeness_of_halves(simd, ours, theirs))
    }

    /// How many pairs of signs agree, less how many are opposed.
    pub fn agreement(self, ours: &[u8], theirs: &[u8]) -> i64 {
        let product = |(a, b): (&u8, &u8)| i16::from(a.cast_signed()) * i16::from(b.cast_signed());
        dispatch!(self.0, _ => ours.iter().zip(theirs).map(product).sum::<i16>()).into()
    }

    /// Writes -1, 0 or 1 for each number, as it is below, at or above the one `lag`
    /// before it. `signs` is whole lines.
    pub fn slopes<const W: usize>(self, planes: [&[u8]; W], lag: usize, signs: &mut [u8]) {
        dispatch!(self.0, simd => slopes(simd, planes, lag, signs))
    }

    /// Adds to `scores[i]` the sign at `i` past each of `rises`, less those past each of `falls`.
    /// There are under 128 places, and `scores` is a multiple of four lines.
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
        for places in places.chunks(31 * S::u8s::LEN / LINE) {
            let mut sum = S::u8s::splat(simd, 0);
            for &place in places {
                let (ours, theirs) = (&bytes[place..][..LINE], &bytes[place - lag..][..LINE]);
                for at in (0..LINE).step_by(S::u8s::LEN) {
                    sum += saving::<S>(bits, load(simd, ours, at), load(simd, theirs, at));
                }
            }
            *saved += total::<S>(sum);
        }
    }
}

#[inline(always)]
fn likeness_of_halves<S: Simd>(simd: S, ours: &[u8], theirs: &[u8]) -> [u64; 2] {
    let (bits, half) = (table(simd, SAVED), ours.len() / 2);
    let [mut straight, mut crossed] = [S::u8s::splat(simd, 0); 2];
    for at in (0..half).step_by(S::u8s::LEN) {
        let (a, b) = (load(simd, ours, at), load(simd, ours, half + at));
        let (c, d) = (load(simd, theirs, at), load(simd, theirs, half + at));
        straight += saving::<S>(bits, a, c) + saving::<S>(bits, b, d);
        crossed += saving::<S>(bits, a, d) + saving::<S>(bits, b, c);
    }
    [total::<S>(straight), total::<S>(crossed)]
}

#[inline(always)]
fn saving<S: Simd>(bits: S::u8s, ours: S::u8s, theirs: S::u8s) -> S::u8s {
    let size: S::u8s = (ours - theirs).bitcast::<S::i8s>().abs().bitcast();
    bits.swizzle_dyn_within_blocks(size.min(15))
}

#[inline(always)]
fn slopes<S: Simd, const W: usize>(simd: S, planes: [&[u8]; W], lag: usize, signs: &mut [u8]) {
    for i in (0..signs.len()).step_by(S::u8s::LEN) {
        let at = ZEROS_BEFORE + i;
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
