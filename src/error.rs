//! Why input cannot be decompressed, in the few kinds that a program can act on.

use std::io;

use crate::base::BaseError;
use crate::stream::{self, Refusal};

/// Input that cannot be decompressed. Its message names the cause, and the offset where there is one.
///
/// Calls that do I/O give it inside an [`io::Error`] of the kind [`io::ErrorKind::InvalidData`].
/// The errors of your own reader, writer or base pass through as they are.
///
/// ```
/// let gzip = b"\x1f\x8b\x08\0\0";
/// let failure = huff::decompress(&gzip[..], std::io::sink(), &Default::default()).unwrap_err();
///
/// let error: huff::Error = failure.downcast()?;
/// assert_eq!(error.kind(), huff::ErrorKind::Foreign);
/// assert_eq!(error.to_string(), "not a huff file: this is gzip data; open it with gzip -d");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input ends inside a stream.
    Truncated,
    /// The input fails a check, or has other bytes after its last stream.
    Damaged,
    /// The input is empty, or does not start as a `.huf` file does.
    Foreign,
    /// The input uses a part of the format that this release lacks, or damage makes it look so.
    Newer,
    /// The original is longer than the limit, or than the memory that can be had. Or its window is
    /// longer than [`Options::long`](crate::Options::long) allows.
    TooLarge,
    /// The input needs a base, and that is missing, another file, too short or changed.
    WrongBase,
}

impl Error {
    /// What is wrong, for a program to match on. Messages may change between releases.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn too_large(len: u64, bound: impl std::fmt::Display) -> Self {
        let message = format!("too large: the original has {len} bytes, which is over {bound}");
        Self { kind: ErrorKind::TooLarge, message }
    }

    /// For a failure that is the input's own, and not one of reading or writing.
    pub(crate) fn of_input(error: &stream::Error) -> Self {
        let kind = match error {
            stream::Error::Refused(Refusal::Truncated { .. }) => ErrorKind::Truncated,
            stream::Error::Refused(Refusal::Unknown { .. }) => ErrorKind::Newer,
            stream::Error::Refused(
                Refusal::Empty | Refusal::NoMagic | Refusal::MagicDamaged | Refusal::Foreign { .. },
            ) => ErrorKind::Foreign,
            stream::Error::Base(_) => ErrorKind::WrongBase,
            stream::Error::WindowTooLong(_) => ErrorKind::TooLarge,
            _ => ErrorKind::Damaged,
        };
        Self { kind, message: error.to_string() }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}

impl From<stream::Error> for io::Error {
    fn from(error: stream::Error) -> Self {
        match error {
            stream::Error::Read(error)
            | stream::Error::Write(error)
            | stream::Error::Base(BaseError::Read(error)) => error,
            other => Error::of_input(&other).into(),
        }
    }
}
