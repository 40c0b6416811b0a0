//! The textbook's decoder: follow the digits down from the root, and at each leaf give its symbol
//! and start again.
//!
//! The tree is grown from a codebook, so it serves any prefix code, Huffman's or not.

use std::collections::BTreeMap;

use super::Codebook;

/// A leaf if it has a symbol, and otherwise a branch.
#[derive(Clone, Debug, Default)]
pub struct TrieNode {
    pub symbol: Option<usize>,
    /// Where each digit leads, as an index into [`Trie::nodes`].
    pub children: BTreeMap<u8, usize>,
}

/// The tree of a prefix code.
#[derive(Debug)]
pub struct Trie {
    nodes: Vec<TrieNode>,
}

/// Why a code is no prefix code: the codeword of `prefix` begins that of `longer`.
#[derive(Debug, PartialEq, Eq)]
pub struct Clash {
    pub prefix: usize,
    pub longer: usize,
}

/// Why digits do not decode. `start` is where the codeword at fault began.
#[derive(Debug, PartialEq, Eq)]
pub enum WalkError {
    /// The digits up to `end` lead off the tree.
    NoSuchCodeword { start: usize, end: usize },
    /// The digits end before a leaf.
    Unfinished { start: usize },
}

impl Trie {
    pub const ROOT: usize = 0;

    pub fn of(book: &Codebook) -> Result<Self, Clash> {
        let mut nodes = vec![TrieNode::default()];
        // Shortest first, so that any clash is met as a leaf on the way down.
        for (symbol, codeword) in book.by_length() {
            let mut at = Self::ROOT;
            for &digit in codeword {
                let fresh = nodes.len();
                at = *nodes[at].children.entry(digit).or_insert(fresh);
                if at == fresh {
                    nodes.push(TrieNode::default());
                }
                if let Some(prefix) = nodes[at].symbol {
                    return Err(Clash { prefix, longer: symbol });
                }
            }
            nodes[at].symbol = Some(symbol);
        }
        Ok(Self { nodes })
    }

    /// Every node, each after its parent.
    pub fn nodes(&self) -> &[TrieNode] {
        &self.nodes
    }

    /// Whether every branch has a child for each digit. If not, some codewords go unused.
    pub fn is_full(&self, radix: usize) -> bool {
        self.nodes.iter().all(|node| node.symbol.is_some() || node.children.len() == radix)
    }

    pub fn decode(&self, digits: &[u8]) -> Result<Vec<usize>, WalkError> {
        let mut symbols = Vec::new();
        let (mut at, mut start) = (Self::ROOT, 0);
        for (i, digit) in digits.iter().enumerate() {
            let child = self.nodes[at].children.get(digit);
            at = *child.ok_or(WalkError::NoSuchCodeword { start, end: i + 1 })?;
            if let Some(symbol) = self.nodes[at].symbol {
                symbols.push(symbol);
                (at, start) = (Self::ROOT, i + 1);
            }
        }
        if at == Self::ROOT { Ok(symbols) } else { Err(WalkError::Unfinished { start }) }
    }
}
