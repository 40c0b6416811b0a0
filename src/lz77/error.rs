//! The reasons for which commands are refused.

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Lz77Error {
    #[error("the lengths of the repeats' planes are cut short, malformed or over their limits")]
    Lens,
    #[error("kind {0} of literals is unknown")]
    UnknownLiterals(u8),
    #[error("a copy has a distance of 0")]
    ZeroDistance,
    #[error("a copy reaches back before the start of its chunk or window")]
    BeforeStart,
    #[error("literals or a copy run past the end of their chunk or part")]
    PastEnd,
    #[error("the plane of {0} runs out")]
    RunsOut(&'static str),
    #[error("the plane of {0} has bytes left over")]
    LeftOver(&'static str),
}
