//! A fork's two loops. For the bits `1 0 1 0`, the tables hold:
//!
//! ```text
//! partition   the lanes 0 2 3 1: right reads them from the front, and left from the back
//! merge       the lanes take right's 0, left's 0, right's 1, left's 1
//! ```

use fearless_simd::{prelude::*, u8x16, u8x32};

use super::{load_halves, pick};
use crate::kernel::{Mask, STEP, Step, front, front_mut};

/// A shuffle for each value of a bitmap's byte.
#[repr(align(64))]
struct Shuffles<const LEN: usize = 16>([[u8; LEN]; 256]);

/// Dealing 16 lanes moves those whose bit is 1 to the front, and the others to the back in reverse.
/// `OUTER` does so for the first eight lanes. That leaves a gap of eight, which `INNER` fills with
/// the other lanes: each entry lies between zeros, so that a load can shift it to the gap.
static OUTER: Shuffles = deal_table(0);
static INNER: Shuffles<32> = deal_table(8);

const fn deal_table<const LEN: usize>(half: usize) -> Shuffles<LEN> {
    let mut table = [[0; LEN]; 256];
    let mut n = 0;
    while n < 256 * 8 {
        let (bits, lane) = (n / 8, n % 8);
        let ones = ones_before(bits, lane);
        let place = if bits >> lane & 1 == 1 { half + ones } else { 15 - (lane - ones) };
        table[bits][place] = (half + lane) as u8;
        n += 1;
    }
    Shuffles(table)
}

/// The sum of `FIRST[a]` and `SECOND[b]` steers the merge of the 16 bits `a, b`. It has `i` to
/// take right's symbol `i` and `!i` to take left's, so each side reads as 0 for the other's lanes.
static FIRST: Shuffles = merge_table(0);
static SECOND: Shuffles = merge_table(8);

const fn merge_table(half: usize) -> Shuffles {
    let mut table = [[0; 16]; 256];
    let mut n = 0;
    while n < 256 * 8 {
        let (bits, lane) = (n / 8, n % 8);
        let ones = ones_before(bits, lane);
        let index = if bits >> lane & 1 == 1 { ones } else { !(half + lane - ones) };
        table[bits][half + lane] = index as u8;
        if half == 0 {
            // Each 1 in the first byte moves the second's rights on, and its lefts back.
            table[bits][8 + lane] = bits.count_ones() as u8;
        }
        n += 1;
    }
    Shuffles(table)
}

const fn ones_before(bits: usize, lane: usize) -> usize {
    (bits % (1 << lane)).count_ones() as usize
}

/// What one step may touch of a child's symbols.
const REACH: usize = STEP + 16;

#[inline(always)]
pub fn partition<S: Simd, const KEEP_LEFT: bool>(
    simd: S,
    ranks: &mut [u8],
    pivot: u8,
    masks: &mut [Mask],
    right: &mut [u8],
) -> usize {
    let halves = ranks.as_chunks().0;
    for (ranks, bits) in halves.iter().zip(masks.as_flattened_mut().as_chunks_mut().0) {
        let ones = u8x32::load_array_ref(simd, ranks).simd_ge(pivot).to_bitmask();
        *bits = (ones as u32).to_le_bytes();
    }
    let backwards = u8x16::simd_from(simd, std::array::from_fn(|lane| 15 - lane as u8));
    let mut all_ones = 0;
    for (step, mask) in masks.iter().enumerate() {
        let sixteens = front::<STEP>(&ranks[step * STEP..]).as_chunks().0;
        let sixteens: [_; 4] = std::array::from_fn(|i| u8x16::load_array_ref(simd, &sixteens[i]));
        let lefts =
            front_mut::<REACH>(&mut ranks[if KEEP_LEFT { step * STEP - all_ones } else { 0 }..]);
        let rights = front_mut::<REACH>(&mut right[all_ones..]);
        let mut ones = 0;
        for (i, sixteen) in sixteens.into_iter().enumerate() {
            let (first, second) = (usize::from(mask[2 * i]), usize::from(mask[2 * i + 1]));
            let gap = first.count_ones() as usize;
            let inner = front(&INNER.0[second][8 - gap..]);
            let steer =
                u8x16::load_array_ref(simd, &OUTER.0[first]) | u8x16::load_array_ref(simd, inner);
            let dealt = sixteen.swizzle_dyn(steer);
            *front_mut(&mut rights[ones..]) = dealt.to_array();
            if KEEP_LEFT {
                *front_mut(&mut lefts[16 * i - ones..]) = dealt.swizzle_dyn(backwards).to_array();
            }
            ones += gap + second.count_ones() as usize;
        }
        all_ones += ones;
    }
    all_ones
}

#[inline(always)]
pub fn merge<S: Simd>(
    simd: S,
    masks: &[Mask],
    mut left: &[u8],
    mut right: &[u8],
    out: &mut [Step],
) {
    for (mask, out) in masks.iter().zip(out) {
        let (lefts, rights) = (front::<REACH>(left), front::<REACH>(right));
        let ones = ones_by_quarter(mask);
        for (half, out) in out.as_chunks_mut::<32>().0.iter_mut().enumerate() {
            let (a, b) = (2 * half, 2 * half + 1);
            let steer = steer(simd, mask, half);
            let lefts = load_halves(simd, &lefts[16 * a - ones[a]..], &lefts[16 * b - ones[b]..]);
            let rights = load_halves(simd, &rights[ones[a]..], &rights[ones[b]..]);
            *out = (pick(simd, lefts, !steer) | pick(simd, rights, steer)).to_array();
        }
        (left, right) = (&left[STEP - ones[4]..], &right[ones[4]..]);
    }
}

#[inline(always)]
pub fn merge_leaf<S: Simd>(simd: S, masks: &[Mask], leaf: u8, mut right: &[u8], out: &mut [Step]) {
    for (mask, out) in masks.iter().zip(out) {
        let rights = front::<REACH>(right);
        let ones = ones_by_quarter(mask);
        for (half, out) in out.as_chunks_mut::<32>().0.iter_mut().enumerate() {
            let rights =
                load_halves(simd, &rights[ones[2 * half]..], &rights[ones[2 * half + 1]..]);
            // Left's lanes read as 0, which the second xor turns into the leaf.
            *out = (pick(simd, rights ^ leaf, steer(simd, mask, half)) ^ leaf).to_array();
        }
        right = &right[ones[4]..];
    }
}

/// The shuffle for one half of a step.
#[inline(always)]
fn steer<S: Simd>(simd: S, mask: &Mask, half: usize) -> u8x32<S> {
    let bits = |i: usize| usize::from(mask[4 * half + i]);
    load_halves(simd, &FIRST.0[bits(0)], &FIRST.0[bits(2)])
        + load_halves(simd, &SECOND.0[bits(1)], &SECOND.0[bits(3)])
}

/// The ones among a step's first 0, 16, 32, 48 and 64 bits.
#[inline(always)]
fn ones_by_quarter(mask: &Mask) -> [usize; 5] {
    let bits = u64::from_le_bytes(*mask);
    let ones = |bits: u64| bits.count_ones() as usize;
    [0, ones(bits << 48), ones(bits << 32), ones(bits << 16), ones(bits)]
}
