//! Where a cell lies in the text, and its length in the low bits.

#[derive(Clone, Copy, Default)]
pub struct Span(u32);

impl Span {
    /// A string of this length or more is looked up among the lines.
    pub const LONG: usize = (1 << 11) - 1;

    #[inline(always)]
    pub fn new(start: usize, len: usize) -> Self {
        Self((start * (Self::LONG + 1) + len.min(Self::LONG)) as u32)
    }

    #[inline(always)]
    pub fn get(self) -> (usize, usize) {
        (self.0 as usize / (Self::LONG + 1), self.0 as usize % (Self::LONG + 1))
    }
}
