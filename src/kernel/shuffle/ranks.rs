//! Table look-ups. A shuffle looks up 16 entries, so a longer table is taken in rows of 16.

use fearless_simd::{i8x32, prelude::*, u8x32};

use super::{load_halves, pick};
use crate::huffman::SYMBOLS;
use crate::kernel::Line;

/// A table of up to 128 entries, each row xored with the one before it.
///
/// An index is tried on every row, less 16 each time. Once it goes negative it picks 0, so the
/// picks up to its own row are left, and their xor is that row's entry. An index of 128 or more is
/// negative from the start and finds 0, provided that subtracting does not wrap it round.
pub struct Rows<S: Simd, const N: usize> {
    rows: [u8x32<S>; N],
    sixteen: i8x32<S>,
}

impl<S: Simd, const N: usize> Rows<S, N> {
    #[inline(always)]
    pub fn new(simd: S, table: &[u8]) -> Self {
        let mut rows = [u8x32::splat(simd, 0); N];
        let mut before = u8x32::splat(simd, 0);
        for (row, entries) in rows.iter_mut().zip(table.chunks(16)) {
            let entries = load_halves(simd, entries, entries);
            (*row, before) = (entries ^ before, entries);
        }
        // Left in sight, it becomes a constant for each row, and those do not fit the registers.
        Self { rows, sixteen: i8x32::splat(simd, std::hint::black_box(16)) }
    }

    #[inline(always)]
    pub fn look_up(&self, simd: S, mut indices: u8x32<S>) -> u8x32<S> {
        let mut found = u8x32::splat(simd, 0);
        for &row in &self.rows {
            found ^= pick(simd, row, indices);
            indices = indices.bitcast::<i8x32<S>>().saturating_sub(self.sixteen).bitcast();
        }
        found
    }
}

#[inline(always)]
pub fn rank<S: Simd>(simd: S, bytes: &[Line], ranks: &[u8; SYMBOLS], out: &mut [Line]) {
    // Small numbers and text leave the higher rows at 0.
    match ranks.as_chunks::<16>().0.iter().rposition(|row| *row != [0; 16]).unwrap_or(0) {
        0..2 => rank_rows::<S, 2, 0>(simd, bytes, ranks, out),
        2..4 => rank_rows::<S, 4, 0>(simd, bytes, ranks, out),
        4..8 => rank_rows::<S, 8, 0>(simd, bytes, ranks, out),
        _ => rank_rows::<S, 8, 8>(simd, bytes, ranks, out),
    }
}

/// With `LOW` rows for the bytes below 128, and `HIGH` for the others.
#[inline(always)]
fn rank_rows<S: Simd, const LOW: usize, const HIGH: usize>(
    simd: S,
    bytes: &[Line],
    ranks: &[u8; SYMBOLS],
    out: &mut [Line],
) {
    let low = Rows::<S, LOW>::new(simd, &ranks[..128]);
    let high = Rows::<S, HIGH>::new(simd, &ranks[128..]);
    let halves = bytes.as_flattened().as_chunks::<32>().0;
    for (bytes, out) in halves.iter().zip(out.as_flattened_mut().as_chunks_mut().0) {
        let bytes = u8x32::load_array_ref(simd, bytes);
        // A byte past the rows must be negative, to find 0.
        let past = bytes.saturating_add((128 - 16 * LOW) as u8) & 0x80;
        let within = if LOW < 8 { bytes | past } else { bytes };
        *out = (low.look_up(simd, within) | high.look_up(simd, bytes ^ 0x80)).to_array();
    }
}
