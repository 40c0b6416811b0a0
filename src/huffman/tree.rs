//! The tree builder: put every symbol in a heap, then merge the two lightest nodes until one is
//! left. A code with more digits than 0 and 1 merges as many nodes as it has digits: its radix.
//!
//! The first node taken goes left. Of two nodes that weigh the same, the one with the lower
//! [`NodeId`] is taken first: leaves before branches, leaves by symbol, branches by age.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::slice::ChunksExact;

use super::SYMBOLS;

/// Names a node. A leaf has its symbol's number, and the branches follow in the order of their
/// making.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A Huffman tree, kept as the list of merges that built it.
#[derive(Debug, PartialEq, Eq)]
pub struct Tree {
    radix: usize,
    first_branch: usize,
    /// The nodes as the heap gave them up: `radix` for each merge.
    taken: Vec<NodeId>,
    root: Option<NodeId>,
}

impl Tree {
    /// Builds the binary tree of the bytes that weigh more than 0. The total must fit a `u64`.
    pub fn build(weights: impl Iterator<Item = (u8, u64)> + Clone) -> Self {
        let total = weights.clone().map(|(_, weight)| weight).sum();
        let used = weights.filter(|&(_, weight)| weight > 0);
        Self::of_leaves(used.map(|(byte, weight)| (weight, NodeId(byte.into()))), total, SYMBOLS, 2)
    }

    /// Builds the tree of any alphabet, in which symbol `i` weighs `weights[i]`.
    ///
    /// Each merge leaves `radix - 1` nodes fewer, so the last might find too few, and waste the
    /// shortest codewords. Dummy leaves of weight 0, numbered after the symbols, waste the longest
    /// instead.
    pub fn with_radix(weights: &[u64], radix: usize) -> Self {
        let used = weights.iter().copied().zip((0..).map(NodeId)).filter(|&(weight, _)| weight > 0);
        let to_lose = used.clone().count().saturating_sub(1);
        let first_branch = weights.len() + to_lose.next_multiple_of(radix - 1) - to_lose;
        let dummies = (weights.len()..first_branch).map(|dummy| (0, NodeId(dummy as u32)));
        Self::of_leaves(used.chain(dummies), weights.iter().sum(), first_branch, radix)
    }

    // Inlined, so that the compressor's radix of 2 is a constant.
    #[inline(always)]
    fn of_leaves(
        leaves: impl Iterator<Item = (u64, NodeId)>,
        total: u64,
        first_branch: usize,
        radix: usize,
    ) -> Self {
        // Both arms run the same algorithm. The first is quicker, where weight and id fit one word.
        if total <= u32::MAX.into() {
            Self::merge_lightest::<u64>(leaves, first_branch, radix)
        } else {
            Self::merge_lightest::<(u64, NodeId)>(leaves, first_branch, radix)
        }
    }

    #[inline(always)]
    fn merge_lightest<E: HeapEntry>(
        leaves: impl Iterator<Item = (u64, NodeId)>,
        first_branch: usize,
        radix: usize,
    ) -> Self {
        let mut entries = Vec::with_capacity(first_branch);
        entries.extend(leaves.map(|(weight, leaf)| Reverse(E::new(weight, leaf))));
        let mut taken = Vec::with_capacity(2 * entries.len());
        let mut heap = BinaryHeap::from(entries);
        let mut branch = NodeId(first_branch as u32);
        while heap.len() >= radix {
            let mut weight = 0;
            for _ in 1..radix {
                let Reverse(lightest) = heap.pop().expect("the heap has enough for a merge");
                weight += lightest.weight();
                taken.push(lightest.node());
            }
            // Pop one more, and push the branch. Writing the one over the other saves a sift.
            let mut top = heap.peek_mut().expect("the heap has enough for a merge");
            taken.push(top.0.node());
            top.0 = E::new(weight + top.0.weight(), branch);
            branch.0 += 1;
        }
        Self { radix, first_branch, taken, root: heap.peek().map(|root| root.0.node()) }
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

/// A node in the heap, ordered by weight and then by id.
trait HeapEntry: Ord + Copy {
    fn new(weight: u64, node: NodeId) -> Self;
    fn weight(self) -> u64;
    fn node(self) -> NodeId;
}

impl HeapEntry for (u64, NodeId) {
    fn new(weight: u64, node: NodeId) -> Self {
        (weight, node)
    }

    fn weight(self) -> u64 {
        self.0
    }

    fn node(self) -> NodeId {
        self.1
    }
}

/// The same pair in one word, which compares without a branch. Every block's weights fit.
impl HeapEntry for u64 {
    fn new(weight: u64, node: NodeId) -> Self {
        weight << u32::BITS | u64::from(node.0)
    }

    fn weight(self) -> u64 {
        self >> u32::BITS
    }

    fn node(self) -> NodeId {
        NodeId(self as u32)
    }
}
