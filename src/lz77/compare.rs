//! How far two stretches of bytes agree.

use fearless_simd::{prelude::*, u8x32};

/// The bytes that are compared, or copied, at a time.
pub const VECTOR: usize = 32;

#[inline(always)]
pub fn word(bytes: &[u8], at: usize) -> u64 {
    // A window is under 4 GiB. Saying so spares a check for overflow.
    let at = at as u32 as usize;
    u64::from_le_bytes(bytes[at..at + 8].try_into().expect("it has eight bytes"))
}

/// Spreads the first `len` bytes of a word over the high bits of a hash.
#[inline(always)]
pub fn hash(word: u64, len: usize) -> u64 {
    word.wrapping_mul(0x9e37_79b1_85eb_ca87 << (64 - 8 * len))
}

#[inline(always)]
pub fn vector(bytes: &[u8], at: usize) -> Option<&[u8; VECTOR]> {
    let at = at as u32 as usize;
    bytes.get(at..at.wrapping_add(VECTOR))?.first_chunk()
}

/// A bit for each byte that differs.
#[inline(always)]
fn differing<S: Simd>(simd: S, ours: &[u8; VECTOR], theirs: &[u8; VECTOR]) -> u32 {
    let ours = u8x32::load_array_ref(simd, ours);
    !(ours.simd_eq(u8x32::load_array_ref(simd, theirs)).to_bitmask() as u32)
}

/// A bit for each byte of a vector from `at` on that is the same as that from `from` on.
#[inline(always)]
pub fn agreeing<S: Simd>(simd: S, bytes: &[u8], from: usize, at: usize) -> u32 {
    match (vector(bytes, at), vector(bytes, from)) {
        (Some(ours), Some(theirs)) => !differing(simd, ours, theirs),
        _ => 0,
    }
}

/// How many bytes from `at` on are the same as those from the earlier `from` on.
#[inline(always)]
pub fn ahead<S: Simd>(simd: S, bytes: &[u8], from: usize, at: usize) -> usize {
    if let (Some(ours), Some(theirs)) = (vector(bytes, at), vector(bytes, from))
        && let bits @ 1.. = differing(simd, ours, theirs)
    {
        return bits.trailing_zeros() as usize;
    }
    let (mut theirs, mut ours, mut len) = (&bytes[from..], &bytes[at..], 0);
    while let (Some((a, rest_a)), Some((b, rest_b))) =
        (ours.split_first_chunk(), theirs.split_first_chunk())
    {
        match differing(simd, a, b) {
            0 => (ours, theirs, len) = (rest_a, rest_b, len + VECTOR),
            bits => return len + bits.trailing_zeros() as usize,
        }
    }
    len + ours.iter().zip(theirs).take_while(|(a, b)| a == b).count()
}

/// The same for the bytes before those places. It may stop once it has passed `enough`.
#[inline(always)]
pub fn behind<S: Simd>(simd: S, bytes: &[u8], from: usize, at: usize, enough: usize) -> usize {
    if let (Some(ours), Some(theirs)) =
        (vector(bytes, at.wrapping_sub(VECTOR)), vector(bytes, from.wrapping_sub(VECTOR)))
        && let bits @ 1.. = differing(simd, ours, theirs)
    {
        return bits.leading_zeros() as usize;
    }
    let (mut theirs, mut ours, mut len) = (&bytes[..from], &bytes[..at], 0);
    while let (Some((rest_a, a)), Some((rest_b, b))) =
        (ours.split_last_chunk(), theirs.split_last_chunk())
    {
        let bits = differing(simd, a, b);
        (ours, theirs, len) = (rest_a, rest_b, len + bits.leading_zeros() as usize);
        if (bits != 0) | (len >= enough) {
            return len;
        }
    }
    len + ours.iter().rev().zip(theirs.iter().rev()).take_while(|(a, b)| a == b).count()
}
