//! A fork's two loops. For the bits `1 0 1 0`, the tables hold:
//!
//! ```text
//! partition   left takes the lanes 1 3, and right takes 0 2
//! merge       the lanes take right's 0, left's 0, right's 1, left's 1
//! ```

use fearless_simd::{prelude::*, u8x16, u8x32};

use super::{load_halves, pick};
use crate::kernel::{Mask, STEP, Step, front, front_mut};

/// A shuffle for each value of a bitmap's byte.
#[repr(align(64))]
struct Shuffles([[u8; 16]; 256]);

/// Moves the lanes whose bit is 1 to the front of the first half, and the others to the front of
/// the second.
static DEAL: Shuffles = {
    let mut table = [[0; 16]; 256];
    let mut n = 0;
    while n < 256 * 8 {
        let (bits, lane) = (n / 8, n % 8);
        let ones = ones_before(bits, lane);
        table[bits][if bits >> lane & 1 == 1 { ones } else { 8 + lane - ones }] = lane as u8;
        n += 1;
    }
    Shuffles(table)
};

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
    ranks: &[Step],
    pivot: u8,
    masks: &mut [Mask],
    mut left: &mut [u8],
    mut right: &mut [u8],
) {
    for (ranks, mask) in ranks.iter().zip(masks.iter_mut()) {
        let half = |at: usize| {
            let ranks = u8x32::from_slice(simd, &ranks[at..at + 32]);
            ranks.simd_ge(pivot).to_bitmask() << at
        };
        *mask = (half(0) | half(32)).to_le_bytes();
    }
    let mut unused = [0; REACH];
    for (ranks, mask) in ranks.iter().zip(masks) {
        let lefts = if KEEP_LEFT { front_mut(left) } else { &mut unused };
        let rights = front_mut::<REACH>(right);
        let mut ones = 0;
        for (i, eight) in ranks.as_chunks::<8>().0.iter().enumerate() {
            let bits = usize::from(mask[i]);
            let eight: u8x16<S> =
                fearless_simd::u64x2::splat(simd, u64::from_ne_bytes(*eight)).bitcast();
            let dealt = eight.swizzle_dyn(u8x16::load_array_ref(simd, &DEAL.0[bits]));
            let dealt: fearless_simd::f64x2<S> = dealt.bitcast();
            *front_mut(&mut rights[ones..]) = dealt[0].to_ne_bytes();
            if KEEP_LEFT {
                *front_mut(&mut lefts[8 * i - ones..]) = dealt[1].to_ne_bytes();
            }
            ones += bits.count_ones() as usize;
        }
        right = &mut right[ones..];
        if KEEP_LEFT {
            left = &mut left[STEP - ones..];
        }
    }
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
