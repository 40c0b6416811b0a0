//! The packed fields of a flat group.

use fearless_simd::{prelude::*, u8x32, u16x16, u32x8, u64x4};

use super::ranks::{Rows, rank};
use super::{load_halves, pick};
use crate::kernel::{LINE, Line, front, front_mut};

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
pub fn pack<S: Simd>(simd: S, ranks: &[Line], first: u8, width: u8, mut fields: &mut [u8]) {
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
        let fours =
            fours(simd, (u8x32::load_array_ref(simd, ranks) - first) & (0xff >> (8 - bits)), bits);
        let eights: u64x4<S> = fours.bitcast();
        let lanes: u8x32<S> = (eights & 0xffff_ffff | (eights >> 32) << (4 * bits)).bitcast();
        let (low, high) = pick(simd, lanes, gather).split();
        let room = front_mut::<32>(fields);
        *front_mut(room) = low.to_array();
        *front_mut(&mut room[size..]) = high.to_array();
        fields = &mut fields[2 * size..];
    }
}

/// Joins each four fields of `bits` bits, at most 7.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
fn fours<S: Simd>(simd: S, fields: u8x32<S>, bits: u32) -> u32x8<S> {
    // AVX2 multiplies neighbours and adds them in one instruction.
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = simd.level().as_avx2() {
        use std::arch::x86_64::*;
        fearless_simd::kernel!(
            #[inline(always)]
            fn join(_cpu: Avx2, fields: __m256i, bits: u32) -> __m256i {
                let pairs = _mm256_maddubs_epi16(_mm256_set1_epi16(1 | 1 << (8 + bits)), fields);
                _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 | 1 << (16 + 2 * bits)))
            }
        );
        return join(cpu, fields.into(), bits).simd_into(simd);
    }
    let pairs: u16x16<S> = fields.bitcast();
    let fours: u32x8<S> = ((pairs & 0xff) | ((pairs >> 8) * (1 << bits))).bitcast();
    fours & 0xffff | (fours >> 16) << (2 * bits)
}

#[inline(always)]
pub fn unpack<S: Simd>(simd: S, fields: &[u8], width: u8, symbols: &[u8], out: &mut [Line]) {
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
    out: &mut [Line],
) {
    let rows = Rows::<S, N>::new(simd, symbols);
    let geometry = &GEOMETRY[usize::from(width - 1)];
    let spread = geometry.spread.each_ref().map(|half| load_halves(simd, half, half));
    let lift = geometry.lift.map(|half| u16x16::block_splat(half.simd_into(simd)));
    let keep = (1u16 << width) - 1;
    let size = 2 * usize::from(width);
    for out in out {
        let window = front::<LINE>(fields);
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
