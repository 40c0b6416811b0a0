//! The shuffle kernel, for AVX2, SSE4.2, NEON and CPUs with none of them. Its one tool is the
//! 16-byte shuffle, steered by small tables with an entry for each byte of a bitmap.

mod common;
mod count;
mod fields;
mod missed;
mod nodes;
mod ranks;

use fearless_simd::{prelude::*, u8x16, u8x32};

use super::Line;
pub use count::count;
pub use fields::{pack, unpack};
pub use missed::find_missed;
pub use nodes::{merge, merge_leaf, partition, pick_line};
pub use ranks::rank;

/// Picks bytes from each half of `bytes` by the indices' low four bits, or 0 for a negative index.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(super) fn pick<S: Simd>(simd: S, bytes: u8x32<S>, indices: u8x32<S>) -> u8x32<S> {
    // x86 does just this in one instruction, but the portable operation does not promise it.
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::*;
        fearless_simd::kernel!(
            #[inline(always)]
            fn pick32(_cpu: Avx2, bytes: __m256i, indices: __m256i) -> __m256i {
                _mm256_shuffle_epi8(bytes, indices)
            }
        );
        fearless_simd::kernel!(
            #[inline(always)]
            fn pick16(_cpu: Sse4_2, bytes: __m128i, indices: __m128i) -> __m128i {
                _mm_shuffle_epi8(bytes, indices)
            }
        );
        if let Some(cpu) = simd.level().as_avx2() {
            return pick32(cpu, bytes.into(), indices.into()).simd_into(simd);
        }
        if let Some(cpu) = simd.level().as_sse4_2() {
            let ((low, high), (first, second)) = (bytes.split(), indices.split());
            let low = u8x16::simd_from(simd, pick16(cpu, low.into(), first.into()));
            return low.combine(pick16(cpu, high.into(), second.into()));
        }
    }
    let ((low, high), (first, second)) = (bytes.split(), (indices & 0x8f).split());
    low.swizzle_dyn_precise(first).combine(high.swizzle_dyn_precise(second))
}

/// The first 16 bytes of each slice, side by side.
#[inline(always)]
fn load_halves<S: Simd>(simd: S, low: &[u8], high: &[u8]) -> u8x32<S> {
    u8x16::from_slice(simd, &low[..16]).combine(u8x16::from_slice(simd, &high[..16]))
}

#[inline(always)]
fn halves<S: Simd>(simd: S, line: &Line) -> [u8x32<S>; 2] {
    [u8x32::from_slice(simd, &line[..32]), u8x32::from_slice(simd, &line[32..])]
}
