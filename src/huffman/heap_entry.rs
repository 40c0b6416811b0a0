//! What the tree builder's heap holds: a weight and a node, as a pair or packed into one word.

use super::tree::NodeId;

/// A node in the heap, ordered by weight and then by id.
pub trait HeapEntry: Ord + Copy {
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
