//! What can go wrong with a stream. Each reads as the end of a sentence that starts with a name.

use std::io;

use crate::array::ArrayError;
use crate::base::BaseError;
use crate::block::BlockError;
use crate::lz77::Lz77Error;
use crate::payload::PayloadError;
use crate::table::TableError;
use crate::window::Window;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read: {0}")]
    Read(io::Error),
    #[error("cannot write: {0}")]
    Write(io::Error),
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error(transparent)]
    Base(#[from] BaseError),
    #[error("the range starts at byte {start}, but the original has only {len} bytes")]
    RangePastEnd { start: u64, len: u64 },
    #[error(
        "its window takes {} MiB of memory for each thread; give --long={} to allow that",
        .0.len() >> 20, .0.log()
    )]
    WindowTooLong(Window),
}

impl Error {
    /// Whether this fault in a record leaves the chunk before it in doubt. Only the record after a
    /// chunk can show that the chunk came from another file.
    pub fn casts_doubt_back(&self) -> bool {
        use {Damage::EndChain, Damage::Link, Refusal::Damaged};
        matches!(self, Self::Read(_) | Self::Refused(Damaged { damage: Link | EndChain, .. }))
    }
}

/// Why the input is not a sound huff file. Offsets count compressed bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("not a huff file: it is empty")]
    Empty,
    #[error("not a huff file: there is no magic number at offset 0")]
    NoMagic,
    #[error("not a huff file, or damaged at offset 0: the magic number is one byte off")]
    MagicDamaged,
    #[error("not a huff file: this is {name} data; open it with {tool}")]
    Foreign { name: &'static str, tool: &'static str },
    #[error("needs a newer huff, or is damaged: {what} {value} at offset {offset} is unknown")]
    Unknown { offset: u64, what: &'static str, value: u8 },
    #[error("truncated: it ends at offset {offset}, before its end mark")]
    Truncated { offset: u64 },
    #[error("trailing bytes at offset {offset} are not huff data")]
    Trailing { offset: u64 },
    #[error("damaged at offset {offset}: {damage}")]
    Damaged { offset: u64, damage: Damage },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Damage {
    #[error("a chunk or an end mark should start here")]
    NoMarker,
    #[error("a header has a number that is malformed or over its limit")]
    Field,
    #[error("a chunk's header fails its check")]
    HeaderCheck,
    #[error("a stream's header fails its check")]
    StartCheck,
    #[error("chunk {found} stands where chunk {expected} should")]
    OutOfOrder { found: u64, expected: u64 },
    #[error("this chunk does not belong with those before it")]
    Link,
    #[error("a chunk follows a short chunk, which must be the last")]
    AfterLast,
    #[error("a new stream starts before the last one has ended")]
    NoEndMark,
    #[error("a chunk's list of hidden markers is malformed")]
    Escape,
    #[error(transparent)]
    Payload(PayloadError),
    #[error("a chunk fails its checksum")]
    Checksum,
    #[error("the end mark gives a length of {stated}, but the chunks hold {found}")]
    Total { stated: u64, found: u64 },
    #[error("the end mark's chain does not match the chunks' checksums")]
    EndChain,
}

impl Damage {
    /// This damage, in the record that starts at `offset`.
    pub fn at(self, offset: u64) -> Refusal {
        match self {
            Self::Payload(PayloadError::Array(ArrayError::UnknownStep(value))) => {
                Refusal::Unknown { offset, what: "array step", value }
            }
            Self::Payload(PayloadError::Block(BlockError::UnknownKind(value))) => {
                Refusal::Unknown { offset, what: "block kind", value }
            }
            Self::Payload(PayloadError::UnknownForm(value)) => {
                Refusal::Unknown { offset, what: "form of a part", value }
            }
            Self::Payload(PayloadError::Lz77(Lz77Error::UnknownLiterals(value))) => {
                Refusal::Unknown { offset, what: "kind of literals", value }
            }
            Self::Payload(PayloadError::Table(TableError::UnknownFlags(value))) => {
                Refusal::Unknown { offset, what: "set of column flags", value }
            }
            damage => Refusal::Damaged { offset, damage },
        }
    }
}

impl Refusal {
    /// Whether the input is no huff file at all.
    pub fn is_foreign(&self) -> bool {
        matches!(self, Self::Empty | Self::NoMagic | Self::Foreign { .. })
    }
}
