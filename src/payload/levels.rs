//! The table of levels. All that a level changes is in its row, and none of it is part of the format.

use super::transforms::{
    Array, Bytes, ColumnSettings, Columns, Difference, Lz77, Parts, Patch, Planes, Transform,
};
use crate::array::{Breadth, Glance};
use crate::block::Settings;
use crate::lz77::{GreedySettings, LazySettings, Lz77Settings, OptimalSettings, Parser, Table};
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
    /// Where it saves this percent on bytes that show no numbers, nothing else is tried.
    pub sure_lz77_gain: u64,
    pub columns: ColumnSettings,
    pub glance: Glance,
    pub breadth: Breadth,
    pub blocks: Settings,
    /// Those for the planes of LZ77, in which coded bitmaps gain less.
    pub lz77_blocks: Settings,
    /// These are tried as well on bytes that are all but noise.
    pub noise_blocks: Option<Settings>,
    /// That row is run first, so that this one never writes more.
    pub at_most: Option<&'static Preset>,
    /// No row sets this, but `-H` does.
    pub huffman_only: bool,
}

const fn table(string: usize, bits: u32, depth: u32) -> Table {
    Table { string, bits, depth }
}

const TWO_TABLES: GreedySettings = GreedySettings {
    string: 5,
    bits: 15,
    long_bits: 17,
    stride: 2,
    patience: 9,
    seeded_span: 20,
    seed_spacing: 3,
};

const fn lazy(tables: [Table; 2], longest_wait: usize, enough: usize) -> Parser {
    Parser::Lazy(tables, LazySettings { longest_wait, enough })
}

const fn optimal(tables: [Table; 4], enough: usize, least_rise: i32) -> Parser {
    Parser::Optimal(tables, OptimalSettings { enough, least_rise })
}

impl Preset {
    /// That of `--best`, as in gzip.
    pub const BEST_LEVEL: i32 = 9;

    pub const DEFAULT: Self = Self {
        transforms: &[&Patch, &Difference, &Columns, &Parts, &Lz77, &Array, &Planes],
        margin: 5,
        window: Window::DEFAULT,
        lz77: Lz77Settings {
            parser: Parser::Greedy(TWO_TABLES),
            anchor_strides: [2, 10],
            probe_spacing: 64 << 10,
            differences: false,
        },
        least_lz77_gain: 0,
        sure_lz77_gain: 100,
        columns: ColumnSettings { least_gain: 15, searches: false },
        glance: Glance::USUAL,
        breadth: Breadth::NARROW,
        blocks: Settings::DEFAULT,
        lz77_blocks: Settings::DEFAULT,
        noise_blocks: None,
        at_most: None,
        huffman_only: false,
    };

    const LIGHT: Self = Self {
        transforms: &[&Patch, &Difference, &Parts, &Lz77, &Array, &Planes],
        margin: 0,
        sure_lz77_gain: 25,
        breadth: Breadth { stretches: 80, ..Breadth::NARROW },
        lz77: Lz77Settings {
            parser: Parser::Greedy(GreedySettings {
                string: 6,
                bits: 15,
                long_bits: 0,
                stride: 3,
                patience: 6,
                seeded_span: 24,
                seed_spacing: 7,
            }),
            anchor_strides: [8, 32],
            probe_spacing: 128 << 10,
            differences: false,
        },
        lz77_blocks: Settings::LIGHT,
        ..Self::DEFAULT
    };

    pub const FAST: Self = Self {
        transforms: &[&Patch, &Difference, &Lz77, &Planes],
        lz77: Lz77Settings {
            parser: Parser::Greedy(GreedySettings {
                string: 7,
                bits: 13,
                stride: 5,
                patience: 5,
                ..GreedySettings::ONE_TABLE
            }),
            probe_spacing: 256 << 10,
            ..Self::LIGHT.lz77
        },
        least_lz77_gain: 10,
        glance: Glance::HASTY,
        blocks: Settings::FAST,
        lz77_blocks: Settings::FAST,
        ..Self::LIGHT
    };

    /// No estimate sees what coded bitmaps gain, hence the wide margin.
    const THOROUGH: Self = Self {
        margin: 25,
        lz77: Lz77Settings { anchor_strides: [1, 1], differences: true, ..Self::DEFAULT.lz77 },
        columns: ColumnSettings { least_gain: 5, searches: true },
        breadth: Breadth::WIDE,
        blocks: Settings::THOROUGH,
        lz77_blocks: Settings::THOROUGH,
        noise_blocks: Some(Settings::FINE),
        at_most: Some(&Self::DEFAULT),
        ..Self::DEFAULT
    };

    /// Each row with its lowest level. It serves up to the next row's.
    const LEVELS: [(i32, Self); 13] = [
        (i32::MIN, Self::FAST),
        (0, Self::DEFAULT),
        (1, Self::LIGHT),
        (
            2,
            Self::LIGHT.parsing(Parser::Greedy(GreedySettings {
                bits: 14,
                long_bits: 15,
                seed_spacing: 4,
                ..TWO_TABLES
            })),
        ),
        (3, Self::DEFAULT),
        (4, Self::DEFAULT.parsing(Parser::Greedy(GreedySettings { bits: 17, ..TWO_TABLES }))),
        (5, Self::DEFAULT.parsing(lazy([table(5, 15, 2), table(9, 16, 2)], 1, 16))),
        (6, Self::DEFAULT.parsing(lazy([table(5, 17, 2), table(10, 18, 2)], 1, 48))),
        (7, Self::THOROUGH.parsing(lazy([table(5, 17, 2), table(10, 19, 2)], 1, 128))),
        (10, Self::THOROUGH.parsing(lazy([table(4, 14, 6), table(8, 17, 16)], 2, 256))),
        (
            13,
            Self::THOROUGH.parsing(optimal(
                [table(4, 12, 1), table(5, 14, 2), table(8, 17, 4), table(16, 17, 4)],
                64,
                128,
            )),
        ),
        (
            16,
            Self::THOROUGH.parsing(optimal(
                [table(3, 14, 4), table(5, 17, 8), table(8, 18, 8), table(16, 18, 8)],
                128,
                32,
            )),
        ),
        (
            18,
            Self::THOROUGH.parsing(optimal(
                [table(3, 14, 16), table(5, 18, 16), table(8, 19, 16), table(16, 19, 16)],
                512,
                i32::MIN,
            )),
        ),
    ];

    const fn parsing(self, parser: Parser) -> Self {
        Self { lz77: Lz77Settings { parser, ..self.lz77 }, ..self }
    }

    /// Levels are numbered as zstd's are: those of `--fast` lie below 0, which is the default.
    pub fn of_level(level: i32) -> Self {
        Self::LEVELS.iter().rfind(|row| row.0 <= level).map_or(Self::FAST, |row| row.1)
    }

    /// The row with a user's changes: a `long` window, or Huffman coding of the bytes alone. The
    /// counts are then exact too.
    pub fn with(self, long: Option<Window>, huffman_only: bool) -> Self {
        if !huffman_only {
            let window = long.unwrap_or(self.window);
            // Whoever asks for a longer window wants the far copies in it.
            let anchor_strides =
                if window > self.window { [1, 1] } else { self.lz77.anchor_strides };
            return Self { window, lz77: Lz77Settings { anchor_strides, ..self.lz77 }, ..self };
        }
        let blocks = Settings { stride: 1, ..self.blocks };
        Self { transforms: &[&Bytes], window: Window::CHUNK, blocks, huffman_only, ..self }
    }

    /// The row for the payloads within a table.
    pub(super) fn for_columns(self) -> Self {
        let transforms = &[&Lz77 as &dyn Transform, &Array, &Planes];
        Self { transforms, window: Window::CHUNK, breadth: Breadth::NARROW, at_most: None, ..self }
    }

    /// About the most that an encoder takes beside its window.
    pub fn memory(&self) -> usize {
        (15 << 20) + self.window.len() / 8 + self.lz77.parser.memory()
    }

    /// The row that is run before this one, with what the user has changed in this one.
    pub(super) fn first(&self) -> Option<Self> {
        self.at_most.map(|&row| row.with(Some(self.window), self.huffman_only))
    }
}
