//! What the compressor found in a file, as both `huff explain` and `huff list -v` say it.

use std::fmt;

use serde::Serialize;

use crate::stream::Share;
use crate::text::percent;

/// The chunks of a file that were taken for the same thing.
#[derive(Clone, Debug, Serialize)]
pub struct Contents {
    /// For people to read. Its wording may change.
    description: String,
    chunks: u64,
    original_bytes: u64,
    compressed_bytes: u64,
}

impl Contents {
    pub fn of(Share { words, chunks, original, compressed, .. }: Share) -> Self {
        Self { description: words, chunks, original_bytes: original, compressed_bytes: compressed }
    }
}

impl fmt::Display for Contents {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { description, original_bytes: original, compressed_bytes: compressed, .. } = self;
        let ratio = percent(*compressed as f64, *original as f64);
        write!(f, "{description}: {original} -> {compressed} bytes ({ratio})")
    }
}
