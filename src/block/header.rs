//! A block's header, which says what kind it is, how many bytes it stands for, and where it ends.

use super::BlockError;
use super::unread::Unread;
use crate::field::{FieldWriter, read_size, read_varint};

const KIND_BITS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Stored = 0,
    /// One byte, repeated.
    Run = 1,
    Huffman = 2,
    /// A Huffman block in which some nodes' bits are coded as blocks of their own.
    Nested = 3,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Stored, Self::Run, Self::Huffman, Self::Nested];

    /// Writes a header up to its size field, which only the Huffman kinds have.
    pub fn write(self, len: usize, out: &mut FieldWriter) {
        out.varint((len as u64 - 1) << KIND_BITS | self as u64);
    }
}

/// A block whose header has been checked.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub kind: Kind,
    /// How many bytes it decodes to.
    pub len: usize,
    pub body: Unread<'a>,
}

impl<'a> Block<'a> {
    /// Takes the next block, which may stand for `room` bytes at most.
    pub fn read(input: &mut Unread<'a>, room: usize) -> Result<Self, BlockError> {
        let header = read_varint(|| input.byte())?.ok_or(BlockError::MalformedLength)?;
        let (kind, len) = (header as u8 % (1 << KIND_BITS), (header >> KIND_BITS) + 1);
        let kind = *Kind::ALL.get(usize::from(kind)).ok_or(BlockError::UnknownKind(kind))?;
        if len > room as u64 {
            return Err(BlockError::TooLong { len, room });
        }
        let len = len as usize;
        let size = match kind {
            Kind::Stored => len,
            Kind::Run => 1,
            Kind::Huffman | Kind::Nested => read_size(len, || input.byte())?,
        };
        Ok(Self { kind, len, body: input.take(size).ok_or(BlockError::CutShort)? })
    }
}

/// Passes the blocks of a plane of `len` bytes, and gives their kinds.
pub fn block_kinds(input: &mut Unread, mut len: usize) -> Result<Vec<Kind>, BlockError> {
    let mut kinds = Vec::new();
    while len > 0 {
        let block = Block::read(input, len)?;
        kinds.push(block.kind);
        len -= block.len;
    }
    Ok(kinds)
}
