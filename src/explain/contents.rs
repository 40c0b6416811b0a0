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
    /// How many of the original bytes are copies of earlier ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    repeated_bytes: Option<u64>,
}

impl Contents {
    pub fn of(Share { mut words, chunks, original, copied, compressed, .. }: Share) -> Self {
        if copied > 0 {
            words += &format!(", which cover {}", percent(copied as f64, original as f64));
        }
        Self {
            description: words,
            chunks,
            original_bytes: original,
            compressed_bytes: compressed,
            repeated_bytes: (copied > 0).then_some(copied),
        }
    }

    pub fn has_repeats(&self) -> bool {
        self.repeated_bytes.is_some()
    }
}

impl fmt::Display for Contents {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { description, original_bytes: original, compressed_bytes: compressed, .. } = self;
        let ratio = percent(*compressed as f64, *original as f64);
        write!(f, "{description}: {original} -> {compressed} bytes ({ratio})")
    }
}
