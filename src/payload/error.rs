//! The reasons for which a payload is refused.

use crate::array::ArrayError;
use crate::base::BaseError;
use crate::block::BlockError;
use crate::lz77::Lz77Error;
use crate::table::TableError;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PayloadError {
    #[error(transparent)]
    Block(#[from] BlockError),
    #[error(transparent)]
    Array(ArrayError),
    #[error(transparent)]
    Lz77(#[from] Lz77Error),
    #[error(transparent)]
    Table(#[from] TableError),
    #[error("form {0} of a part is unknown")]
    UnknownForm(u8),
    #[error("a chunk's number of parts is not from 2 to 64")]
    PartCount,
    #[error("a part has form {0}, which only a whole chunk may have")]
    PartForm(u8),
    #[error("the lengths of a chunk's parts are malformed, or do not add up to its own")]
    PartLens,
    #[error("a chunk's preface is malformed or fails its check")]
    Preface,
}

/// Why a payload cannot be decoded.
#[derive(Debug)]
pub enum DecodeError {
    Damaged(PayloadError),
    Base(BaseError),
}

impl<E: Into<PayloadError>> From<E> for DecodeError {
    fn from(error: E) -> Self {
        Self::Damaged(error.into())
    }
}

/// A block's fault is the same whichever layer met it.
impl From<ArrayError> for PayloadError {
    fn from(error: ArrayError) -> Self {
        if let ArrayError::Block(error) = error { Self::Block(error) } else { Self::Array(error) }
    }
}
