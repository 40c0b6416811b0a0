//! The reasons for which an array is refused.

use crate::block::BlockError;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ArrayError {
    #[error(transparent)]
    Block(#[from] BlockError),
    #[error("array step {0} is unknown")]
    UnknownStep(u8),
    #[error("an array's recipe is cut short or malformed")]
    Malformed,
    #[error("the payload ends in the bytes before or after an array's words")]
    Edge,
    #[error("an array's {what} is {value}, which is out of range")]
    OutOfRange { what: &'static str, value: u64 },
    #[error("an array has steps that do not go together")]
    Clash,
    #[error("an index lies past the end of its palette")]
    Index,
    #[error("an exception lies past the end of its array")]
    Exception,
}
