//! Subtraction and zigzag, on the planes of numbers.
//!
//! ```text
//!               258    255    256
//! high plane      1      0      1
//! low plane       2    255      0
//! differences   258     -3      1      the low plane lends to the high one
//! zigzag        516      5      2      0, -1, 1, -2 become 0, 1, 2, 3
//! ```

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};

use super::{Numbers, ZEROS_BEFORE, load_all, minus_one_if, shift_right, store_all, trimmed};
use crate::kernel::Kernel;

impl Kernel {
    /// Takes from each number in `range` the one `lag` before it, and then zigzags it if asked to.
    pub fn subtract_earlier<const W: usize>(
        self,
        planes: [&mut [u8]; W],
        range: Range<usize>,
        lag: usize,
        zigzags: bool,
    ) {
        dispatch!(self.0, simd => subtract_earlier(simd, planes, range, lag, zigzags))
    }

    /// Replaces each of `len` numbers by the zigzag of its difference from that in `others`.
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
}

#[inline(always)]
fn subtract_earlier<S: Simd, const W: usize>(
    simd: S,
    planes: [&mut [u8]; W],
    range: Range<usize>,
    lag: usize,
    zigzags: bool,
) {
    let mut planes = trimmed(planes, range.end);
    // From the back, so that the earlier numbers are still as they were.
    for i in (range.start / S::u8s::LEN..range.end.div_ceil(S::u8s::LEN)).rev() {
        let at = ZEROS_BEFORE + i * S::u8s::LEN;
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
    for at in (ZEROS_BEFORE..ZEROS_BEFORE + len).step_by(S::u8s::LEN) {
        let (ours, theirs) = (load_all(simd, &planes, at), load_all(simd, &others, at));
        let numbers = if UNDO {
            add::<S, W>(unzigzag::<S, W>(ours), theirs)
        } else {
            zigzag::<S, W>(subtract::<S, W>(ours, theirs))
        };
        store_all::<S, W>(numbers, &mut planes, at);
    }
}

/// The numbers `lag` before `at`. Those before the start are the zeros there.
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
