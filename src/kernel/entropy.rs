//! The entropy of counts: the bits that an ideal code would need, found without building a tree.
//!
//! It uses no logarithm from the platform, so every CPU makes the same decisions.

use fearless_simd::{dispatch, prelude::*, u32x16};

use super::Kernel;
use crate::huffman::Frequencies;

/// Logarithms are whole numbers with this many bits after the point.
pub const POINT: u32 = 16;
const LANES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entropy {
    /// Of all the symbols together.
    pub bits: u64,
    /// How many byte values occur.
    pub distinct: u64,
    /// How many occur just once.
    pub lone: u64,
}

impl Kernel {
    /// The entropy of two sets of counts taken as one, whose total is at most 2^24.
    pub fn entropy(self, one: &Frequencies, other: &Frequencies) -> Entropy {
        dispatch!(self.0, simd => {
            // Each lane has sums of its own, which are added up only once.
            let (zero, load) = (u32x16::splat(simd, 0), |row| u32x16::load_array_ref(simd, row));
            let (mut total, mut distinct, mut lone, mut sums) = (zero, 0, 0, [0; LANES]);
            for (one, other) in one.0.as_chunks().0.iter().zip(other.0.as_chunks().0) {
                let counts = load(one) + load(other);
                // Text leaves whole rows of byte values unused.
                let used = counts.simd_gt(0).to_bitmask();
                if used != 0 {
                    total += counts;
                    distinct += used.count_ones();
                    lone += counts.simd_eq(1).to_bitmask().count_ones();
                    for (sum, count) in sums.iter_mut().zip(counts.to_array()) {
                        *sum += times_log2(count);
                    }
                }
            }
            let total = total.to_array().iter().sum();
            let bits = times_log2(total).saturating_sub(sums.iter().sum()) >> POINT;
            Entropy { bits, distinct: distinct.into(), lone: lone.into() }
        })
    }
}

/// `n * log2(n)`, with the logarithm right to 0.0002.
#[inline(always)]
pub fn times_log2(n: u32) -> u64 {
    u64::from(n) * u64::from(log2(n))
}

/// In the same fixed point.
#[inline(always)]
pub fn log2(n: u32) -> u32 {
    // The conversion is exact, and is the vector units' way to split a number into 2^e * (1 + x).
    let float = (n.cast_signed() as f32).to_bits();
    let exponent = (float >> 23).wrapping_sub(127);
    let x = (float >> (23 - POINT)) % (1 << POINT);
    // log2(1 + x) is close to x + x(1 - x)(0.4381 - 0.2367x + 0.0803x^2).
    let curve = 28_711 - ((x * (15_512 - ((x * 5_263) >> POINT))) >> POINT);
    let bulge = (x * ((1 << POINT) - x)) >> POINT;
    (exponent << POINT).wrapping_add(x + ((bulge * curve) >> POINT))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_is_close_to_the_true_one() {
        assert_eq!(times_log2(0), 0);
        for n in (1..5000).chain((5000..1 << 24).step_by(997)) {
            let log = times_log2(n) as f64 / f64::from(n) / f64::from(1 << POINT);
            assert!((log - f64::from(n).log2()).abs() < 0.0002, "log2({n}) is not {log}");
        }
    }
}
