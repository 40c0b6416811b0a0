//! Counts bytes without touching a counter for each.
//!
//! The bytes are dealt into four bins by their top two bits, so that one permutation can look up
//! the other six. Then each bin is read eight times, for eight byte values at a time: a look-up
//! turns each byte into one bit that says which of the eight it is, if any. Those bits are added
//! as a circuit would add them, 512 sums side by side (a positional population count).
//!
//! ```text
//! counting a to h:   b          z          b          d
//! one bit each       00000010   00000000   00000010   00001000    b: 2, d: 1
//! ```

use fearless_simd::kernel;

use super::arch::*;
use super::{bytes_of, load};
use crate::buffer::Buffer;
use crate::huffman::Frequencies;
use crate::kernel::{LINE, Line, front_mut};

/// The bytes dealt out at a time: the bins must stay in the first-level cache.
const BATCH: usize = 16 << 10;
/// The lines that the adder takes in at a time.
const GROUP: usize = 8;
const BIN: usize = BATCH + GROUP * LINE + 5 * LINE;

/// `ONE_BIT[row]` maps the eight values from `8 * row` to the bits 0 to 7, and all else to 0.
static ONE_BIT: [Line; 8] = {
    let mut tables = [[0; LINE]; 8];
    let mut value = 0;
    while value < LINE {
        tables[value / 8][value] = 1 << (value % 8);
        value += 1;
    }
    tables
};

kernel!(
    #[inline(always)]
    pub fn count(cpu: Avx512, bytes: &[u8], scratch: &mut Buffer) -> Frequencies {
        let whole = bytes.as_chunks::<LINE>().0.as_chunks::<GROUP>().0;
        let mut counts = Frequencies::of(&bytes[whole.len() * GROUP * LINE..]);
        let bins: &mut [[u8; BIN]; 4] = scratch
            .get(4 * BIN)
            .as_chunks_mut()
            .0
            .first_chunk_mut()
            .expect("four bins were asked for");
        for batch in whole.chunks(BATCH / (GROUP * LINE)) {
            let lens = deal(cpu, batch, bins);
            for ((bin, len), counts) in bins.iter_mut().zip(lens).zip(counts.0.as_chunks_mut().0) {
                if len > 0 {
                    count_bin(cpu, bin, len, counts);
                }
            }
        }
        counts
    }
);

kernel!(
    /// Deals the bytes into the bins, and gives each bin's length.
    #[inline(always)]
    fn deal(cpu: Avx512, batch: &[[Line; GROUP]], bins: &mut [[u8; BIN]; 4]) -> [usize; 4] {
        let mut lens = [0; 4];
        let mut put = |bin: usize, bytes: __m512i, which: u64| {
            // No bin is past BATCH before its last line; saying so removes the bounds check.
            let room = front_mut(&mut bins[bin][lens[bin] % BATCH..]);
            *room = bytes_of(cpu, _mm512_mask_compress_epi8(bytes, which, bytes));
            lens[bin] += which.count_ones() as usize;
        };
        for group in batch {
            let any = group
                .iter()
                .fold(_mm512_setzero_si512(), |any, line| _mm512_or_si512(any, load(cpu, line)));
            let ascii = _mm512_movepi8_mask(any) == 0;
            for line in group {
                let bytes = load(cpu, line);
                let bit6 = _mm512_movepi8_mask(_mm512_add_epi8(bytes, bytes));
                if ascii {
                    put(0, bytes, !bit6);
                    put(1, bytes, bit6);
                } else {
                    let bit7 = _mm512_movepi8_mask(bytes);
                    put(0, bytes, !bit7 & !bit6);
                    put(1, bytes, !bit7 & bit6);
                    put(2, bytes, bit7 & !bit6);
                    put(3, bytes, bit7 & bit6);
                }
            }
        }
        lens
    }
);

kernel!(
    #[inline(always)]
    fn count_bin(cpu: Avx512, bin: &mut [u8; BIN], len: usize, counts: &mut [u32; LINE]) {
        if len < 2 * LINE {
            for &byte in &bin[..len] {
                counts[usize::from(byte) % LINE] += 1;
            }
            return;
        }
        // Zeros fill the last group, and are taken off again below.
        *front_mut(&mut bin[len..]) = [0; GROUP * LINE];
        let padded = len.next_multiple_of(GROUP * LINE);
        let groups = bin[..padded].as_chunks().0.as_chunks().0;
        for (table, counts) in ONE_BIT.iter().zip(counts.as_chunks_mut::<8>().0) {
            let row = count_row(cpu, groups, load(cpu, table));
            for (count, more) in counts.iter_mut().zip(row) {
                *count += u32::from(more);
            }
        }
        counts[0] -= (padded - len) as u32;
    }
);

kernel!(
    /// Counts the eight byte values that `table` has a bit for.
    #[inline(always)]
    fn count_row(cpu: Avx512, groups: &[[Line; GROUP]], table: __m512i) -> [u16; 8] {
        // Adds two bits to each bit of `sum`, and gives the carries.
        let add = |sum: &mut __m512i, a: __m512i, b: __m512i| {
            let new = _mm512_ternarylogic_epi64::<0x96>(a, b, *sum);
            let carry = _mm512_ternarylogic_epi64::<0xd4>(*sum, b, new);
            *sum = new;
            carry
        };
        // In each eight bytes, byte k becomes the number of them that have bit k.
        let transpose = _mm512_set1_epi64(0x8040_2010_0804_0201u64.cast_signed());
        let tally = |bits| _mm512_popcnt_epi8(_mm512_gf2p8affine_epi64_epi8::<0>(transpose, bits));
        let zero = _mm512_setzero_si512();
        let (mut ones, mut twos, mut fours) = (zero, zero, zero);
        let mut total = zero;
        // Lane k of each half of 16 bytes is for bit k: add the halves, as 16-bit numbers.
        let widen = |tally| {
            _mm512_add_epi16(_mm512_unpacklo_epi8(tally, zero), _mm512_unpackhi_epi8(tally, zero))
        };
        // A tally is at most 8, so a byte holds 31 of them.
        for groups in groups.chunks(31) {
            let mut eights = zero;
            for group in groups {
                let bit = |i: usize| _mm512_permutexvar_epi8(load(cpu, &group[i]), table);
                let (a, b) = (add(&mut ones, bit(0), bit(1)), add(&mut ones, bit(2), bit(3)));
                let first = add(&mut twos, a, b);
                let (a, b) = (add(&mut ones, bit(4), bit(5)), add(&mut ones, bit(6), bit(7)));
                let second = add(&mut twos, a, b);
                eights = _mm512_add_epi8(eights, tally(add(&mut fours, first, second)));
            }
            total = _mm512_add_epi16(total, _mm512_slli_epi16::<3>(widen(eights)));
        }
        let double_and_add = |sum, bits| _mm512_add_epi8(_mm512_add_epi8(sum, sum), tally(bits));
        total = _mm512_add_epi16(
            total,
            widen(double_and_add(double_and_add(tally(fours), twos), ones)),
        );
        let half =
            _mm256_add_epi16(_mm512_castsi512_si256(total), _mm512_extracti64x4_epi64::<1>(total));
        let row = _mm_add_epi16(_mm256_castsi256_si128(half), _mm256_extracti128_si256::<1>(half));
        *<fearless_simd::u16x8<_> as fearless_simd::SimdFrom<_, _>>::simd_from(cpu, row)
    }
);
