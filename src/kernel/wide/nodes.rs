//! A fork's two loops. With ranks `3 0 2 1` and the pivot 2:
//!
//! ```text
//!            3 0 2 1
//! bitmap     1 0 1 0       partition goes down,
//! left         0   1       merge goes up
//! right      3   2
//! ```

use fearless_simd::kernel;

use super::arch::*;
use super::{bytes_of, load};
use crate::kernel::{LINE, Line, Mask, front, front_mut};

kernel!(
    #[inline(always)]
    pub fn partition<const KEEP_LEFT: bool>(
        cpu: Avx512,
        ranks: &mut [u8],
        pivot: u8,
        masks: &mut [Mask],
        right: &mut [u8],
    ) -> usize {
        let (pivot, mut ones) = (_mm512_set1_epi8(pivot.cast_signed()), 0);
        for (i, mask) in masks.iter_mut().enumerate() {
            let line = load(cpu, front(&ranks[i * LINE..]));
            let bits = _mm512_cmpge_epu8_mask(line, pivot);
            *mask = bits.to_le_bytes();
            // The forms that zero the unused lanes wait on the old register on some CPUs.
            *front_mut(&mut right[ones..]) =
                bytes_of(cpu, _mm512_mask_compress_epi8(line, bits, line));
            if KEEP_LEFT {
                *front_mut(&mut ranks[i * LINE - ones..]) =
                    bytes_of(cpu, _mm512_mask_compress_epi8(line, !bits, line));
            }
            ones += bits.count_ones() as usize;
        }
        ones
    }
);

kernel!(
    #[inline(always)]
    pub fn merge(cpu: Avx512, masks: &[Mask], left: &[u8], right: &[u8], out: &mut [Line]) {
        let (mut left, mut right) = (left, right);
        for (mask, out) in masks.iter().zip(out) {
            let bits = u64::from_le_bytes(*mask);
            let (lefts, rights) = (load(cpu, front(left)), load(cpu, front(right)));
            let spread = _mm512_mask_expand_epi8(lefts, !bits, lefts);
            *out = bytes_of(cpu, _mm512_mask_expand_epi8(spread, bits, rights));
            let ones = bits.count_ones() as usize;
            (left, right) = (&left[LINE - ones..], &right[ones..]);
        }
    }
);

kernel!(
    #[inline(always)]
    pub fn merge_leaf(cpu: Avx512, masks: &[Mask], leaf: u8, right: &[u8], out: &mut [Line]) {
        let mut right = right;
        let leaf = _mm512_set1_epi8(leaf.cast_signed());
        for (mask, out) in masks.iter().zip(out) {
            let bits = u64::from_le_bytes(*mask);
            *out = bytes_of(cpu, _mm512_mask_expand_epi8(leaf, bits, load(cpu, front(right))));
            right = &right[bits.count_ones() as usize..];
        }
    }
);
