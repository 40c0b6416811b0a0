//! A fork's two loops. For the bits `1 0 1 0`, the tables hold:
//!
//! ```text
//! partition   the lanes 0 2 3 1: right reads them from the front, and left from the back
//! merge       the lanes take right's 0, left's 0, right's 1, left's 1
//! ```

use std::hint::black_box;

use fearless_simd::{prelude::*, u8x16, u8x32};

use super::{halves, load_halves, pick};
use crate::kernel::{LINE, Line, Mask, front, front_mut};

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

/// What one line may touch of a child's symbols.
const REACH: usize = LINE + 16;

#[inline(always)]
pub fn partition<S: Simd, const KEEP_LEFT: bool>(
    simd: S,
    ranks: &mut [u8],
    pivot: u8,
    masks: &mut [Mask],
    mut right: &mut [u8],
) -> usize {
    let (pivot, room, mut zeros) = (u8x32::splat(simd, pivot), right.len(), 0);
    // The bits are worked out a line ahead, or each store would wait long for its address. Without
    // the black box, the compiler carries them round the loop as 64 separate bytes.
    let mut next = black_box(at_least(simd, front(ranks), pivot));
    for (i, mask) in masks.iter_mut().enumerate() {
        let lines = front::<{ 2 * LINE }>(&ranks[i * LINE..]);
        let bits = std::mem::replace(&mut next, at_least(simd, front(&lines[LINE..]), pivot));
        let (dealt, ones) = (deal(simd, front(lines), bits), ones_by_quarter(bits));
        store_rights(dealt, ones, front_mut(right));
        right = &mut right[ones[4]..];
        if KEEP_LEFT {
            let backwards = u8x16::from_fn(simd, |lane| 15 - lane as u8);
            let lefts = front_mut::<REACH>(&mut ranks[zeros..]);
            for k in 0..4 {
                *front_mut(&mut lefts[16 * k - ones[k]..]) =
                    dealt[k].swizzle_dyn(backwards).to_array();
            }
            zeros += LINE - ones[4];
        }
        *mask = bits.to_le_bytes();
    }
    room - right.len()
}

#[inline(always)]
fn at_least<S: Simd>(simd: S, line: &Line, pivot: u8x32<S>) -> u64 {
    let [low, high] = halves(simd, line);
    low.simd_ge(pivot).to_bitmask() | high.simd_ge(pivot).to_bitmask() << 32
}

/// Deals each quarter of a line by its bits.
#[inline(always)]
fn deal<S: Simd>(simd: S, line: &Line, bits: u64) -> [u8x16<S>; 4] {
    let mut dealt = [u8x16::splat(simd, 0); 4];
    for (k, quarter) in line.as_chunks().0.iter().enumerate() {
        let (first, second) = ((bits >> (16 * k)) as u8, (bits >> (16 * k + 8)) as u8);
        let inner =
            front(&INNER.0[usize::from(second)][8 - usize::from(first).count_ones() as usize..]);
        let steer = u8x16::load_array_ref(simd, &OUTER.0[usize::from(first)])
            | u8x16::load_array_ref(simd, inner);
        dealt[k] = u8x16::load_array_ref(simd, quarter).swizzle_dyn(steer);
    }
    dealt
}

/// Copies the bytes of a line whose bits are set, and gives their number.
#[inline(always)]
pub fn pick_line<S: Simd>(simd: S, line: &Line, bits: u64, out: &mut [u8]) -> usize {
    let ones = ones_by_quarter(bits);
    store_rights(deal(simd, line, bits), ones, front_mut(out));
    ones[4]
}

#[inline(always)]
fn store_rights<S: Simd>(dealt: [u8x16<S>; 4], ones: [usize; 5], out: &mut [u8; REACH]) {
    for k in 0..4 {
        *front_mut(&mut out[ones[k]..]) = dealt[k].to_array();
    }
}

#[inline(always)]
pub fn merge<S: Simd>(
    simd: S,
    masks: &[Mask],
    mut left: &[u8],
    mut right: &[u8],
    out: &mut [Line],
) {
    for (mask, out) in masks.iter().zip(out) {
        let (lefts, rights) = (front::<REACH>(left), front::<REACH>(right));
        let ones = ones_by_quarter(u64::from_le_bytes(*mask));
        for (half, out) in out.as_chunks_mut::<32>().0.iter_mut().enumerate() {
            let (a, b) = (2 * half, 2 * half + 1);
            let steer = steer(simd, mask, half);
            let lefts = load_halves(simd, &lefts[16 * a - ones[a]..], &lefts[16 * b - ones[b]..]);
            let rights = load_halves(simd, &rights[ones[a]..], &rights[ones[b]..]);
            *out = (pick(simd, lefts, !steer) | pick(simd, rights, steer)).to_array();
        }
        (left, right) = (&left[LINE - ones[4]..], &right[ones[4]..]);
    }
}

#[inline(always)]
pub fn merge_leaf<S: Simd>(simd: S, masks: &[Mask], leaf: u8, mut right: &[u8], out: &mut [Line]) {
    for (mask, out) in masks.iter().zip(out) {
        let rights = front::<REACH>(right);
        let ones = ones_by_quarter(u64::from_le_bytes(*mask));
        for (half, out) in out.as_chunks_mut::<32>().0.iter_mut().enumerate() {
            let rights =
                load_halves(simd, &rights[ones[2 * half]..], &rights[ones[2 * half + 1]..]);
            // Left's lanes read as 0, which the second xor turns into the leaf.
            *out = (pick(simd, rights ^ leaf, steer(simd, mask, half)) ^ leaf).to_array();
        }
        right = &right[ones[4]..];
    }
}

/// The shuffle for one half of a line.
#[inline(always)]
fn steer<S: Simd>(simd: S, mask: &Mask, half: usize) -> u8x32<S> {
    let bits = |i: usize| usize::from(mask[4 * half + i]);
    load_halves(simd, &FIRST.0[bits(0)], &FIRST.0[bits(2)])
        + load_halves(simd, &SECOND.0[bits(1)], &SECOND.0[bits(3)])
}

/// The ones among a line's first 0, 16, 32, 48 and 64 bits.
#[inline(always)]
fn ones_by_quarter(bits: u64) -> [usize; 5] {
    let ones = |bits: u64| bits.count_ones() as usize;
    [0, ones(bits << 48), ones(bits << 32), ones(bits << 16), ones(bits)]
}
