//! Anchors that survive fine-tuning, which changes the low bits of every weight but few signs.
//!
//! A key is the top bits of every fourth byte, which are signs in floats of 2 and 4 bytes alike. About one
//! place in 64 is an anchor, so a scan looks up few.

use fearless_simd::{dispatch, prelude::*, u8x64};

use crate::kernel::{Kernel, LINE, mix};

/// The bytes from an anchor's line on that finding it reads.
pub const REACH: usize = 4 * LINE;
const EVERY_FOURTH: u64 = 0x1111_1111_1111_1111;

#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    pub at: usize,
    pub key: u64,
}

/// The first answer that `look` gives for the anchors of `bytes`, line by line.
pub fn find<T>(
    kernel: Kernel,
    bytes: &[u8],
    mut look: impl FnMut(Anchor) -> Option<T>,
) -> Option<T> {
    dispatch!(kernel.level(), simd => {
        for start in (0..(bytes.len() + 1).saturating_sub(REACH)).step_by(LINE) {
            let near = &bytes[start..start + REACH];
            let tops = [top_bits(simd, near, 0), top_bits(simd, near, 1), top_bits(simd, near, 2), top_bits(simd, near, 3)];
            let mut places = sign_places(tops);
            while places != 0 {
                let place = places.trailing_zeros() as usize;
                places &= places - 1;
                let key = sign_key(tops, place);
                if let found @ Some(_) = look(Anchor { at: start + place, key }) {
                    return found;
                }
            }
        }
        None
    })
}

#[inline(always)]
fn top_bits<S: Simd>(simd: S, bytes: &[u8], line: usize) -> u64 {
    u8x64::from_slice(simd, &bytes[line * LINE..][..LINE]).simd_gt(0x7f).to_bitmask()
}

/// The 64 bits from `place` in `line` on.
#[inline(always)]
fn window(tops: [u64; 4], line: usize, place: usize) -> u64 {
    ((u128::from(tops[line + 1]) << 64 | u128::from(tops[line])) >> (place % LINE)) as u64
}

/// Where six signs in a row are 1, 0, 1, 1, 0, 0.
#[inline(always)]
fn sign_places(tops: [u64; 4]) -> u64 {
    let sign = |i: usize| window(tops, 0, 4 * i);
    sign(0) & !sign(1) & sign(2) & sign(3) & !sign(4) & !sign(5)
}

/// Forty signs: more would seldom all survive, and fewer would often match by chance.
#[inline(always)]
fn sign_key(tops: [u64; 4], place: usize) -> u64 {
    let signs = |line: usize| window(tops, line, place) & EVERY_FOURTH;
    mix(signs(0) | signs(1) << 1 | (signs(2) & u64::from(u32::MAX)) << 2)
}
