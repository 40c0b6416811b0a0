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
mod explain;
mod field;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod huffman;
mod kernel;
#[cfg(test)]
#[path = "../tests/common/samples.rs"]
mod samples;
mod stream;
mod text;

use std::io::{self, Read, Write};

use block::Effort;
use kernel::Kernel;
use stream::{Compressor, Decompressor, Halt, Threads, Unseekable, WHOLE};

// For this package's own binary and benchmark. They are no part of the library's interface.
#[doc(hidden)]
pub use {cli::run, stream::InMemory};

/// How to compress or decompress. The default is what the command does without flags.
#[derive(Clone, Debug, Default)]
pub struct Options {
    threads: Threads,
    effort: Effort,
}

impl Options {
    /// Uses this many threads. The default, 0, is one for each core, up to where more stop helping.
    /// The output does not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Threads(threads), ..self }
    }

    /// Searches harder for a small output, which is then never larger than the default's.
    #[must_use]
    pub fn best(self, best: bool) -> Self {
        Self { effort: Effort::best_if(best), ..self }
    }
}

/// Compresses all of `input` to one stream in `output`.
///
/// # Errors
///
/// Those of `input` and `output`, and one if `HUFF_KERNEL` names a kernel that cannot be had.
pub fn compress(
    mut input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> io::Result<()> {
    let mut compressor = Compressor::new(kernel()?, options.threads, options.effort);
    Ok(compressor.compress(&mut input, &mut output, &Halt::default())?)
}

/// Decompresses one or more joined streams. Each chunk is written once it has passed its checksum.
///
/// # Errors
///
/// Those of [`compress`], and [`io::ErrorKind::InvalidData`] for input that is damaged, truncated,
/// foreign or of a newer format. `output` then holds the chunks before the fault.
pub fn decompress(
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> io::Result<()> {
    let mut decompressor = Decompressor::new(kernel()?, options.threads);
    Ok(decompressor.decompress(&mut Unseekable(input), WHOLE, &mut output, &Halt::default())?)
}

fn kernel() -> io::Result<Kernel> {
    Kernel::from_env().map_err(io::Error::other)
}
