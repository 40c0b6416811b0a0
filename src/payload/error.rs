//! The reasons for which a payload is refused.

use crate::array::ArrayError;
use crate::block::BlockError;
use crate::repeats::RepeatsError;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PayloadError {
    #[error(transparent)]
    Block(#[from] BlockError),
    #[error(transparent)]
    Array(ArrayError),
    #[error(transparent)]
    Repeats(#[from] RepeatsError),
    #[error("form {0} of a part is unknown")]
    UnknownForm(u8),
    #[error("a chunk's number of parts is not from 2 to 64")]
    PartCount,
    #[error("a part has form {0}, which only a whole chunk may have")]
    PartForm(u8),
    #[error("the lengths of a chunk's parts are malformed, or do not add up to its own")]
    PartLens,
}

/// A block's fault is the same whichever layer met it.
impl From<ArrayError> for PayloadError {
    fn from(error: ArrayError) -> Self {
        if let ArrayError::Block(error) = error { Self::Block(error) } else { Self::Array(error) }
    }
}
