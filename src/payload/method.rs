//! What the user chose. None of this is part of the format.

/// How hard the encoder looks for a smaller coding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Effort {
    Fast,
    #[default]
    Default,
    Best,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Method {
    pub effort: Effort,
    /// Whether the bytes go to the block coder as they come, with no other step.
    pub huffman_only: bool,
}

impl From<Effort> for Method {
    fn from(effort: Effort) -> Self {
        Self { effort, huffman_only: false }
    }
}
