//! What the encoder is told to try.

use std::ops::Range;

use super::Form;
use crate::array::{Plan, Recipe};
use crate::block::Settings;
use crate::block::sample::Cost;
use crate::repeats::Hashing;

/// What bases offer a chunk. The default is nothing.
#[derive(Clone, Copy, Default)]
pub struct Against<'a> {
    /// Its bytes are one for each of the chunk's, and zeros where no base has one.
    pub near: Option<Offer<'a>>,
    /// Its bytes are those of the chunk that are no copies.
    pub exact: Option<Offer<'a>>,
}

#[derive(Clone, Copy)]
pub struct Offer<'a> {
    pub bytes: &'a [u8],
    /// What opens a payload that takes it.
    pub prefaces: &'a [u8],
    /// Whether those name several bases.
    pub several: bool,
}

impl Against<'_> {
    /// How much larger the room for a payload must be.
    pub fn room(&self) -> usize {
        [self.near, self.exact].iter().flatten().map(|it| it.prefaces.len() + 1).max().unwrap_or(0)
    }
}

/// One way to turn bytes into planes.
#[derive(Clone, Debug)]
pub enum Way {
    Planes(Plan),
    Based(Recipe),
    /// Exact copies from bases, with the trials for the other bytes.
    Copies(Vec<Trial>),
    /// By the quick finder if it is told how to hash, and else by the thorough one.
    Repeats(Option<Hashing>),
    Parts(Vec<Part>),
}

impl Way {
    pub fn form(&self, against: Against) -> Form {
        match *self {
            Self::Planes(Plan::Bytes) => Form::Bytes,
            Self::Planes(Plan::Plain(plain)) => Form::Planes(plain),
            Self::Planes(Plan::Array(_)) => Form::Array,
            Self::Copies(_) => Form::Copies,
            Self::Based(_) if against.near.is_some_and(|near| near.several) => Form::SeveralBases,
            Self::Based(_) => Form::Based,
            Self::Repeats(_) => Form::Repeats,
            Self::Parts(_) => Form::Parts,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Trial {
    pub way: Way,
    pub settings: &'static Settings,
    /// What it is likely to cost.
    pub cost: Cost,
    /// It will hardly cost less than this, so a payload that does makes it needless.
    pub floor: Cost,
}

/// A stretch of a chunk, and its trials in their order.
#[derive(Clone, Debug)]
pub struct Part {
    pub range: Range<usize>,
    pub trials: Vec<Trial>,
}
