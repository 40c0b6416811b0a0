//! The ways in which this layer makes planes.

use super::Recipe;

/// The length of the words in a plain form, and so its number of planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    Two = 2,
    Four = 4,
    Eight = 8,
}

impl Width {
    pub const ALL: [Self; 3] = [Self::Two, Self::Four, Self::Eight];
}

/// A plane for each byte of a word, and no other step but perhaps a rotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Plain {
    pub width: Width,
    pub rotated: bool,
}

impl Plain {
    pub fn plane_lens(self, len: usize) -> impl Iterator<Item = usize> {
        (0..self.width as usize).map(move |i| plane_len(len, self.width as usize, i))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    /// One plane of the bytes as they come.
    Bytes,
    Plain(Plain),
    Array(Recipe),
}

impl Plan {
    pub fn recipe(&self) -> Option<Recipe> {
        if let Self::Array(recipe) = *self { Some(recipe) } else { None }
    }

    /// The bytes in a word.
    pub fn width(&self) -> usize {
        match self {
            Self::Bytes => 1,
            Self::Plain(plain) => plain.width as usize,
            Self::Array(recipe) => recipe.words.width,
        }
    }
}

impl From<Recipe> for Plan {
    fn from(recipe: Recipe) -> Self {
        Self::Array(recipe)
    }
}

/// The length of plane `plane` of `count`, to which `len` bytes are dealt in turn.
pub fn plane_len(len: usize, count: usize, plane: usize) -> usize {
    (len + count - 1 - plane) / count
}
