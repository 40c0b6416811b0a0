//! Adaptive blocks: finds where a new tree pays for its header.
//!
//! Each piece is counted once. Then the two neighbours that gain most by sharing a tree are
//! joined, again and again, until no pair gains. Counts add up, so no byte is read twice.

use super::sample::scaled_counts;
use super::settings::Settings;
use crate::buffer::Buffer;
use crate::huffman::Frequencies;
use crate::kernel::{Entropy, Kernel};

/// About what a Huffman block spends on its header, in bits.
const HEADER_BITS: u64 = 64;
/// About what each leaf adds to the flattened tree and to the nodes' padding, in bits.
const LEAF_BITS: u64 = 5;
/// About what a stored block or a run spends on its header, in bits.
const PLAIN_HEADER_BITS: u64 = 32;

#[derive(Clone)]
struct Stretch {
    len: usize,
    /// Where its counts are kept.
    slot: usize,
    bits: u64,
    /// The estimate for this stretch and the next as one block.
    joined_bits: u64,
}

#[derive(Clone, Default)]
pub struct Splitter {
    counts: Vec<Frequencies>,
    stretches: Vec<Stretch>,
    sample: Buffer,
    scratch: Buffer,
}

impl Splitter {
    /// Gives the length and the counts of each block into which `bytes` is best cut. With a
    /// stride, the counts are estimates, and may miss rare bytes.
    pub fn split(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        settings: &Settings,
    ) -> impl Iterator<Item = (usize, &Frequencies)> {
        let Self { counts, stretches, sample, scratch } = self;
        counts.clear();
        stretches.clear();
        for (slot, piece) in bytes.chunks(settings.piece).enumerate() {
            counts.push(match settings.stride {
                1 => kernel.count(piece, scratch),
                stride => scaled_counts(kernel, piece, stride, sample, scratch),
            });
            // A lone piece has no neighbour to be weighed against.
            let entropy = || kernel.entropy(&counts[slot], &Frequencies::ZERO);
            let bits = if piece.len() < bytes.len() {
                estimate(entropy(), piece.len(), settings)
            } else {
                0
            };
            stretches.push(Stretch { len: piece.len(), slot, bits, joined_bits: 0 });
        }
        let weigh_pair = |stretches: &mut [Stretch], counts: &[Frequencies], i: usize| {
            if let Some([one, other]) = stretches.get_mut(i..i + 2) {
                let entropy = kernel.entropy(&counts[one.slot], &counts[other.slot]);
                one.joined_bits = estimate(entropy, one.len + other.len, settings);
            }
        };
        for i in 0..stretches.len() {
            weigh_pair(stretches, counts, i);
        }
        while let Some(i) = best_pair(stretches) {
            let other = stretches.remove(i + 1);
            let one = &mut stretches[i];
            (one.len, one.bits) = (one.len + other.len, one.joined_bits);
            let (before, after) = counts.split_at_mut(other.slot);
            before[one.slot] += &after[0];
            weigh_pair(stretches, counts, i);
            if i > 0 {
                weigh_pair(stretches, counts, i - 1);
            }
        }
        stretches.iter().map(|stretch| (stretch.len, &counts[stretch.slot]))
    }
}

/// The first of the two neighbours that gain most by joining, if any do.
fn best_pair(stretches: &[Stretch]) -> Option<usize> {
    let gains = stretches.windows(2).enumerate().filter_map(|(i, pair)| {
        Some(((pair[0].bits + pair[1].bits).checked_sub(pair[0].joined_bits)?, i))
    });
    gains.max().map(|(_, i)| i)
}

/// About how many bits a block would take, with its price.
fn estimate(entropy: Entropy, len: usize, settings: &Settings) -> u64 {
    if entropy.distinct == 1 {
        return PLAIN_HEADER_BITS;
    }
    let len = len as u64;
    // Even a coded bitmap spends a bit on every eight symbols.
    let body = entropy.bits.max(len / 8);
    let header =
        HEADER_BITS + settings.price + entropy.distinct * (LEAF_BITS + settings.leaf_price);
    (header + body).min(PLAIN_HEADER_BITS + 8 * len)
}
