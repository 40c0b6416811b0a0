//! How much each symbol weighs, and whether the weights are counts or probabilities.

use std::collections::BTreeMap;

use super::amount::{Amount, Unit};
use super::symbol::Symbol;
use crate::huffman::SYMBOLS;

/// The symbols that weigh more than 0. The total fits a `u64`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights {
    pub(super) units: BTreeMap<Symbol, u64>,
    pub(super) unit: Unit,
}

/// What a set of weights seems to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Counts,
    Probabilities,
    /// None is above 1, but they add up to this.
    FaultyProbabilities(Amount),
    Other,
}

impl Weights {
    pub fn of_bytes(counts: &[u64; SYMBOLS]) -> Self {
        Self::new((0..=u8::MAX).map(Symbol::byte).zip(*counts), Unit::WHOLE)
    }

    pub(super) fn new(units: impl IntoIterator<Item = (Symbol, u64)>, unit: Unit) -> Self {
        Self { units: units.into_iter().filter(|&(_, units)| units > 0).collect(), unit }
    }

    /// How many symbols it has.
    pub fn len(&self) -> usize {
        self.units.len()
    }

    pub(super) fn kind(&self) -> Measure {
        let (total, one) = (self.units.values().sum::<u64>(), self.unit.in_one());
        if self.units.values().all(|&units| self.unit.times(units).is_whole()) {
            Measure::Counts
        } else if total == one {
            Measure::Probabilities
        } else if self.units.values().all(|&units| units <= one) {
            Measure::FaultyProbabilities(self.unit.times(total))
        } else {
            Measure::Other
        }
    }
}

impl Measure {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Counts => "count",
            Self::Probabilities => "probability",
            Self::FaultyProbabilities(_) | Self::Other => "weight",
        }
    }
}
