//! How a walk of any tree gets by with two buffers.
//!
//! A node's symbols lie in one buffer, and its children's side by side in the other. While the
//! children are at work the node's own room is idle, so it serves for their children:
//!
//! ```text
//! one buffer    [ node                ]       [ grandchildren ]
//! the other     [ child | gap | child ]       ...and so on down
//! ```
//!
//! That is the decoder's way. The encoder leaves a left child in its parent's place, and moves only
//! the right one across.

use crate::huffman::MAX_DEPTH;
use crate::kernel::{LINE, SLACK};

/// How much longer than a block the buffers are: each level of the tree adds a gap.
pub const GAPS: usize = (MAX_DEPTH as usize + 1) * SLACK;

/// Where a child's symbols start, after the `len` of its sibling: on a line, and clear of the
/// rubbish that a kernel writes behind those.
pub fn second_start(len: usize) -> usize {
    len.next_multiple_of(LINE) + SLACK - LINE
}
