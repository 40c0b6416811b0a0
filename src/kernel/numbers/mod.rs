//! The loops of the array layer. Each is written once, for the vectors of every CPU.
//!
//! Numbers are taken apart into byte planes first, and all arithmetic is done on those, with a
//! carry from each plane to the next. So one loop serves every width and byte order.

mod arithmetic;
mod likeness;
mod planes;
mod records;
mod sums;

use fearless_simd::prelude::*;

use super::LINE;

/// The zeros that stand before each plane of numbers, so that a loop may look back past its start.
pub const ZEROS_BEFORE: usize = LINE;

/// Evaluates `$body` with the constant `$W` set to `$width`, which is 1, 2, 3, 4 or 8.
macro_rules! with_width {
    ($width:expr, $W:ident => $body:expr) => {
        with_width!(@ $width, $W, $body, 1 2 3 4 8)
    };
    (@ $width:expr, $W:ident, $body:expr, $($n:literal)*) => {
        match $width {
            $($n => {
                const $W: usize = $n;
                $body
            })*
            other => unreachable!("no word has {other} bytes"),
        }
    };
}
pub(crate) use with_width;

/// One vector of numbers: a vector of each of their bytes, lowest first.
type Numbers<S, const W: usize> = [<S as Simd>::u8s; W];

/// Cuts all planes to one length, so that one check of a place serves for them all.
#[inline(always)]
fn trimmed<const W: usize>(mut planes: [&mut [u8]; W], len: usize) -> [&mut [u8]; W] {
    for plane in &mut planes {
        *plane = &mut std::mem::take(plane)[..ZEROS_BEFORE + len.next_multiple_of(LINE)];
    }
    planes
}

#[inline(always)]
fn load<S: Simd>(simd: S, bytes: &[u8], at: usize) -> S::u8s {
    S::u8s::from_slice(simd, &bytes[at..at + S::u8s::LEN])
}

#[inline(always)]
fn store<S: Simd>(vector: S::u8s, bytes: &mut [u8], at: usize) {
    vector.store_slice(&mut bytes[at..at + S::u8s::LEN]);
}

#[inline(always)]
fn load_all<S: Simd, const W: usize>(
    simd: S,
    planes: &[impl AsRef<[u8]>; W],
    at: usize,
) -> Numbers<S, W> {
    let mut numbers = [S::u8s::splat(simd, 0); W];
    for k in 0..W {
        numbers[k] = load(simd, planes[k].as_ref(), at);
    }
    numbers
}

#[inline(always)]
fn store_all<S: Simd, const W: usize>(
    numbers: Numbers<S, W>,
    planes: &mut [&mut [u8]; W],
    at: usize,
) {
    for k in 0..W {
        store::<S>(numbers[k], planes[k], at);
    }
}

/// 255, which is -1, in each lane that is set, and 0 in the others.
#[inline(always)]
fn minus_one_if<S: Simd>(mask: S::mask8s) -> S::u8s {
    mask.to_vector().bitcast()
}

/// Each byte shifted right. x86 can only shift wider lanes, so this masks.
#[inline(always)]
fn shift_right<S: Simd>(bytes: S::u8s, by: u32) -> S::u8s {
    (bytes.bitcast::<S::u16s>() >> by).bitcast::<S::u8s>() & (0xff >> by)
}
