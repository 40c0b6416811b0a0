//! What the encoder is told to try.

use std::ops::Range;

use super::Form;
use crate::array::{Plan, Recipe};
use crate::block::Settings;
use crate::block::sample::Cost;
use crate::repeats::Hashing;

/// One way to turn bytes into planes.
#[derive(Clone, Debug)]
pub enum Way {
    Planes(Plan),
    Based(Recipe),
    /// By the quick finder if it is told how to hash, and else by the thorough one.
    Repeats(Option<Hashing>),
    Parts(Vec<Part>),
}

impl Way {
    pub fn form(&self) -> Form {
        match *self {
            Self::Planes(Plan::Bytes) => Form::Bytes,
            Self::Planes(Plan::Plain(plain)) => Form::Planes(plain),
            Self::Planes(Plan::Array(_)) => Form::Array,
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
