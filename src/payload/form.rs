//! The form of a chunk's payload, which its header names.

use super::transforms::{Array, Bytes, Columns, Copies, Difference, Lz77, Parts, Patch, Transform};
use crate::array::{Plain, Width};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    /// The bytes as they are, with no blocks.
    Stored,
    /// Blocks of the bytes in their order.
    Bytes,
    /// Blocks of each plane in turn.
    Planes(Plain),
    /// A [`Recipe`](crate::array::Recipe), and the planes that its steps make.
    Array,
    /// Which bytes of a base the chunk uses, and then an array of the differences from those.
    Based,
    /// The planes of commands, each some literals and a copy.
    Repeats,
    /// The same as earlier releases wrote it, with distances of under 2 MiB. It is only read.
    ShortRepeats,
    /// Stretches that each have a form of their own.
    Parts,
    /// As [`Self::Based`], with several bases.
    SeveralBases,
    /// Which bytes are copies from bases, and then the others in a form of their own. It is only read.
    Copies,
    /// Which bytes of bases come before the chunk, and then its payload in another form.
    Patch,
    /// A table, whose text and columns each have a form of their own.
    Columns,
}

impl Form {
    /// Those that need no recipe.
    pub const PLAIN: [Self; 8] = [
        Self::Stored,
        Self::Bytes,
        Self::Planes(Plain { width: Width::Two, rotated: false }),
        Self::Planes(Plain { width: Width::Four, rotated: false }),
        Self::Planes(Plain { width: Width::Eight, rotated: false }),
        Self::Planes(Plain { width: Width::Two, rotated: true }),
        Self::Planes(Plain { width: Width::Four, rotated: true }),
        Self::Planes(Plain { width: Width::Eight, rotated: true }),
    ];

    pub const ALL: [Self; 17] = {
        let [a, b, c, d, e, f, g, h] = Self::PLAIN;
        [
            a,
            b,
            c,
            d,
            e,
            f,
            g,
            h,
            Self::Array,
            Self::Based,
            Self::Repeats,
            Self::ShortRepeats,
            Self::Parts,
            Self::SeveralBases,
            Self::Copies,
            Self::Patch,
            Self::Columns,
        ]
    };

    pub fn numbered(number: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|form| form.number() == number)
    }

    /// The one that writes and reads it.
    pub(super) fn transform(self) -> &'static dyn Transform {
        match self {
            Self::Stored | Self::Bytes => &Bytes,
            Self::Planes(_) | Self::Array => &Array,
            Self::Based | Self::SeveralBases => &Difference,
            Self::Repeats | Self::ShortRepeats => &Lz77,
            Self::Parts => &Parts,
            Self::Copies => &Copies,
            Self::Patch => &Patch,
            Self::Columns => &Columns,
        }
    }

    pub fn fits_a_part(self) -> bool {
        self.fits_within() && self != Self::Parts
    }

    /// Whether it may stand in a table, or in a form that needs a base. So payloads nest three deep at most.
    pub fn fits_within(self) -> bool {
        !self.needs_base() && self != Self::Columns
    }

    /// What a payload counts as beside those of other forms. A base must save a fiftieth, since less may
    /// be luck. Columns must save a tenth, since they are slower to decode.
    pub fn with_toll(self, size: usize) -> usize {
        match self {
            Self::Columns => size + size / 9,
            _ if self.needs_base() => size + size / 50,
            _ => size,
        }
    }

    /// Whether its payload starts with prefaces.
    pub fn needs_base(self) -> bool {
        matches!(self, Self::Based | Self::SeveralBases | Self::Copies | Self::Patch)
    }

    /// Its number in a chunk's tag.
    pub fn number(self) -> u8 {
        match self {
            Self::Stored => 0,
            Self::Bytes => 1,
            Self::Array => 6,
            Self::Based => 7,
            Self::ShortRepeats => 8,
            Self::Parts => 9,
            Self::SeveralBases => 13,
            Self::Copies => 14,
            Self::Repeats => 15,
            Self::Patch => 65,
            Self::Columns => 66,
            Self::Planes(Plain { width, rotated }) => {
                1 + (width as u8).ilog2() as u8 + 8 * u8::from(rotated)
            }
        }
    }
}
