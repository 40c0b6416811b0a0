//! A block's codebook: from counts to the heap's tree, to its depths, to their layout.

use super::layout::{Layout, Node};
use crate::huffman::{Depths, Frequencies, SYMBOLS, Tree, flatten};

/// The optimal code for a block's counts.
pub struct Code {
    /// Flattened.
    pub tree: Vec<u8>,
    pub layout: Layout,
    /// How many of the block's symbols have a lower rank than each.
    below: [u32; SYMBOLS + 1],
    /// The rank of each byte, which stands for its codeword: the path to that leaf.
    pub ranks: [u8; SYMBOLS],
}

impl Code {
    /// `None` if fewer than two byte values occur.
    pub fn of(counts: &Frequencies) -> Option<Self> {
        let depths = Depths::of(&Tree::build(counts.weights()))?;
        let layout = Layout::of(&depths);
        let (mut below, mut ranks) = ([0; SYMBOLS + 1], [0; SYMBOLS]);
        let mut total = 0;
        for (rank, &byte) in layout.symbols[..depths.leaves().len()].iter().enumerate() {
            ranks[usize::from(byte)] = rank as u8;
            total += counts[byte];
            below[rank + 1] = total;
        }
        Some(Self { tree: flatten(&depths), layout, below, ranks })
    }

    /// How many of the block's symbols come to a node.
    pub fn symbols_at(&self, node: Node) -> usize {
        (self.below[node.end] - self.below[node.first]) as usize
    }

    /// The bytes that follow the size field, if no node's bits are coded.
    pub fn size(&self) -> usize {
        let bits = |&node: &Node| (self.symbols_at(node) * node.shape.width()).div_ceil(8);
        self.tree.len() + self.layout.nodes.iter().map(bits).sum::<usize>()
    }
}
