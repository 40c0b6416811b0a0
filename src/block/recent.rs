//! The code of the sampled block before. Where a plane is even, it serves the next block as well as
//! a new one would, and saves building that.

use super::code::Code;
use crate::cost::{self, Cost};
use crate::huffman::Frequencies;

pub struct Recent {
    pub code: Code,
    /// How far above the entropy it may come.
    allowance: Cost,
}

impl Recent {
    /// The code for a block, new or used. `None` if only one byte value occurs.
    pub fn for_block(recent: Option<Self>, counts: &Frequencies, entropy: Cost) -> Option<Self> {
        let len = counts.total();
        let excess = |code: &Code| cost::of_size(code.size, len).saturating_sub(entropy);
        let mut wider = counts.clone();
        // Without entropy the block may be a run, which needs no code.
        if let Some(Self { code, allowance }) = recent.filter(|_| entropy > 0) {
            // Rare bytes come and go, so a new code keeps the old one's leaves if it can.
            code.bytes().iter().for_each(|&byte| wider.0[usize::from(byte)] = counts[byte].max(1));
            if let Some(code) = code.reused(counts).filter(|code| excess(code) <= allowance) {
                return Some(Self { code, allowance });
            }
        }
        let code = Code::grouped(&wider)?.reused(counts).or_else(|| Code::grouped(counts))?;
        // A code does a little better on its own sample than on any other.
        Some(Self { allowance: excess(&code) + entropy / 128, code })
    }
}
