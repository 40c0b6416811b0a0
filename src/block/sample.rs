//! Guesses from a small, evenly spread sample what counting every byte would show.

use crate::buffer::Buffer;
use crate::cost::{BIT, Cost};
use crate::huffman::Frequencies;
use crate::kernel::{Kernel, LINE};

/// About what a plane's tree takes.
const TREE_BITS: u64 = 600;
/// A sample with fewer than 8 bytes for each value that a byte can have.
const SMALL: usize = 8 * 256;
/// So many bytes tell order from noise.
const GLANCE: usize = 4 * LINE;

/// At most `most` whole lines of `bytes`. A line holds whole numbers of every usual width.
pub fn lines(bytes: &[u8], most: usize) -> impl Iterator<Item = &[u8; LINE]> + Clone {
    let all = bytes.as_chunks().0;
    // An odd stride does not fall in step with records whose length is a power of two.
    let stride = all.len().div_ceil(most) | 1;
    all.iter().skip(stride / 2).step_by(stride)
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

/// What the trees of `planes` planes add to the cost of `len` bytes.
pub fn trees(planes: usize, len: usize) -> Cost {
    planes as u64 * TREE_BITS * BIT / len as u64
}

/// The cost of a sample of a plane, times its length.
pub fn plane_bits(kernel: Kernel, sample: &[u8], scratch: &mut Buffer) -> u64 {
    // A run would have all its counts wait on one counter.
    if sample.is_empty() || sample[1..] == sample[..sample.len() - 1] {
        return 0;
    }
    let entropy = entropy(kernel, &kernel.count(sample, scratch), sample.len());
    // Below one bit a symbol, coded bitmaps stay somewhat above the entropy, and never under 1/8.
    (entropy + BIT.saturating_sub(entropy) / 8) * sample.len() as u64
}

/// The entropy of the source of a sample of `len` bytes.
pub fn entropy(kernel: Kernel, counts: &Frequencies, len: usize) -> Cost {
    let seen = kernel.entropy(counts, &Frequencies::ZERO);
    // A sample looks more orderly than its source, by 1/(2 ln 2) bits for each value seen after the
    // first (the Miller-Madow correction). In a small one, values seen once stand for missed ones.
    let lone = if len < SMALL { seen.lone } else { 0 };
    let bias = (seen.distinct.saturating_sub(1) * 72 + lone * 85) * BIT / 100;
    ((seen.bits * BIT + bias) / len.max(1) as u64).min(8 * BIT)
}

/// Whether `bytes` may have less than `limit` of entropy. Short ones are not worth sampling.
pub fn may_be_below(kernel: Kernel, bytes: &[u8], most_lines: usize, limit: u64) -> bool {
    if bytes.len() < 2 * most_lines * LINE {
        return true;
    }
    let (mut counts, mut len) = (Frequencies::ZERO, 0);
    for line in lines(bytes, most_lines) {
        counts.add_bytes(line);
        len += LINE;
        // Bytes that are far from the limit are also the slowest to count, as they wait on few counters.
        if len == GLANCE && entropy(kernel, &counts, len) < limit * 3 / 4 {
            return true;
        }
    }
    entropy(kernel, &counts, len) < limit
}

/// About the counts of `bytes`, from one line in `stride`.
pub fn scaled_counts(
    kernel: Kernel,
    bytes: &[u8],
    stride: usize,
    sample: &mut Buffer,
    scratch: &mut Buffer,
) -> Frequencies {
    let lines = bytes.as_chunks::<LINE>().0.iter().skip(stride / 2).step_by(stride);
    if lines.len() < 16 {
        return kernel.count(bytes, scratch);
    }
    let room = sample.get(lines.len() * LINE);
    room.as_chunks_mut().0.iter_mut().zip(lines).for_each(|(copy, line)| *copy = *line);
    let mut counts = kernel.count(room, scratch);
    counts.scale(bytes.len(), room.len());
    counts
}

/// Counts a block from a sample.
#[derive(Clone, Default)]
pub struct Sampler {
    sample: Buffer,
    scratch: Buffer,
}

impl Sampler {
    /// One line in 17, of a block of 128 KiB.
    pub const LINES: usize = 121;
    /// A shorter block is as soon counted whole.
    pub const SHORTEST: usize = 2 * Self::LINES * LINE;

    /// About the counts of `bytes`, and 0 for just those values that do not occur, with the
    /// entropy. `None` if that is `limit` or more.
    pub fn counts(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        limit: u64,
    ) -> Option<(Frequencies, u64)> {
        let Self { sample, scratch } = self;
        let room = sample.get(Self::LINES * LINE);
        let pairs = room.as_chunks_mut().0.iter_mut().zip(lines(bytes, Self::LINES));
        let len = pairs.map(|(copy, line)| *copy = *line).count() * LINE;
        let mut counts = kernel.count(&room[..len], scratch);
        let entropy = entropy(kernel, &counts, len);
        if entropy >= limit {
            return None;
        }
        counts.scale(bytes.len(), len);
        kernel.find_missed(bytes, &mut counts);
        Some((counts, entropy))
    }
}
