//! How a plane is cut into blocks and coded, at each level. None of this is part of the format.

use super::sample::Sampler;

/// The nodes whose bits may be coded as a block of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodedNodes {
    None,
    Root,
    All,
}

/// One way to cut a plane into blocks and to code them.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Blocks are made of whole pieces of this length.
    pub piece: usize,
    pub longest_block: usize,
    /// A block must save this many bits beyond its header, to pay for its time.
    pub price: u64,
    /// The same, for each leaf of its tree.
    pub leaf_price: u64,
    pub coded_nodes: CodedNodes,
    /// Coding a node's bits must save this many bytes, and one more in every `bitmap_share`.
    pub bitmap_price: usize,
    pub bitmap_share: usize,
    /// Whether a sample may rule coding out, and a gain that is slight may be passed up.
    pub hasty: bool,
    /// From this length on a stretch is one block, whose code is made for a sample, over groups. No
    /// node's bits are then coded.
    pub sampled_from: usize,
    /// After a stretch of varied bytes, the splitter counts one line in so many. Only 1 gives the optimal codes.
    pub stride: usize,
}

impl Settings {
    /// The longest block's symbols and its children's stay in the second-level cache.
    pub const DEFAULT: Self = Self {
        piece: 16 << 10,
        longest_block: 128 << 10,
        price: 1600,
        leaf_price: 10,
        coded_nodes: CodedNodes::Root,
        bitmap_price: 128,
        bitmap_share: 12,
        hasty: true,
        sampled_from: usize::MAX,
        // An odd stride does not fall in step with records whose length is a power of two.
        stride: 5,
    };

    pub const FAST: Self = Self {
        sampled_from: Sampler::SHORTEST,
        coded_nodes: CodedNodes::None,
        stride: 1,
        ..Self::DEFAULT
    };

    /// A short plane of LZ77 stands for many bytes, so there is time to count it.
    pub const LIGHT: Self = Self { sampled_from: 32 << 10, ..Self::DEFAULT };

    /// For noise, in which a short stretch may have some order. Any block that pays is taken.
    pub const FINE: Self = Self {
        piece: 1 << 10,
        longest_block: 256 << 10,
        price: 0,
        leaf_price: 0,
        coded_nodes: CodedNodes::Root,
        ..Self::THOROUGH
    };

    /// Blocks still pay a price: longer ones have longer bitmaps, which code better.
    pub const THOROUGH: Self = Self {
        piece: 8 << 10,
        longest_block: 1 << 20,
        price: 2000,
        leaf_price: 6,
        coded_nodes: CodedNodes::All,
        bitmap_price: 24,
        bitmap_share: 256,
        hasty: false,
        sampled_from: usize::MAX,
        stride: 1,
    };
}
