//! The depth of each leaf, which is its codeword's length. Any tree with the same depths codes
//! equally well, so this is all that a file needs to keep.

use super::{SYMBOLS, Tree};

/// The deepest leaf that a reader takes. A block of 1 MiB cannot need more than 28.
pub const MAX_DEPTH: u8 = 32;

/// Why bits are not a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TreeError {
    #[error("a tree is cut short")]
    CutShort,
    #[error("a tree names a byte past 255")]
    SymbolOutOfRange,
    #[error("a tree has a leaf outside the depths 1 to {MAX_DEPTH}")]
    DepthOutOfRange,
    #[error("a tree is over-full")]
    OverFull,
    #[error("a tree is not full")]
    NotFull,
    #[error("a tree ends in padding that is not zero")]
    Padding,
}

/// A byte and how deep its leaf lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leaf {
    pub byte: u8,
    pub depth: u8,
}

/// The leaves of a full tree, by byte: two at least, and none below [`MAX_DEPTH`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Depths(Vec<Leaf>);

impl Depths {
    /// Checks that the leaves, given by byte, make a full tree.
    pub fn new(leaves: Vec<Leaf>) -> Result<Self, TreeError> {
        // Kraft's sum: a leaf at depth d takes 1/2^d of the tree.
        let mut taken = 0u64;
        for leaf in &leaves {
            if !(1..=MAX_DEPTH).contains(&leaf.depth) {
                return Err(TreeError::DepthOutOfRange);
            }
            taken += 1 << (MAX_DEPTH - leaf.depth);
        }
        match taken.cmp(&(1 << MAX_DEPTH)) {
            std::cmp::Ordering::Less => Err(TreeError::NotFull),
            std::cmp::Ordering::Equal => Ok(Self(leaves)),
            std::cmp::Ordering::Greater => Err(TreeError::OverFull),
        }
    }

    /// The depths of a binary tree of bytes, unless it has fewer than two leaves or is too deep
    /// for a file.
    pub fn of(tree: &Tree) -> Option<Self> {
        let merges = tree.byte_merges()?;
        let mut depth = [0u8; 2 * SYMBOLS];
        for (i, [left, right]) in merges.iter().enumerate().rev() {
            let below = depth[SYMBOLS + i] + 1;
            depth[left.index()] = below;
            depth[right.index()] = below;
        }
        // Each byte is written, and kept only if it has a leaf. A branch on that would often be wrong.
        let (mut leaves, mut len) = (vec![Leaf { byte: 0, depth: 0 }; merges.len() + 2], 0);
        for (byte, &depth) in (0..=u8::MAX).zip(&depth) {
            leaves[len] = Leaf { byte, depth };
            len += usize::from(depth > 0);
        }
        leaves.truncate(len);
        Self::new(leaves).ok()
    }

    pub fn leaves(&self) -> &[Leaf] {
        &self.0
    }
}
