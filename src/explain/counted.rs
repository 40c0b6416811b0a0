//! What is known only when the weights were counted in a real input.

use serde::Serialize;

use super::Contents;
use crate::stream::Share;

/// JSON shows each field that is not skipped.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Counted {
    #[serde(skip)]
    pub len: u64,
    /// The bytes, if they are no more than [`Self::SHORT`].
    #[serde(skip)]
    pub short: Option<Vec<u8>>,
    /// What `huff compress` makes of them.
    pub compressed_bytes: u64,
    /// What it takes each part for. Empty unless it finds numbers or repeats.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub contents: Vec<Contents>,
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

    /// Adds what the compressor made of the whole input.
    pub fn compressed_to(self, compressed_bytes: u64, shares: Vec<Share>) -> Self {
        let has_order = shares.iter().any(|share| share.has_order);
        let contents = shares.into_iter().filter(|_| has_order).map(Contents::of).collect();
        Self { compressed_bytes, contents, ..self }
    }
}
