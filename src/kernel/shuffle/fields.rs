//! Table look-ups, and the packed fields of a flat group.
//!
//! A shuffle looks up 16 entries, so a longer table is taken in rows of 16.

use fearless_simd::{i8x32, prelude::*, u8x32, u16x16, u32x8, u64x4};

use super::{load_halves, pick};
use crate::huffman::SYMBOLS;
use crate::kernel::{STEP, Step, front, front_mut};

/// A table of up to 128 entries, each row xored with the one before it.
///
/// An index is tried on every row, less 16 each time. Once it goes negative it picks 0, so the
/// picks up to its own row are left, and their xor is that row's entry. An index of 128 or more is
/// negative from the start and finds 0, provided that subtracting does not wrap it round.
struct Rows<S: Simd, const N: usize>([u8x32<S>; N]);

impl<S: Simd, const N: usize> Rows<S, N> {
    #[inline(always)]
    fn new(simd: S, table: &[u8]) -> Self {
        let mut rows = [u8x32::splat(simd, 0); N];
        let mut before = rows[0];
        for (row, entries) in rows.iter_mut().zip(table.chunks(16)) {
            let entries = load_halves(simd, entries, entries);
            (*row, before) = (entries ^ before, entries);
        }
        Self(rows)
    }

    #[inline(always)]
    fn look_up(&self, simd: S, mut indices: u8x32<S>) -> u8x32<S> {
        let mut found = u8x32::splat(simd, 0);
        for &row in &self.0 {
            found ^= pick(simd, row, indices);
            indices = indices.bitcast::<i8x32<S>>().saturating_sub(16).bitcast();
        }
        found
    }
}

#[inline(always)]
pub fn rank<S: Simd>(simd: S, bytes: &[Step], ranks: &[u8; SYMBOLS], out: &mut [Step]) {
    let low = Rows::<S, 8>::new(simd, &ranks[..128]);
    let high = Rows::<S, 8>::new(simd, &ranks[128..]);
    let low_suffices = ranks[128..] == [0; 128];
    let halves = bytes.as_flattened().as_chunks::<32>().0;
    for (bytes, out) in halves.iter().zip(out.as_flattened_mut().as_chunks_mut().0) {
        let bytes = u8x32::load_array_ref(simd, bytes);
        let mut found = low.look_up(simd, bytes);
        if !low_suffices {
            found |= high.look_up(simd, bytes ^ 0x80);
        }
        *out = found.to_array();
    }
}

/// The shuffles and multipliers for one width of field, for 16 symbols.
#[derive(Clone, Copy)]
struct Geometry {
    /// Packed byte `i` comes from this byte of two 64-bit lanes.
    gather: [u8; 16],
    /// For the even and the odd fields: the two packed bytes that hold each.
    spread: [[u8; 16]; 2],
    /// What moves each of those fields to the start of its upper byte.
    lift: [[u16; 8]; 2],
}

static GEOMETRY: [Geometry; 7] = {
    let mut all = [Geometry { gather: [0; 16], spread: [[0; 16]; 2], lift: [[0; 8]; 2] }; 7];
    let mut n = 0;
    while n < 7 * 16 {
        let (width, i) = (n / 16 + 1, n % 16);
        let geometry = &mut all[width - 1];
        geometry.gather[i] = ((i / width * 8 + i % width) % 16) as u8;
        geometry.spread[i % 2][i / 2 * 2] = (i * width / 8) as u8;
        geometry.spread[i % 2][i / 2 * 2 + 1] = (i * width / 8 + 1) as u8;
        geometry.lift[i % 2][i / 2] = 1 << (8 - i * width % 8);
        n += 1;
    }
    all
};

#[inline(always)]
pub fn pack<S: Simd>(simd: S, ranks: &[Step], first: u8, width: u8, mut fields: &mut [u8]) {
    let halves = ranks.as_flattened().as_chunks::<32>().0;
    if width == 1 {
        for (ranks, bits) in halves.iter().zip(fields.as_chunks_mut().0) {
            let same = u8x32::load_array_ref(simd, ranks).simd_eq(first).to_bitmask();
            *bits = (!same as u32).to_le_bytes();
        }
        return;
    }
    let Some(geometry) = GEOMETRY.get(usize::from(width - 1)) else {
        for (field, rank) in fields.iter_mut().zip(ranks.as_flattened()) {
            *field = rank.wrapping_sub(first);
        }
        return;
    };
    let gather = load_halves(simd, &geometry.gather, &geometry.gather);
    let (bits, size) = (u32::from(width), 2 * usize::from(width));
    for ranks in halves {
        // Close the gap in each pair of fields, then in each pair of pairs, then of fours.
        let pairs: u16x16<S> =
            ((u8x32::load_array_ref(simd, ranks) - first) & (0xff >> (8 - bits))).bitcast();
        let fours: u32x8<S> = ((pairs & 0xff) | ((pairs >> 8) * (1 << bits))).bitcast();
        let eights: u64x4<S> = (fours & 0xffff | (fours >> 16) << (2 * bits)).bitcast();
        let lanes: u8x32<S> = (eights & 0xffff_ffff | (eights >> 32) << (4 * bits)).bitcast();
        let (low, high) = pick(simd, lanes, gather).split();
        let room = front_mut::<32>(fields);
        *front_mut(room) = low.to_array();
        *front_mut(&mut room[size..]) = high.to_array();
        fields = &mut fields[2 * size..];
    }
}

#[inline(always)]
pub fn unpack<S: Simd>(simd: S, fields: &[u8], width: u8, symbols: &[u8], out: &mut [Step]) {
    match width {
        ..=4 => unpack_rows::<S, 1>(simd, fields, width, symbols, out),
        5 => unpack_rows::<S, 2>(simd, fields, width, symbols, out),
        6 => unpack_rows::<S, 4>(simd, fields, width, symbols, out),
        7 => unpack_rows::<S, 8>(simd, fields, width, symbols, out),
        _ => rank(simd, fields.as_chunks().0, front(symbols), out),
    }
}

#[inline(always)]
fn unpack_rows<S: Simd, const N: usize>(
    simd: S,
    mut fields: &[u8],
    width: u8,
    symbols: &[u8],
    out: &mut [Step],
) {
    let rows = Rows::<S, N>::new(simd, symbols);
    let geometry = &GEOMETRY[usize::from(width - 1)];
    let spread = geometry.spread.each_ref().map(|half| load_halves(simd, half, half));
    let lift = geometry.lift.map(|half| u16x16::block_splat(half.simd_into(simd)));
    let keep = (1u16 << width) - 1;
    let size = 2 * usize::from(width);
    for out in out {
        let window = front::<STEP>(fields);
        for (half, out) in out.as_chunks_mut::<32>().0.iter_mut().enumerate() {
            let packed =
                load_halves(simd, &window[2 * half * size..], &window[(2 * half + 1) * size..]);
            let even = pick(simd, packed, spread[0]).bitcast::<u16x16<S>>() * lift[0];
            let odd = pick(simd, packed, spread[1]).bitcast::<u16x16<S>>() * lift[1];
            let values = (even >> 8) & keep | odd & (keep << 8);
            *out = rows.look_up(simd, values.bitcast()).to_array();
        }
        fields = &fields[4 * size..];
    }
}
