//! The tree builder: put every symbol in a heap, then merge the two lightest nodes until one is
//! left.
//!
//! The first node taken goes left. Of two nodes that weigh the same, the one with the lower
//! [`NodeId`] is taken first: leaves before branches, leaves by symbol, branches by age.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::slice::ChunksExact;

use super::SYMBOLS;
use super::heap_entry::HeapEntry;

/// Names a node. A leaf has its symbol's number, and the branches follow in the order of their
/// making.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(pub(super) u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A Huffman tree, kept as the list of merges that built it.
#[derive(Debug, PartialEq, Eq)]
pub struct Tree {
    /// How many nodes each merge joins: two, but for [other codes](Self::with_radix).
    pub(super) radix: usize,
    pub(super) first_branch: usize,
    /// The nodes as the heap gave them up.
    pub(super) taken: Vec<NodeId>,
    pub(super) root: Option<NodeId>,
}

impl Tree {
    /// Builds the tree of the bytes that weigh more than 0. The total must fit a `u64`.
    pub fn build(weights: impl Iterator<Item = (u8, u64)> + Clone) -> Self {
        let total: u64 = weights.clone().map(|(_, weight)| weight).sum();
        let used = weights.filter(|&(_, weight)| weight > 0);
        let leaves = used.map(|(byte, weight)| (weight, NodeId(byte.into())));
        // Both arms run the same algorithm. The first is quicker, where weight and id fit one word.
        if total <= u32::MAX.into() {
            Self::merge_lightest::<u64>(leaves, SYMBOLS)
        } else {
            Self::merge_lightest::<(u64, NodeId)>(leaves, SYMBOLS)
        }
    }

    /// Huffman's algorithm.
    pub(super) fn merge_lightest<E: HeapEntry>(
        leaves: impl Iterator<Item = (u64, NodeId)>,
        first_branch: usize,
    ) -> Self {
        let mut entries = Vec::with_capacity(first_branch);
        entries.extend(leaves.map(|(weight, leaf)| Reverse(E::new(weight, leaf))));
        let mut taken = Vec::with_capacity(2 * entries.len());
        let mut heap = BinaryHeap::from(entries);
        let mut branch = NodeId(first_branch as u32);
        while heap.len() > 1 {
            let Reverse(left) = heap.pop().expect("the heap has two");
            let mut top = heap.peek_mut().expect("the heap has two");
            let Reverse(right) = *top;
            taken.extend([left.node(), right.node()]);
            // The branch takes the place of the second node, which saves a pop and a push.
            *top = Reverse(E::new(left.weight() + right.weight(), branch));
            branch.0 += 1;
        }
        Self { radix: 2, first_branch, taken, root: heap.peek().map(|root| root.0.node()) }
    }

    /// The nodes that each merge joined, from left to right. Merge `i` made the branch
    /// `first_branch + i`.
    pub fn merges(&self) -> ChunksExact<'_, NodeId> {
        self.taken.chunks_exact(self.radix)
    }

    /// The same as pairs, if this is a binary tree of bytes.
    pub fn byte_merges(&self) -> Option<&[[NodeId; 2]]> {
        (self.radix == 2 && self.first_branch == SYMBOLS).then(|| self.taken.as_chunks().0)
    }

    /// Every node below this number is a leaf.
    pub fn first_branch(&self) -> usize {
        self.first_branch
    }

    /// A node's children from left to right, or `None` for a leaf.
    pub fn children(&self, node: NodeId) -> Option<&[NodeId]> {
        self.merges().nth(node.index().checked_sub(self.first_branch)?)
    }

    /// The root: a leaf if there is one symbol, and `None` if there are none.
    pub fn root(&self) -> Option<NodeId> {
        self.root
    }
}
