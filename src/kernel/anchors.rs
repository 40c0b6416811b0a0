//! Anchors: places that their own bytes single out, so that a copy has them at the same bytes.
//!
//! Places picked by their position would hardly ever be each other's copies. So each place of a
//! piece is hashed, and the one with the least hash is the piece's anchor: a *minimizer*. Any data
//! has just one in each piece. A copy is cut into pieces elsewhere, yet about three in four of its
//! anchors fall on those of its source.

use fearless_simd::{i32x16, prelude::*, u8x64};

use super::LINE;

/// The most places in a piece, so that a place fits a hash's low byte.
pub const LONGEST_PIECE: usize = 256;
/// How many bytes from an anchor on make its key. With two letters, fewer would often recur by chance.
pub const SHORT_KEY: usize = 32;
/// This many take in a whole line of most logs, and so tell it from the like lines around it.
pub const LONG_KEY: usize = 192;
/// A hash takes four bytes from its place and four from this far on, so that it spans wide numbers.
const SECOND_TAP: usize = 13;
const ODD: i32 = 0x61c8_864f;
/// A key multiplies its words in pairs. Only a word that is half of this, and not any zero, then hides the other.
const UNLIKELY: u128 = 0xc2b2_ae3d_27d4_eb4f_d6e8_feb8_6659_fd93;

/// The anchor among the first `PIECE` places of `bytes`, which has `key_len` more, and its key.
#[inline(always)]
pub fn anchor<S: Simd, const PIECE: usize>(simd: S, bytes: &[u8], key_len: usize) -> (usize, u64) {
    const { assert!(PIECE <= LONGEST_PIECE && PIECE.is_multiple_of(LINE)) };
    let (keyed, bytes) = (bytes, &bytes[..PIECE + SHORT_KEY]);
    let lanes = i32x16::from_slice(simd, &std::array::from_fn::<_, 16, _>(|i| 4 * i as i32));
    let mut least = i32x16::splat(simd, i32::MAX);
    for line in (0..PIECE).step_by(LINE) {
        for at in line..line + 4 {
            let first: i32x16<S> = u8x64::from_slice(simd, &bytes[at..][..LINE]).bitcast();
            let second: i32x16<S> =
                u8x64::from_slice(simd, &bytes[at + SECOND_TAP..][..LINE]).bitcast();
            // It is signed, so that zeros, of which much data is full, are not always least.
            let hash = (first + second + second) * ODD;
            least = least.min(hash & !0xff | (lanes + at as i32));
        }
    }
    let at = usize::from(least.reduce_min() as u8).min(PIECE - 1);
    let add = |key: u64, &pair: &[u8; 16]| {
        let pair = u128::from_le_bytes(pair) ^ UNLIKELY;
        key.rotate_left(23) ^ folded_product(pair as u64, (pair >> 64) as u64)
    };
    (at, mix(keyed[at..at + key_len].as_chunks().0.iter().fold(1, add)))
}

/// Spreads every bit of a key over all of its bits.
#[inline(always)]
pub fn mix(key: u64) -> u64 {
    folded_product(key, 0x9e37_79b9_7f4a_7c15)
}

#[inline(always)]
fn folded_product(one: u64, other: u64) -> u64 {
    let product = u128::from(one) * u128::from(other);
    product as u64 ^ (product >> 64) as u64
}

/// A number under `count` that follows from `seed` in no pattern, and is the same on every CPU.
#[inline(always)]
pub fn scatter(seed: usize, count: usize) -> usize {
    (mix(mix(seed as u64)) % count as u64) as usize
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use fearless_simd::dispatch;

    use super::*;
    use crate::kernel::Kernel;
    use crate::samples;

    #[test]
    fn most_anchors_of_a_copy_are_those_of_its_source_in_any_alphabet() {
        let letters = |letters: &[u8]| -> Vec<u8> {
            let noise = samples::noise(1, 60_000).into_iter();
            noise.map(|byte| letters[usize::from(byte) % letters.len()]).collect()
        };
        let few = [letters(b"01"), letters(b"ACGT"), letters(b"0123456789")];
        let others = [samples::wave(1, 60_000), samples::readings(1, 60_000)];
        for (i, bytes) in few.iter().chain(&others).enumerate() {
            let places = |kernel: Kernel, shift: usize| -> HashSet<usize> {
                let starts = (shift..bytes.len() - 256 - SHORT_KEY).step_by(256);
                let place = |start: usize| {
                    start
                        + dispatch!(kernel.level(), simd => anchor::<_, 256>(simd, &bytes[start..], SHORT_KEY).0)
                };
                starts.map(place).collect()
            };
            let source = places(Kernel::fastest(), 0);
            for kernel in Kernel::all() {
                assert!(places(kernel, 0) == source);
                assert!(
                    places(kernel, 131).intersection(&source).count() > source.len() / 2,
                    "{i}"
                );
            }
        }
    }
}
