//! The reasons for which a payload is refused.

use crate::huffman::TreeError;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BlockError {
    #[error("block kind {0} is unknown")]
    UnknownKind(u8),
    #[error("a block's length is malformed")]
    MalformedLength,
    #[error("a block of {len} bytes does not fit the {room} that are left")]
    TooLong { len: u64, room: usize },
    #[error("a block runs past the end of its payload, or of the block around it")]
    CutShort,
    #[error("bytes follow the last block")]
    LeftOver,
    #[error(transparent)]
    Tree(#[from] TreeError),
    #[error("a block's bitmaps disagree with its size")]
    BitmapSize,
    #[error("a bitmap sends nothing to one of its children")]
    UnusedChild,
    #[error("a block has padding that is not zero")]
    Padding,
    #[error("coded bitmaps are nested more than one level deep")]
    Nesting,
}
