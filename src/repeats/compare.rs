//! How far two stretches of bytes agree.

use fearless_simd::{prelude::*, u8x32};

/// The bytes that are compared, or copied, at a time.
pub const VECTOR: usize = 32;

#[inline(always)]
pub fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..at + 8].try_into().expect("it has eight bytes"))
}

/// Spreads the first `len` bytes of a word over the high bits of a hash.
#[inline(always)]
pub fn hash(word: u64, len: usize) -> u64 {
    word.wrapping_mul(0x9e37_79b1_85eb_ca87 << (64 - 8 * len))
}

/// A bit for each byte of the vector at `at` that differs from the one at `from`.
#[inline(always)]
fn differing<S: Simd>(simd: S, bytes: &[u8], from: usize, at: usize) -> u32 {
    let ours = u8x32::from_slice(simd, &bytes[at..at + VECTOR]);
    !(ours.simd_eq(u8x32::from_slice(simd, &bytes[from..from + VECTOR])).to_bitmask() as u32)
}

/// How many bytes from `at` on are the same as those from the earlier `from` on.
#[inline(always)]
pub fn ahead<S: Simd>(simd: S, bytes: &[u8], from: usize, at: usize) -> usize {
    let mut len = 0;
    while at + len + VECTOR <= bytes.len() {
        match differing(simd, bytes, from + len, at + len) {
            0 => len += VECTOR,
            bits => return len + bits.trailing_zeros() as usize,
        }
    }
    len + bytes[at + len..].iter().zip(&bytes[from + len..]).take_while(|(a, b)| a == b).count()
}

/// The same for the bytes before those places. It may stop once it has passed `enough`.
#[inline(always)]
pub fn behind<S: Simd>(simd: S, bytes: &[u8], from: usize, at: usize, enough: usize) -> usize {
    let mut len = 0;
    while len + VECTOR <= from {
        let bits = differing(simd, bytes, from - len - VECTOR, at - len - VECTOR);
        len += bits.leading_zeros() as usize;
        if (bits != 0) | (len >= enough) {
            return len;
        }
    }
    len + (len + 1..=from).take_while(|back| bytes[from - back] == bytes[at - back]).count()
}
