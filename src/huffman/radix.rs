//! Trees of any alphabet, and for codes with more digits than 0 and 1. Each merge then joins as many
//! nodes as the code has digits: its radix.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tree::{NodeId, Tree};

impl Tree {
    /// Builds the tree in which symbol `i` weighs `weights[i]`.
    ///
    /// Each merge leaves `radix - 1` nodes fewer, so the last might find too few, and waste the
    /// shortest codewords. Dummy leaves of weight 0, numbered after the symbols, waste the longest
    /// instead.
    pub fn with_radix(weights: &[u64], radix: usize) -> Self {
        let used = weights.iter().copied().zip((0..).map(NodeId)).filter(|&(weight, _)| weight > 0);
        if radix == 2 {
            return Self::merge_lightest::<(u64, NodeId)>(used, weights.len());
        }
        let to_lose = used.clone().count().saturating_sub(1);
        let first_branch = weights.len() + to_lose.next_multiple_of(radix - 1) - to_lose;
        let dummies = (weights.len()..first_branch).map(|dummy| (0, NodeId(dummy as u32)));
        let mut heap: BinaryHeap<_> = used.chain(dummies).map(Reverse).collect();
        let mut taken = Vec::new();
        while heap.len() > 1 {
            let (mut sum, branch) = (0, NodeId((first_branch + taken.len() / radix) as u32));
            for Reverse((weight, node)) in std::iter::from_fn(|| heap.pop()).take(radix) {
                sum += weight;
                taken.push(node);
            }
            heap.push(Reverse((sum, branch)));
        }
        Self { radix, first_branch, taken, root: heap.pop().map(|Reverse((_, root))| root) }
    }
}
