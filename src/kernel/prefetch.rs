//! Asks for a cache line before it is needed. It reads nothing, so any address will do.

use fearless_simd::prelude::*;

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[inline(always)]
pub fn prefetch<S: Simd, T>(simd: S, address: *const T) {
    use super::wide::arch::{_MM_HINT_T0, _mm_prefetch};
    fearless_simd::kernel!(
        #[inline(always)]
        fn ask(_cpu: Sse4_2, address: *const i8) {
            _mm_prefetch::<_MM_HINT_T0>(address)
        }
    );
    if let Some(cpu) = simd.level().as_sse4_2() {
        ask(cpu, address.cast());
    }
}

/// Safe Rust has no such instruction for other CPUs.
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
#[inline(always)]
pub fn prefetch<S: Simd, T>(_: S, _: *const T) {}
