//! The textbook's decoder: follow the bits down from the root, and at each leaf give its byte and
//! start again.
//!
//! The tree is grown from a codebook, so it serves any prefix code, Huffman's or not.

use bitvec::prelude::*;

use super::Codebook;

/// A leaf if it has a byte, and otherwise a branch with up to two children.
#[derive(Clone, Copy, Debug, Default)]
pub struct TrieNode {
    pub byte: Option<u8>,
    /// Indices into [`Trie::nodes`], for a 0 and for a 1.
    pub children: [Option<usize>; 2],
}

/// The tree of a prefix code.
#[derive(Debug)]
pub struct Trie {
    nodes: Vec<TrieNode>,
}

/// Why a code is no prefix code: the codeword of `prefix` begins that of `longer`.
#[derive(Debug, PartialEq, Eq)]
pub struct Clash {
    pub prefix: u8,
    pub longer: u8,
}

/// Why bits do not decode. `start` is where the codeword at fault began.
#[derive(Debug, PartialEq, Eq)]
pub enum WalkError {
    /// The bits up to `end` lead off the tree.
    NoSuchCodeword { start: usize, end: usize },
    /// The bits end before a leaf.
    Unfinished { start: usize },
}

impl Trie {
    pub const ROOT: usize = 0;

    pub fn of(book: &Codebook) -> Result<Self, Clash> {
        // Shortest first, so that any clash is met as a leaf on the way down.
        let mut codewords: Vec<_> = book.iter().collect();
        codewords.sort_by_key(|(_, codeword)| codeword.len());
        let mut nodes = vec![TrieNode::default()];
        for (byte, codeword) in codewords {
            let mut at = Self::ROOT;
            for bit in codeword.iter().by_vals() {
                let fresh = nodes.len();
                at = *nodes[at].children[usize::from(bit)].get_or_insert(fresh);
                if at == fresh {
                    nodes.push(TrieNode::default());
                }
                if let Some(prefix) = nodes[at].byte {
                    return Err(Clash { prefix, longer: byte });
                }
            }
            nodes[at].byte = Some(byte);
        }
        Ok(Self { nodes })
    }

    /// Every node, each after its parent.
    pub fn nodes(&self) -> &[TrieNode] {
        &self.nodes
    }

    /// Whether every branch has both children. If not, some codeword could be shorter.
    pub fn is_full(&self) -> bool {
        self.nodes.iter().all(|node| node.byte.is_some() || !node.children.contains(&None))
    }

    pub fn decode(&self, bits: &BitSlice<u8, Msb0>) -> Result<Vec<u8>, WalkError> {
        let mut bytes = Vec::new();
        let (mut at, mut start) = (Self::ROOT, 0);
        for (i, bit) in bits.iter().by_vals().enumerate() {
            at = self.nodes[at].children[usize::from(bit)]
                .ok_or(WalkError::NoSuchCodeword { start, end: i + 1 })?;
            if let Some(byte) = self.nodes[at].byte {
                bytes.push(byte);
                (at, start) = (Self::ROOT, i + 1);
            }
        }
        if at == Self::ROOT { Ok(bytes) } else { Err(WalkError::Unfinished { start }) }
    }
}
