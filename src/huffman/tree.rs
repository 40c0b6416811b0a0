//! The tree builder: put every symbol in a heap, then merge the two lightest nodes until one is
//! left.
//!
//! The first node taken goes left. Of two nodes that weigh the same, the one with the lower
//! [`NodeId`] is taken first: leaves before branches, leaves by byte, branches by age.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::SYMBOLS;

/// Names a node. The leaves are 0 to 255, and the branches follow in the order of their making.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(u16);

impl NodeId {
    const BITS: u32 = 9;

    pub fn leaf(byte: u8) -> Self {
        Self(byte.into())
    }

    pub fn branch(merge: usize) -> Self {
        Self((SYMBOLS + merge) as u16)
    }

    /// The node's byte, if it is a leaf.
    pub fn byte(self) -> Option<u8> {
        u8::try_from(self.0).ok()
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// One step of the algorithm, and the branch that it made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Merge {
    pub left: NodeId,
    pub right: NodeId,
    pub weight: u64,
}

/// A Huffman tree, kept as the list of merges that built it.
#[derive(Debug, PartialEq, Eq)]
pub struct Tree {
    merges: Vec<Merge>,
    root: Option<NodeId>,
}

impl Tree {
    /// Builds the tree of the symbols that weigh more than 0. The total must fit a `u64`.
    pub fn build(weights: impl Iterator<Item = (u8, u64)> + Clone) -> Self {
        let total: u64 = weights.clone().map(|(_, weight)| weight).sum();
        // Both arms run the same algorithm. The first is quicker, where weight and id fit one word.
        if total.leading_zeros() >= NodeId::BITS {
            Self::merge_lightest::<u64>(weights)
        } else {
            Self::merge_lightest::<(u64, NodeId)>(weights)
        }
    }

    fn merge_lightest<E: HeapEntry>(weights: impl Iterator<Item = (u8, u64)>) -> Self {
        let mut leaves = Vec::with_capacity(SYMBOLS);
        leaves.extend(
            weights
                .filter(|&(_, weight)| weight > 0)
                .map(|(byte, weight)| Reverse(E::new(weight, NodeId::leaf(byte)))),
        );
        let mut merges = Vec::with_capacity(leaves.len());
        let mut heap = BinaryHeap::from(leaves);
        let mut root = None;
        while let Some(Reverse(left)) = heap.pop() {
            // Pop two, push their branch. Writing it over the second saves a sift.
            let Some(mut top) = heap.peek_mut() else {
                root = Some(left.node());
                break;
            };
            let right = top.0;
            let weight = left.weight() + right.weight();
            top.0 = E::new(weight, NodeId::branch(merges.len()));
            merges.push(Merge { left: left.node(), right: right.node(), weight });
        }
        Self { merges, root }
    }

    /// The merges in order. The one at `i` made [`NodeId::branch(i)`](NodeId::branch).
    pub fn merges(&self) -> &[Merge] {
        &self.merges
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
        weight << NodeId::BITS | u64::from(node.0)
    }

    fn weight(self) -> u64 {
        self >> NodeId::BITS
    }

    fn node(self) -> NodeId {
        NodeId((self % (1 << NodeId::BITS)) as u16)
    }
}
