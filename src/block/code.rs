//! A block's codebook: from counts to the heap's tree, to its depths, to their layout.

use super::groups;
use super::layout::{Layout, Node};
use crate::huffman::{Depths, Frequencies, SYMBOLS, Tree, flatten};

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

    /// The same with fewer forks, and at most a sixty-fourth longer.
    pub fn grouped(counts: &Frequencies) -> Option<Self> {
        groups::depths(counts).map_or_else(|| Self::of(counts), |it| Some(Self::with(&it, counts)))
    }

    /// The same code for another block. `None` if that has a byte without a leaf, or leaves a node
    /// without a byte.
    pub fn reused(mut self, counts: &Frequencies) -> Option<Self> {
        self.size = self.size_for(counts)?;
        Some(self)
    }

    /// The bytes that have a leaf, by rank.
    pub fn bytes(&self) -> &[u8] {
        &self.layout.symbols[..self.layout.nodes[Layout::ROOT].end]
    }

    fn with(depths: &Depths, counts: &Frequencies) -> Self {
        let (tree, layout, mut ranks) = (flatten(depths), Layout::of(depths), [0; SYMBOLS]);
        for (rank, &byte) in layout.symbols[..depths.leaves().len()].iter().enumerate() {
            ranks[usize::from(byte)] = rank as u8;
        }
        Self { tree, layout, ranks, size: 0 }.reused(counts).expect("it was made for these counts")
    }

    fn size_for(&self, counts: &Frequencies) -> Option<usize> {
        // How many of the block's symbols have a lower rank than each.
        let (mut below, mut total) = ([0; SYMBOLS + 1], 0);
        for (rank, &byte) in self.bytes().iter().enumerate() {
            total += counts[byte] as usize;
            below[rank + 1] = total;
        }
        let bytes = |node: &Node| {
            let len = below[node.end] - below[node.first];
            (len > 0).then(|| (len * node.shape.width()).div_ceil(8))
        };
        let body: usize = self.layout.nodes.iter().map(bytes).sum::<Option<_>>()?;
        (total == counts.total()).then_some(self.tree.len() + body)
    }
}
