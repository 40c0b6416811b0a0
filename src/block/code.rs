//! A block's codebook: from counts to the heap's tree, to its depths, to their layout.

use super::groups;
use super::layout::{Layout, Node};
use crate::huffman::{Depths, Frequencies, SYMBOLS, Tree, flatten};
use crate::kernel::Kernel;

pub struct Code {
    /// Flattened.
    pub tree: Vec<u8>,
    pub layout: Layout,
    /// The rank of each byte, which stands for its codeword: the path to that leaf.
    pub ranks: [u8; SYMBOLS],
    /// The bytes that follow the size field, if the counts are exact and no node's bits are coded.
    pub size: usize,
}

impl Code {
    /// The optimal code, or `None` if fewer than two byte values occur.
    pub fn of(counts: &Frequencies) -> Option<Self> {
        Some(Self::with(&Depths::of(&Tree::build(counts.weights()))?, counts))
    }

    /// The same with fewer forks, and at most a fortieth longer.
    pub fn grouped(kernel: Kernel, counts: &Frequencies) -> Option<Self> {
        let bits = |depths: &Depths| -> u64 {
            let leaves = depths.leaves().iter();
            leaves.map(|leaf| u64::from(counts[leaf.byte]) * u64::from(leaf.depth)).sum()
        };
        let mut depths = groups::depths(counts)?;
        // Groups may fit a tree badly: one of 32 bytes and a lone rare byte would get half each.
        if bits(&depths) * 40 > kernel.entropy(counts, &Frequencies::ZERO).bits * 41 {
            let optimal = Depths::of(&Tree::build(counts.weights()))?;
            if bits(&depths) * 64 > bits(&optimal) * 65 {
                depths = optimal;
            }
        }
        Some(Self::with(&depths, counts))
    }

    fn with(depths: &Depths, counts: &Frequencies) -> Self {
        let (tree, layout) = (flatten(depths), Layout::of(depths));
        // How many of the block's symbols have a lower rank than each.
        let (mut below, mut ranks) = ([0; SYMBOLS + 1], [0; SYMBOLS]);
        let mut total = 0;
        for (rank, &byte) in layout.symbols[..depths.leaves().len()].iter().enumerate() {
            ranks[usize::from(byte)] = rank as u8;
            total += counts[byte];
            below[rank + 1] = total;
        }
        let bytes = |node: &Node| {
            ((below[node.end] - below[node.first]) as usize * node.shape.width()).div_ceil(8)
        };
        let size = tree.len() + layout.nodes.iter().map(bytes).sum::<usize>();
        Self { tree, layout, ranks, size }
    }
}
