//! Why a chunk cannot have its base. None of this is damage to the `.huf` file.

use std::io;

use super::chain::MOST_DEPTH;

#[derive(Debug, thiserror::Error)]
pub enum BaseError {
    #[error("cannot read the base: {0}")]
    Read(#[from] io::Error),
    #[error(transparent)]
    Unfit(#[from] Unfit),
}

/// Inside an [`io::Error`], it says that a compressed base fails its checks just there.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Damaged(pub String);

impl Damaged {
    pub fn is(error: &io::Error) -> bool {
        error.get_ref().is_some_and(|inner| inner.is::<Self>())
    }
}

/// How what was given differs from the base that a chunk was compressed against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unfit {
    #[error("needs the base that it was compressed against, a file of {expected} bytes")]
    Missing { expected: u64 },
    #[error("wrong base, or one too few: it needs another file, of {expected} bytes")]
    Wrong { expected: u64 },
    #[error(
        "wrong base, or one too few: it needs a file of {expected} bytes, which is not among the {given} given"
    )]
    NotAmong { given: usize, expected: u64 },
    /// This and the next look the same if the right base is lost and another version of it is given.
    #[error(
        "the base is too short: it has {found} bytes, and should have {expected}, so it was cut off or is another version of the file"
    )]
    TooShort { found: u64, expected: u64 },
    #[error(
        "the base has changed since it was used, somewhere in its bytes {start}..{end}, or is another version of the file"
    )]
    Changed { start: u64, end: u64 },
    /// `link` is the number of the base that needs it.
    #[error(
        "a link of the chain is missing: a base needs a base of its own, a file of {expected} bytes"
    )]
    MissingLink { link: usize, expected: u64 },
    /// Only lengths show that, since none of its links can be decoded.
    #[error(
        "the bases need each other in a circle, unless a link is missing that is just as long as another"
    )]
    Circle,
    #[error(
        "a link of the chain is missing, a file of {expected} bytes, or else the bases need each other in a circle"
    )]
    MissingLinkOrCircle { expected: u64 },
    #[error("the chain of bases is over {MOST_DEPTH} deep; decompress one from its middle first")]
    TooDeep,
}

impl Unfit {
    /// Whether the right base was given, so that other chunks may still find their bytes in it.
    pub fn is_partial(self) -> bool {
        matches!(self, Self::TooShort { .. } | Self::Changed { .. })
    }
}
