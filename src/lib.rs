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
//! | To | Compress | Decompress |
//! |---|---|---|
//! | copy a reader to a writer | [`compress`] | [`decompress`] |
//! | wrap a writer or a reader, or seek | [`Encoder`] | [`Decoder`] |
//! | work in memory | [`compress_to_vec`] | [`decompress_to_vec`] |
//! | do that many times | [`Context::compress`] | [`Context::decompress`] |
//!
//! All take [`Options`], and write the same bytes as the command. With one [`Base`] or several,
//! they store a file as its difference from others. [`Error`] says why input was refused.
//!
//! The default feature `cli` is the command. Without it, the library needs few other crates.

#![forbid(unsafe_code)]
// Each layer has parts that only the command calls. The default build finds what is truly unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// The kernels take the bytes of a vector for wider numbers, in the CPU's own order.
#[cfg(target_endian = "big")]
compile_error!(
    "huff needs a little-endian CPU: on this one it would write files that cannot be read"
);

mod array;
mod base;
mod block;
mod buffer;
#[cfg(feature = "cli")]
mod cli;
mod context;
mod cost;
mod decoder;
mod encoder;
mod error;
#[cfg(feature = "cli")]
mod explain;
mod field;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod huffman;
mod kernel;
mod lz77;
mod memory;
mod options;
mod payload;
#[cfg(test)]
#[path = "../tests/common/samples.rs"]
mod samples;
mod stream;
mod table;
#[cfg(feature = "cli")]
mod text;
mod window;

use std::io::{self, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use base::Base;
// For this package's own binary. It is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run;
pub use context::{Context, compress_to_vec, decompress_to_vec};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use error::{Error, ErrorKind};
pub use options::{Level, Options};
use stream::{Halt, Unseekable, WHOLE};

/// Compresses all of `input` to one stream in `output`.
///
/// # Errors
///
/// Those of `input`, `output` and the base.
pub fn compress(
    mut input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> io::Result<()> {
    options.compressor().compress(&mut input, &mut output, &Halt::default())?;
    Ok(())
}

/// Decompresses one or more joined streams. Each chunk is written once it has passed its checksum.
///
/// # Errors
///
/// Those of [`compress`], and [`io::ErrorKind::InvalidData`] for input that is damaged, truncated,
/// foreign, of a newer format or without its base, with an [`Error`] inside that tells which.
/// `output` then holds the chunks before the fault.
pub fn decompress(
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> io::Result<()> {
    let mut decompressor = options.decompressor();
    Ok(decompressor.decompress(&mut Unseekable(input), WHOLE, &mut output, &Halt::default())?)
}

/// A caller's reader or writer may have panicked while it was held. That is passed on elsewhere.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs the examples in the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
