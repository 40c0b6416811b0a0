//! The codebook gives each symbol its codeword: the path to its leaf, 0 for the leftmost child, 1
//! for the next and so on. Encoding is looking the symbols up and putting their codewords end to
//! end.

use std::collections::BTreeMap;

use super::Tree;

/// A digit for each step down the tree. In a binary code these are bits.
pub type Codeword = Vec<u8>;

/// The codeword of each symbol that has one. Symbols go by their numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Codebook(BTreeMap<usize, Codeword>);

impl Codebook {
    /// Reads the paths off a tree. A lone symbol gets `0`, since an empty codeword could not say
    /// how often it occurs.
    pub fn of(tree: &Tree) -> Self {
        let mut book = Self::default();
        let mut paths = Vec::from_iter(tree.root().map(|root| (root, Codeword::new())));
        while let Some((node, mut path)) = paths.pop() {
            let Some(children) = tree.children(node) else {
                path.resize(path.len().max(1), 0);
                book.0.insert(node.index(), path);
                continue;
            };
            for (&child, digit) in children.iter().zip(0..) {
                paths.push((child, [&path[..], &[digit]].concat()));
            }
        }
        book
    }

    /// The canonical code with the lengths of this prefix code. Go through the symbols by length
    /// and then by number: each codeword is the one before plus 1, filled up with zeros.
    pub fn canonical(&self, radix: usize) -> Self {
        let mut next = Codeword::new();
        let assign = |(symbol, old): (usize, &Codeword)| {
            // The digits that carry turn to 0, which filling up does as well.
            while next.pop_if(|digit| usize::from(*digit) + 1 == radix).is_some() {}
            if let Some(digit) = next.last_mut() {
                *digit += 1;
            }
            next.resize(old.len(), 0);
            (symbol, next.clone())
        };
        self.by_length().into_iter().map(assign).collect()
    }

    pub fn get(&self, symbol: usize) -> Option<&Codeword> {
        self.0.get(&symbol)
    }

    /// The symbols and their codewords, by symbol.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, &Codeword)> {
        self.0.iter().map(|(&symbol, codeword)| (symbol, codeword))
    }

    /// The same by length, and then by symbol.
    pub fn by_length(&self) -> Vec<(usize, &Codeword)> {
        let mut codewords: Vec<_> = self.iter().collect();
        codewords.sort_by_key(|(_, codeword)| codeword.len());
        codewords
    }

    /// The codeword of each symbol in turn, or the first symbol that has none.
    pub fn encode(&self, symbols: &[usize]) -> Result<Vec<&Codeword>, usize> {
        symbols.iter().map(|&symbol| self.get(symbol).ok_or(symbol)).collect()
    }
}

impl FromIterator<(usize, Codeword)> for Codebook {
    fn from_iter<I: IntoIterator<Item = (usize, Codeword)>>(pairs: I) -> Self {
        Self(pairs.into_iter().collect())
    }
}
