//! How the search weighs a sample, and where it takes one.

use crate::block::sample::{self, PARTS};
use crate::huffman::Frequencies;
use crate::kernel::Kernel;

pub use crate::block::sample::Cost;

/// About what another plane's tree costs.
const TREE_BITS: u64 = 600;

/// The cost of the trees of `planes` planes, in a chunk of `len` bytes.
pub fn trees(planes: usize, len: usize) -> Cost {
    planes as u64 * TREE_BITS * PARTS / len as u64
}

/// The bits, in [`PARTS`], that the `len` bytes of a plane's sample would take together.
pub fn bits(kernel: Kernel, counts: &Frequencies, len: usize) -> u64 {
    let entropy = sample::entropy(kernel, counts, len);
    // Below one bit a symbol, coded bitmaps stay somewhat above the entropy, and never under 1/8.
    let waste = if entropy == 0 { 0 } else { PARTS.saturating_sub(entropy) / 8 };
    (entropy + waste) * len as u64
}

/// `cost`, and so many thousandths more.
pub fn tolled(cost: Cost, thousandths: u64) -> Cost {
    cost + cost * thousandths / 1000
}

/// `count` rising places below `end`, one in each equal share of it. Where they lie in their shares
/// varies, so that they do not fall in step with rows.
pub fn places(count: usize, end: usize) -> impl Iterator<Item = usize> + Clone {
    let share = ((end as u64) << 16) / count as u64;
    (0..count as u64).map(move |i| {
        let within = (i * i).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48;
        ((share * i + ((share * within) >> 16)) >> 16) as usize
    })
}
