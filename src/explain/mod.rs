//! `huff explain`: the textbook algorithm on the user's input, with every figure shown.
//!
//! [`read`] takes in an exercise and [`split`] counts a text. Either gives a [`Question`]. A
//! [`Lesson`] works everything out, and [`show`] presents it.

mod alphabet;
mod amount;
mod block;
mod contents;
mod counted;
mod figures;
mod lesson;
mod radix;
pub mod read;
mod show;
mod split;
mod symbol;
mod weights;

use std::collections::BTreeMap;

use crate::huffman::Codeword;
pub use block::BlockLen;
pub use contents::Contents;
pub use counted::Counted;
pub use lesson::Lesson;
pub use radix::Radix;
pub use show::{Extras, Format};
pub use split::{Split, SplitError, TextCounts};
use symbol::Symbol;
pub use weights::Weights;

/// The most different symbols in an input. With their length, this bounds the memory.
const MOST_SYMBOLS: usize = 200_000;
/// In bytes.
const LONGEST_SYMBOL: usize = 255;

/// The codewords that the user gave. They need not make a prefix code.
pub type GivenCode = BTreeMap<Symbol, Codeword>;

/// What the user gave, and asks to have coded.
#[derive(Default)]
pub struct Question {
    pub weights: Option<Weights>,
    pub counted: Option<Counted>,
    pub code: Option<GivenCode>,
    pub by: Option<Split>,
    /// Weights that were counted are those of its blocks already.
    pub block: BlockLen,
    pub radix: Radix,
    pub canonical: bool,
    pub encode: Option<Vec<u8>>,
    pub decode: Option<Codeword>,
}

impl Question {
    /// How a text falls into symbols: as the user said, or else as their symbols need.
    pub fn split(&self) -> Split {
        let has_blocks = self.counted.is_some() && self.block != BlockLen::ONE;
        self.by.unwrap_or_else(|| {
            if has_blocks { Split::Byte } else { Split::fitting(self.symbols()) }
        })
    }

    fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        let weighed = self.weights.iter().flat_map(|weights| weights.units.keys());
        weighed.chain(self.code.iter().flat_map(GivenCode::keys))
    }
}
