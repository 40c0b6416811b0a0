//! The recipes that take no step but the split into planes, and so have forms of their own.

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

/// The length of plane `plane` of `count`, to which `len` bytes are dealt in turn.
pub fn plane_len(len: usize, count: usize, plane: usize) -> usize {
    (len + count - 1 - plane) / count
}
