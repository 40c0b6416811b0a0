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
}

/// A block's fault is the same whichever layer met it.
impl From<ArrayError> for PayloadError {
    fn from(error: ArrayError) -> Self {
        if let ArrayError::Block(error) = error { Self::Block(error) } else { Self::Array(error) }
    }
}
