//! The wide kernel, for AVX-512: a line is one vector, and one instruction deals its bytes out by
//! a mask (compress) or gathers them back (expand).

mod count;
mod fields;
mod nodes;

#[cfg(target_arch = "x86")]
pub(super) use std::arch::x86 as arch;
#[cfg(target_arch = "x86_64")]
pub(super) use std::arch::x86_64 as arch;

use arch::__m512i;
use fearless_simd::{Avx512, prelude::*, u8x64};

use super::Line;
pub use count::count;
pub use fields::{pack, rank, unpack};
pub use nodes::{merge, merge_leaf, partition};

#[inline(always)]
fn load(cpu: Avx512, line: &Line) -> __m512i {
    u8x64::load_array_ref(cpu, line).into()
}

#[inline(always)]
fn bytes_of(cpu: Avx512, vector: __m512i) -> Line {
    u8x64::simd_from(cpu, vector).to_array()
}
