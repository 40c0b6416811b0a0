//! Exact decimal numbers. With floats, 0.1 + 0.2 would not tie with 0.3, and the tree would differ
//! from the one worked on paper.

use std::fmt;

use serde::{Serialize, Serializer};

/// `units` times `10^-decimals`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amount {
    pub units: u128,
    pub decimals: u32,
}

impl Amount {
    pub fn to_f64(self) -> f64 {
        self.units as f64 / 10u128.pow(self.decimals) as f64
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (one, places) = (10u128.pow(self.decimals), self.decimals as usize);
        match places {
            0 => write!(f, "{}", self.units),
            _ => write!(f, "{}.{:0places$}", self.units / one, self.units % one),
        }
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.decimals {
            0 => serializer.serialize_u128(self.units),
            _ => serializer.serialize_f64(self.to_f64()),
        }
    }
}
