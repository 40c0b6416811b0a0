//! Table look-ups, and the packed fields of a flat group.
//!
//! Eight fields of `width` bits fill `width` bytes exactly, so each 64-bit lane handles eight
//! symbols, and one permutation moves the lanes' bytes to or from their place in the output.

use fearless_simd::kernel;

use super::arch::*;
use super::{bytes_of, load};
use crate::huffman::SYMBOLS;
use crate::kernel::{LINE, Line, front, front_mut};

/// The permutations and shifts for one width of field.
struct Geometry {
    /// Packed byte `i` comes from this byte of the lanes.
    gather: Line,
    /// Byte `i` of the lanes comes from this packed byte.
    spread: Line,
    /// The bit of its lane at which field `i` starts.
    starts: Line,
}

static GEOMETRY: [Geometry; 8] = {
    let mut all =
        [const { Geometry { gather: [0; LINE], spread: [0; LINE], starts: [0; LINE] } }; 8];
    let mut n = 0;
    while n < 8 * LINE {
        let (width, i) = (n / LINE + 1, n % LINE);
        all[width - 1].gather[i] = ((i / width * 8 + i % width) % LINE) as u8;
        all[width - 1].spread[i] = (i / 8 * width + i % 8) as u8;
        all[width - 1].starts[i] = (i % 8 * width) as u8;
        n += 1;
    }
    all
};

kernel!(
    /// Looks each byte up in a table of four vectors.
    #[inline(always)]
    fn look_up(_cpu: Avx512, table: [__m512i; 4], bytes: __m512i) -> __m512i {
        let low = _mm512_permutex2var_epi8(table[0], bytes, table[1]);
        let high = _mm512_permutex2var_epi8(table[2], bytes, table[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high)
    }
);

kernel!(
    #[inline(always)]
    pub fn rank(cpu: Avx512, bytes: &[Line], ranks: &[u8; SYMBOLS], out: &mut [Line]) {
        let table = [0, 1, 2, 3].map(|i| load(cpu, front(&ranks[i * LINE..])));
        for (bytes, out) in bytes.iter().zip(out) {
            *out = bytes_of(cpu, look_up(cpu, table, load(cpu, bytes)));
        }
    }
);

kernel!(
    #[inline(always)]
    pub fn pack(cpu: Avx512, ranks: &[Line], first: u8, width: u8, fields: &mut [u8]) {
        let mut fields = fields;
        let first = _mm512_set1_epi8(first.cast_signed());
        let gather = load(cpu, &GEOMETRY[usize::from(width - 1)].gather);
        let keep = _mm512_set1_epi8((0xffu8 >> (8 - width)).cast_signed());
        // Multiplying and adding neighbours joins fields into pairs, and pairs into fours.
        let pair = _mm512_set1_epi16((1 | 1u32 << (8 + width)) as i16);
        let four = _mm512_set1_epi32((1 | 1u64 << (16 + 2 * width)) as i32);
        let low_four = _mm512_set1_epi64((1 << (4 * width)) - 1);
        let gap = _mm512_set1_epi64(32 - 4 * i64::from(width));
        for ranks in ranks {
            let mut lanes = _mm512_and_si512(_mm512_sub_epi8(load(cpu, ranks), first), keep);
            if width < 8 {
                let fours = _mm512_madd_epi16(_mm512_maddubs_epi16(pair, lanes), four);
                let high_four = _mm512_andnot_si512(low_four, _mm512_srlv_epi64(fours, gap));
                lanes = _mm512_or_si512(_mm512_and_si512(fours, low_four), high_four);
            }
            *front_mut(fields) = bytes_of(cpu, _mm512_permutexvar_epi8(gather, lanes));
            fields = &mut fields[8 * usize::from(width)..];
        }
    }
);

kernel!(
    #[inline(always)]
    pub fn unpack(cpu: Avx512, fields: &[u8], width: u8, symbols: &[u8], out: &mut [Line]) {
        let table = [0, 1, 2, 3].map(|i| load(cpu, front(&symbols[i * LINE..])));
        if width == 1 {
            let [zero, one] = [0, 1].map(|i| _mm512_set1_epi8(symbols[i].cast_signed()));
            for (mask, out) in fields.as_chunks().0.iter().zip(out) {
                *out = bytes_of(cpu, _mm512_mask_blend_epi8(u64::from_le_bytes(*mask), zero, one));
            }
            return;
        }
        let geometry = &GEOMETRY[usize::from(width - 1)];
        let (spread, starts) = (load(cpu, &geometry.spread), load(cpu, &geometry.starts));
        let keep = _mm512_set1_epi8((0xffu8 >> (8 - width)).cast_signed());
        let mut fields = fields;
        for out in out {
            let lanes = _mm512_permutexvar_epi8(spread, load(cpu, front(fields)));
            let values = _mm512_and_si512(_mm512_multishift_epi64_epi8(starts, lanes), keep);
            let symbols = match width {
                ..=6 => _mm512_permutexvar_epi8(values, table[0]),
                _ => look_up(cpu, table, values),
            };
            *out = bytes_of(cpu, symbols);
            fields = &fields[8 * usize::from(width)..];
        }
    }
);
