//! Splits an array of numbers into byte planes, and joins them again.
//!
//! ```text
//! width 2:   a0 a1 b0 b1 c0 c1   <->   a0 b0 c0   a1 b1 c1
//! ```
//!
//! With `rotate`, all the bytes are first taken as one little-endian number and rotated left by a
//! bit. A float's exponent straddles its top two bytes, and this moves it into one.

use fearless_simd::{dispatch, prelude::*, u8x64, u64x8};

use crate::kernel::{Kernel, LINE, Line, front, front_mut};

impl Kernel {
    /// Deals `bytes`, which need no slack, out to the `W` planes in turn.
    pub fn split_planes<const W: usize>(self, bytes: &[u8], rotate: bool, planes: [&mut [u8]; W]) {
        dispatch!(self.0, simd => match rotate {
            true => split::<_, W, true>(simd, bytes, planes),
            false => split::<_, W, false>(simd, bytes, planes),
        })
    }

    /// Undoes [`split_planes`](Self::split_planes). `out` needs no slack.
    pub fn join_planes<const W: usize>(self, planes: [&[u8]; W], rotate: bool, out: &mut [u8]) {
        dispatch!(self.0, simd => match rotate {
            true => join::<_, W, true>(simd, planes, out),
            false => join::<_, W, false>(simd, planes, out),
        })
    }
}

#[inline(always)]
fn split<S: Simd, const W: usize, const ROTATE: bool>(
    simd: S,
    bytes: &[u8],
    planes: [&mut [u8]; W],
) {
    let rows = bytes.as_chunks::<LINE>().0.as_chunks::<W>().0;
    let mut before = u8x64::splat(simd, bytes.last().copied().unwrap_or(0));
    for (i, row) in rows.iter().enumerate() {
        let mut vectors = [before; W];
        for k in 0..W {
            vectors[k] = u8x64::load_array(simd, row[k]);
        }
        for _ in 0..W.ilog2() {
            let pairs = vectors;
            for k in 0..W / 2 {
                (vectors[k], vectors[W / 2 + k]) =
                    simd.deinterleave_u8x64(pairs[2 * k], pairs[2 * k + 1]);
            }
        }
        // A byte's lower neighbour is now in the plane before, or a lane back in the last plane.
        let mut lower = before.slide::<63>(vectors[W - 1]);
        before = vectors[W - 1];
        for k in 0..W {
            let vector = if ROTATE { funnel::<_, 1>(vectors[k], lower) } else { vectors[k] };
            *front_mut(&mut planes[k][i * LINE..]) = vector.to_array();
            lower = vectors[k];
        }
    }
    for i in rows.len() * W * LINE..bytes.len() {
        let lower = bytes[i.checked_sub(1).unwrap_or(bytes.len() - 1)];
        planes[i % W][i / W] = if ROTATE { bytes[i] << 1 | lower >> 7 } else { bytes[i] };
    }
}

#[inline(always)]
fn join<S: Simd, const W: usize, const ROTATE: bool>(simd: S, planes: [&[u8]; W], out: &mut [u8]) {
    let len = out.len();
    // The last byte's upper neighbour is the first, so it is always left to the plain loop.
    let rows: &mut [[Line; W]] = out[..len.saturating_sub(1)].as_chunks_mut().0.as_chunks_mut().0;
    let done = rows.len() * W * LINE;
    for (i, row) in rows.iter_mut().enumerate() {
        let mut vectors = [u8x64::splat(simd, 0); W];
        let mut upper = u8x64::load_array_ref(simd, front(&planes[0][i * LINE + 1..]));
        for k in (0..W).rev() {
            let vector = u8x64::load_array_ref(simd, front(&planes[k][i * LINE..]));
            vectors[k] = if ROTATE { funnel::<_, 7>(upper, vector) } else { vector };
            upper = vector;
        }
        for _ in 0..W.ilog2() {
            let halves = vectors;
            for k in 0..W / 2 {
                (vectors[2 * k], vectors[2 * k + 1]) =
                    simd.interleave_u8x64(halves[k], halves[W / 2 + k]);
            }
        }
        for k in 0..W {
            row[k] = vectors[k].to_array();
        }
    }
    let at = |i: usize| planes[i % W][i / W];
    for (i, byte) in out.iter_mut().enumerate().skip(done) {
        *byte =
            if ROTATE { at(i) >> 1 | at(if i + 1 < len { i + 1 } else { 0 }) << 7 } else { at(i) };
    }
}

/// `upper << BY | lower >> (8 - BY)` in each byte. x86 can only shift wider lanes, so this masks.
#[inline(always)]
fn funnel<S: Simd, const BY: u32>(upper: u8x64<S>, lower: u8x64<S>) -> u8x64<S> {
    let upper: u8x64<S> = (upper.bitcast::<u64x8<S>>() << BY).bitcast();
    let lower: u8x64<S> = (lower.bitcast::<u64x8<S>>() >> (8 - BY)).bitcast();
    upper & (0xff << BY) | lower & !(0xff << BY)
}
