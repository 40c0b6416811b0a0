//! Subtraction and zigzag, on the planes of numbers.
//!
//! ```text
//!               258    255    256
//! high plane      1      0      1
//! low plane       2    255      0
//! differences   258     -3      1      the low plane lends to the high one
//! zigzag        516      5      2      0, -1, 1, -2 become 0, 1, 2, 3
//! ```

use fearless_simd::{dispatch, prelude::*};

use super::{LEAD, Numbers, load_all, minus_one_if, shift_right, store_all, trimmed};
use crate::kernel::{Kernel, STEP};

impl Kernel {
    /// Takes from each of `len` numbers the one `lag` before it, and then zigzags it if asked to.
    pub fn subtract_earlier<const W: usize>(
        self,
        planes: [&mut [u8]; W],
        len: usize,
        lag: usize,
        zigzags: bool,
    ) {
        dispatch!(self.0, simd => subtract_earlier(simd, planes, len, lag, zigzags))
    }

    /// Replaces each of `len` numbers by the zigzag of its difference from its fellow in `others`.
    pub fn subtract_others<const W: usize>(
        self,
        planes: [&mut [u8]; W],
        others: [&[u8]; W],
        len: usize,
    ) {
        dispatch!(self.0, simd => with_others::<_, W, false>(simd, planes, others, len))
    }

    /// Undoes [`subtract_others`](Self::subtract_others).
    pub fn add_others<const W: usize>(
        self,
        planes: [&mut [u8]; W],
        others: [&[u8]; W],
        len: usize,
    ) {
        dispatch!(self.0, simd => with_others::<_, W, true>(simd, planes, others, len))
    }

    /// What up to three differences and zigzag would make of the step of numbers at each place,
    /// one step after another in `out`. The planes stay as they are.
    pub fn try_differences<const W: usize>(
        self,
        planes: [&[u8]; W],
        lags: &[usize],
        places: &[usize],
        out: [&mut [u8]; W],
    ) {
        dispatch!(self.0, simd => try_differences(simd, planes, lags, places, out))
    }
}

#[inline(always)]
fn subtract_earlier<S: Simd, const W: usize>(
    simd: S,
    planes: [&mut [u8]; W],
    len: usize,
    lag: usize,
    zigzags: bool,
) {
    let mut planes = trimmed(planes, len);
    // From the back, so that the earlier numbers are still as they were.
    for i in (0..len.div_ceil(S::u8s::LEN)).rev() {
        let at = LEAD + i * S::u8s::LEN;
        let rest = subtract::<S, W>(load_all(simd, &planes, at), earlier(simd, &planes, at, lag));
        store_all::<S, W>(if zigzags { zigzag::<S, W>(rest) } else { rest }, &mut planes, at);
    }
}

#[inline(always)]
fn with_others<S: Simd, const W: usize, const UNDO: bool>(
    simd: S,
    mut planes: [&mut [u8]; W],
    others: [&[u8]; W],
    len: usize,
) {
    for at in (LEAD..LEAD + len).step_by(S::u8s::LEN) {
        let (ours, theirs) = (load_all(simd, &planes, at), load_all(simd, &others, at));
        let numbers = if UNDO {
            add::<S, W>(unzigzag::<S, W>(ours), theirs)
        } else {
            zigzag::<S, W>(subtract::<S, W>(ours, theirs))
        };
        store_all::<S, W>(numbers, &mut planes, at);
    }
}

#[inline(always)]
fn try_differences<S: Simd, const W: usize>(
    simd: S,
    planes: [&[u8]; W],
    lags: &[usize],
    places: &[usize],
    mut out: [&mut [u8]; W],
) {
    // Differences of differences multiply out: each set of lags adds or takes one earlier number.
    let mut backs = [0; 8];
    for set in 1..1usize << lags.len() {
        backs[set] = backs[set & (set - 1)] + lags[set.trailing_zeros() as usize];
    }
    for (i, place) in places.iter().enumerate() {
        for lane in (0..STEP).step_by(S::u8s::LEN) {
            let at = LEAD + place + lane;
            let mut rest = load_all(simd, &planes, at);
            for (set, &back) in backs.iter().enumerate().take(1 << lags.len()).skip(1) {
                let term = earlier(simd, &planes, at, back);
                rest = match set.count_ones() % 2 {
                    0 => add::<S, W>(rest, term),
                    _ => subtract::<S, W>(rest, term),
                };
            }
            let rest = if lags.is_empty() { rest } else { zigzag::<S, W>(rest) };
            store_all::<S, W>(rest, &mut out, LEAD + i * STEP + lane);
        }
    }
}

/// The numbers `lag` before `at`. Those before the start are 0, as the lead is.
#[inline(always)]
fn earlier<S: Simd, const W: usize>(
    simd: S,
    planes: &[impl AsRef<[u8]>; W],
    at: usize,
    lag: usize,
) -> Numbers<S, W> {
    load_all(simd, planes, at.saturating_sub(lag))
}

#[inline(always)]
fn subtract<S: Simd, const W: usize>(a: Numbers<S, W>, b: Numbers<S, W>) -> Numbers<S, W> {
    let (mut rest, mut borrow) = (a, a[0].simd_lt(b[0]));
    rest[0] -= b[0];
    for k in 1..W {
        rest[k] = a[k] - b[k] + minus_one_if::<S>(borrow);
        borrow = a[k].simd_lt(b[k]) | a[k].simd_eq(b[k]) & borrow;
    }
    rest
}

#[inline(always)]
fn add<S: Simd, const W: usize>(a: Numbers<S, W>, b: Numbers<S, W>) -> Numbers<S, W> {
    let mut sum = a;
    sum[0] += b[0];
    let mut carry = sum[0].simd_lt(a[0]);
    for k in 1..W {
        sum[k] = a[k] + b[k] - minus_one_if::<S>(carry);
        carry = sum[k].simd_lt(a[k]) | sum[k].simd_eq(a[k]) & carry;
    }
    sum
}

/// Doubles each number, and flips all its bits if it was negative.
#[inline(always)]
fn zigzag<S: Simd, const W: usize>(numbers: Numbers<S, W>) -> Numbers<S, W> {
    let sign = minus_one_if::<S>(numbers[W - 1].bitcast::<S::i8s>().simd_lt(0));
    let mut out = numbers;
    out[0] = (numbers[0] + numbers[0]) ^ sign;
    for k in 1..W {
        out[k] = ((numbers[k] + numbers[k]) | shift_right::<S>(numbers[k - 1], 7)) ^ sign;
    }
    out
}

#[inline(always)]
pub(super) fn unzigzag<S: Simd, const W: usize>(numbers: Numbers<S, W>) -> Numbers<S, W> {
    let sign = minus_one_if::<S>((numbers[0] & 1).simd_eq(1));
    let mut out = numbers;
    for k in 0..W {
        out[k] = shift_right::<S>(numbers[k], 1) ^ sign;
        if k + 1 < W {
            out[k] ^= (numbers[k + 1].bitcast::<S::u16s>() << 7).bitcast::<S::u8s>() & 0x80;
        }
    }
    out
}
