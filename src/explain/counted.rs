//! What is known only when the weights were counted in a real input.

use serde::Serialize;

/// JSON shows each field that is not skipped, and text shows [`Self::lines`].
#[derive(Clone, Debug, Default, Serialize)]
pub struct Counted {
    #[serde(skip)]
    pub len: u64,
    /// The bytes, if they are no more than [`Self::SHORT`].
    #[serde(skip)]
    pub short: Option<Vec<u8>>,
    /// What `huff compress` makes of them.
    pub compressed_bytes: u64,
}

impl Counted {
    /// An input of up to this many bytes is shown encoded.
    pub const SHORT: usize = 256;

    /// Takes in the next piece of the input.
    pub fn add(&mut self, piece: &[u8]) {
        self.len += piece.len() as u64;
        if self.len <= Self::SHORT as u64 {
            self.short.get_or_insert_default().extend(piece);
        } else {
            self.short = None;
        }
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let (size, len) = (self.compressed_bytes, self.len);
        vec![format!(
            "huff compress writes {size} bytes for these {len}, with headers and checksums."
        )]
    }
}
