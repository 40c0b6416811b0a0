//! The reasons for which a table is refused.

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TableError {
    #[error("column flags {0} are unknown")]
    UnknownFlags(u8),
    #[error("a table's {0} is missing, malformed or out of range")]
    Field(&'static str),
    #[error("a table's text does not have the lines that its columns take")]
    Lines,
    #[error("a cell's code stands for no entry of its column")]
    Code,
    #[error("a column has more or fewer numbers than cells that take one")]
    Numbers,
    #[error("a number in a table has over 16 digits")]
    Digits,
    #[error("a pattern is too long, or does not start with its shift")]
    Pattern,
    #[error("the lengths of a table's cells do not add up to the chunk's")]
    Len,
}
