//! A file compressor built on Huffman coding. This library is the codec of the `huff` command.
//!
//! ```
//! let text = b"happy hip hop ".repeat(100);
//! let options = huff::Options::default();
//!
//! let mut packed = Vec::new();
//! huff::compress(&text[..], &mut packed, &options)?;
//! assert!(packed.len() < text.len() / 2);
//!
//! let mut unpacked = Vec::new();
//! huff::decompress(&packed[..], &mut unpacked, &options)?;
//! assert_eq!(unpacked, text);
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! The source has four layers, each using only those before it: `huffman` (the textbook
//! algorithm), `block` with its `kernel`s, `stream`, and `cli` with `explain`. `buffer`, `field`
//! and `text` are small helpers that several layers share.

#![forbid(unsafe_code)]

mod array;
mod block;
mod buffer;
mod cli;
mod context;
mod error;
mod explain;
mod field;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod huffman;
mod kernel;
mod options;
#[cfg(test)]
#[path = "../tests/common/samples.rs"]
mod samples;
mod stream;
mod text;

use std::io::{self, Read, Write};

// For this package's own binary. It is no part of the library's interface.
#[doc(hidden)]
pub use cli::run;
pub use context::{Context, compress_to_vec, decompress_to_vec};
pub use error::{Error, ErrorKind};
pub use options::{Level, Options};
use stream::{Halt, Unseekable, WHOLE};

/// Compresses all of `input` to one stream in `output`.
///
/// # Errors
///
/// Those of `input` and `output`.
pub fn compress(
    mut input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> io::Result<()> {
    Ok(options.compressor().compress(&mut input, &mut output, &Halt::default())?)
}

/// Decompresses one or more joined streams. Each chunk is written once it has passed its checksum.
///
/// # Errors
///
/// Those of [`compress`], and [`io::ErrorKind::InvalidData`] for input that is damaged, truncated,
/// foreign or of a newer format, with an [`Error`] inside that tells which. `output` then holds the
/// chunks before the fault.
pub fn decompress(
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> io::Result<()> {
    let mut decompressor = options.decompressor();
    Ok(decompressor.decompress(&mut Unseekable(input), WHOLE, &mut output, &Halt::default())?)
}
