//! How large an exercise may be.

use crate::explain::MOST_SYMBOLS;
use crate::huffman::SYMBOLS;

/// No full tree of bytes is deeper.
pub const LONGEST_CODEWORD: usize = SYMBOLS - 1;
/// In all of a given code's codewords. Each may be a node to draw.
pub const MOST_DIGITS: usize = SYMBOLS * SYMBOLS;

/// In bytes.
pub const LARGEST_TABLE: usize = 8 << 20;
pub const MOST_CELLS: usize = 5 * MOST_SYMBOLS;
