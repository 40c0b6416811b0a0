//! The code of the sampled block before. Where a plane is even, it serves the next block as well as
//! a new one would, and saves building that.

use super::code::Code;
use super::sample::PARTS;
use crate::huffman::Frequencies;

pub struct Recent {
    pub code: Code,
    /// How far above the entropy it may come, in [`PARTS`] for each byte.
    allowance: u64,
}

impl Recent {
    /// The code for a block, new or used. `None` if only one byte value occurs.
    pub fn for_block(recent: Option<Self>, counts: &Frequencies, entropy: u64) -> Option<Self> {
        let len = counts.total() as u64;
        let excess = |code: &Code| (8 * PARTS * code.size as u64 / len).saturating_sub(entropy);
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
