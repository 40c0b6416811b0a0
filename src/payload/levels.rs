//! The table of levels. All that a level changes is in its row, and none of it is part of the format.

use super::transforms::{Array, Bytes, Difference, Lz77, Parts, Patch, Planes, Transform};
use crate::array::{Breadth, Glance};
use crate::block::Settings;
use crate::lz77::{Lz77Settings, Parser};
use crate::window::Window;

/// A row of the table.
#[derive(Clone, Copy)]
pub struct Preset {
    /// In the order in which they estimate.
    pub transforms: &'static [&'static dyn Transform],
    /// A transform is run unless a payload is already this many percent under its estimate.
    pub margin: u64,
    pub window: Window,
    pub lz77: Lz77Settings,
    /// The percent that LZ77 must save on plain planes, to be worth its time.
    pub least_lz77_gain: u64,
    pub glance: Glance,
    pub breadth: Breadth,
    pub blocks: Settings,
    /// These are tried as well on bytes that are all but noise.
    pub noise_blocks: Option<Settings>,
    /// That row is run first, so that this one never writes more.
    pub at_most: Option<&'static Preset>,
    /// No row sets this, but `-H` does.
    pub huffman_only: bool,
}

impl Preset {
    pub const DEFAULT: Self = Self {
        transforms: &[&Patch, &Difference, &Parts, &Lz77, &Array, &Planes],
        margin: 8,
        window: Window::DEFAULT,
        lz77: Lz77Settings {
            parser: Parser::Greedy,
            anchor_strides: [1, 6],
            differences: false,
            probe_spacing: 64 << 10,
        },
        least_lz77_gain: 0,
        glance: Glance::USUAL,
        breadth: Breadth::NARROW,
        blocks: Settings::DEFAULT,
        noise_blocks: None,
        at_most: None,
        huffman_only: false,
    };

    pub const FAST: Self = Self {
        transforms: &[&Patch, &Difference, &Lz77, &Planes],
        margin: 0,
        lz77: Lz77Settings {
            parser: Parser::Greedy,
            anchor_strides: [4, 16],
            differences: false,
            probe_spacing: 256 << 10,
        },
        least_lz77_gain: 50,
        glance: Glance::HASTY,
        blocks: Settings::FAST,
        ..Self::DEFAULT
    };

    /// No estimate sees what the lazy parser and coded bitmaps gain, hence the wide margin.
    pub const BEST: Self = Self {
        margin: 35,
        lz77: Lz77Settings {
            parser: Parser::Lazy { hash_bits: 17, depth: 6 },
            anchor_strides: [1, 1],
            differences: true,
            probe_spacing: 64 << 10,
        },
        breadth: Breadth::WIDE,
        blocks: Settings::THOROUGH,
        noise_blocks: Some(Settings::FINE),
        at_most: Some(&Self::DEFAULT),
        ..Self::DEFAULT
    };

    /// Each row, after the first of the levels that have it.
    const LEVELS: [(u8, Self); 3] = [(1, Self::FAST), (3, Self::DEFAULT), (7, Self::BEST)];

    pub fn of_level(level: u8) -> Self {
        Self::LEVELS.iter().rfind(|row| row.0 <= level).map_or(Self::DEFAULT, |row| row.1)
    }

    /// The row with a user's changes: a `long` window, or Huffman coding of the bytes alone. The
    /// counts are then exact too.
    pub fn with(self, long: Option<Window>, huffman_only: bool) -> Self {
        if !huffman_only {
            return Self { window: long.unwrap_or(self.window), ..self };
        }
        let blocks = Settings { stride: 1, ..self.blocks };
        Self { transforms: &[&Bytes], window: Window::CHUNK, blocks, huffman_only, ..self }
    }

    /// About the most that an encoder takes beside its window.
    pub fn memory(&self) -> usize {
        (15 << 20) + self.window.len() / 8
    }

    /// The row that is run before this one, with what the user has changed in this one.
    pub(super) fn first(&self) -> Option<Self> {
        self.at_most.map(|&row| row.with(Some(self.window), self.huffman_only))
    }
}
