//! Huffman coding as a textbook has it, one step a file:
//!
//! 1. [`frequencies`] counts the bytes.
//! 2. [`tree`] merges the two lightest nodes until one is left.
//! 3. [`codebook`] reads each symbol's codeword off the tree, and encodes with them.
//! 4. [`trie`] decodes by walking down from the root.
//! 5. [`depths`] is all that a file keeps of the tree, and [`mod@flatten`] writes that as bits.
//!
//! `huff explain` takes all these steps. The compressor takes 1, 2 and 5, and the `block` layer
//! does 3 and 4 for many symbols at once. [`radix`] is step 2 for codes that are not binary.
//! Nothing here knows about files or vectors.

mod bits;
mod codebook;
mod depths;
mod flatten;
mod frequencies;
mod heap_entry;
mod radix;
#[cfg(test)]
mod tests;
mod tree;
mod trie;

pub use codebook::{Codebook, Codeword};
pub use depths::{Depths, Leaf, MAX_DEPTH, TreeError};
pub use flatten::{flatten, unflatten};
pub use frequencies::Frequencies;
pub use tree::Tree;
pub use trie::{Clash, Trie, WalkError};

/// The compressor's symbols are bytes, so there are this many.
pub const SYMBOLS: usize = 256;
