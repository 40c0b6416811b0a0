//! How hard the encoder looks for a smaller coding. None of this is part of the format.

/// The user's choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Effort {
    #[default]
    Fast,
    Best,
}

impl Effort {
    pub fn best_if(best: bool) -> Self {
        if best { Self::Best } else { Self::Fast }
    }
}

/// One way to cut a plane into blocks and to code them.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    /// Blocks are made of whole pieces of this length.
    pub piece: usize,
    pub longest_block: usize,
    /// A block must save this many bits beyond its header, to pay for its time.
    pub toll: u64,
    /// The same, for each leaf of its tree.
    pub leaf_toll: u64,
    /// Whether to try coding every node's bits, or only the root's.
    pub every_node: bool,
    /// Whether a sample may rule coding out, and a gain that is slight may be passed up.
    pub hasty: bool,
}

impl Search {
    /// The longest block's symbols and its children's stay in the second-level cache.
    pub const FAST: Self = Self {
        piece: 16 << 10,
        longest_block: 128 << 10,
        toll: 800,
        leaf_toll: 6,
        every_node: false,
        hasty: true,
    };

    /// Short blocks follow changing statistics.
    pub const FINE: Self = Self {
        piece: 4 << 10,
        longest_block: 1 << 20,
        toll: 0,
        leaf_toll: 0,
        every_node: true,
        hasty: false,
    };

    /// Long blocks have long bitmaps, which code better.
    pub const COARSE: Self = Self { piece: 32 << 10, toll: 8000, ..Self::FINE };
}
