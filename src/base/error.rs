//! Why a chunk cannot have its base. None of this is damage to the `.huf` file.

use std::io;

#[derive(Debug, thiserror::Error)]
pub enum BaseError {
    #[error("cannot read the base: {0}")]
    Read(#[from] io::Error),
    #[error(transparent)]
    Unfit(#[from] Unfit),
}

/// How what was given differs from the base that a chunk was compressed against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unfit {
    #[error("needs the base that it was compressed against, a file of {expected} bytes")]
    Missing { expected: u64 },
    #[error("wrong base: it was compressed against another file, of {expected} bytes")]
    Wrong { expected: u64 },
    #[error(
        "wrong base: it was compressed against a file of {expected} bytes, which is not among the {given} given"
    )]
    NotAmong { given: usize, expected: u64 },
    #[error("the base is too short: it has {found} bytes, and should have {expected}")]
    TooShort { found: u64, expected: u64 },
    #[error("the base has changed since it was used, somewhere in its bytes {start}..{end}")]
    Changed { start: u64, end: u64 },
}

impl Unfit {
    /// Whether other chunks may still find their bytes in this base.
    pub fn is_partial(self) -> bool {
        matches!(self, Self::TooShort { .. } | Self::Changed { .. })
    }
}
