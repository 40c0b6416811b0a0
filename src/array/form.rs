//! The form of a chunk's payload, which its header names.

/// The length of the numbers in an array, and so its number of planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    Two = 2,
    Four = 4,
    Eight = 8,
}

impl Width {
    pub const ALL: [Self; 3] = [Self::Two, Self::Four, Self::Eight];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    /// The bytes as they are, with no blocks.
    Stored,
    /// Blocks of the bytes in their order.
    Bytes,
    /// Blocks of each plane in turn.
    Planes { width: Width, rotated: bool },
    /// A [`Recipe`](super::Recipe), and the planes that its steps make.
    Array,
    /// Which bytes of a base the chunk uses, and then an array of the differences from those.
    Based,
}

impl Form {
    /// Those that need no recipe.
    pub const PLAIN: [Self; 8] = [
        Self::Stored,
        Self::Bytes,
        Self::Planes { width: Width::Two, rotated: false },
        Self::Planes { width: Width::Four, rotated: false },
        Self::Planes { width: Width::Eight, rotated: false },
        Self::Planes { width: Width::Two, rotated: true },
        Self::Planes { width: Width::Four, rotated: true },
        Self::Planes { width: Width::Eight, rotated: true },
    ];

    pub const ALL: [Self; 10] = {
        let [a, b, c, d, e, f, g, h] = Self::PLAIN;
        [a, b, c, d, e, f, g, h, Self::Array, Self::Based]
    };

    /// Its number in a chunk's tag.
    pub fn number(self) -> u8 {
        match self {
            Self::Stored => 0,
            Self::Bytes => 1,
            Self::Array => 6,
            Self::Based => 7,
            Self::Planes { width, rotated } => {
                1 + (width as u8).ilog2() as u8 + 8 * u8::from(rotated)
            }
        }
    }
}

/// The length of plane `plane` of `width`, in a chunk of `len` bytes.
pub fn plane_len(len: usize, width: usize, plane: usize) -> usize {
    (len + width - 1 - plane) / width
}
