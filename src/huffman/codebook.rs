//! The codebook gives each byte its codeword: the path to its leaf, 0 for left and 1 for right.
//! Encoding is looking the bytes up and putting their codewords end to end.

use std::collections::BTreeMap;

use bitvec::prelude::*;

use super::Tree;

pub type Codeword = BitVec<u8, Msb0>;

/// The codeword of each byte that has one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Codebook(BTreeMap<u8, Codeword>);

impl Codebook {
    /// Reads the paths off a tree. A lone symbol gets `0`, since an empty codeword could not say
    /// how often it occurs.
    pub fn of(tree: &Tree) -> Self {
        let mut book = Self::default();
        let mut paths: Vec<_> =
            tree.root().map(|root| (root, Codeword::new())).into_iter().collect();
        while let Some((node, mut path)) = paths.pop() {
            if let Some(byte) = node.byte() {
                path.resize(path.len().max(1), false);
                book.0.insert(byte, path);
                continue;
            }
            let merge = tree.merges()[node.index() - super::SYMBOLS];
            for (child, bit) in [(merge.left, false), (merge.right, true)] {
                let mut longer = path.clone();
                longer.push(bit);
                paths.push((child, longer));
            }
        }
        book
    }

    pub fn get(&self, byte: u8) -> Option<&Codeword> {
        self.0.get(&byte)
    }

    /// The bytes and their codewords, by byte.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (u8, &Codeword)> {
        self.0.iter().map(|(&byte, codeword)| (byte, codeword))
    }

    /// The codeword of each byte in turn, or the first byte that has none.
    pub fn encode(&self, bytes: &[u8]) -> Result<Vec<&Codeword>, u8> {
        bytes.iter().map(|&byte| self.get(byte).ok_or(byte)).collect()
    }
}

impl FromIterator<(u8, Codeword)> for Codebook {
    fn from_iter<I: IntoIterator<Item = (u8, Codeword)>>(pairs: I) -> Self {
        Self(pairs.into_iter().collect())
    }
}
