//! Exact numbers. With floats, 0.1 + 0.2 would not tie with 0.3, nor two sixths with a third, and
//! the tree would differ from the one worked on paper.

use std::fmt;

use num_integer::Integer;
use serde::{Serialize, Serializer};

/// The part of 1 that an amount counts, and how such amounts are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// The last of this many decimal places, which are at most [`Unit::MOST_PLACES`].
    Decimal(u32),
    /// One over this.
    Fraction(u64),
}

impl Unit {
    pub const WHOLE: Self = Self::Decimal(0);
    /// With more, 1 would not fit 64 bits.
    pub const MOST_PLACES: u32 = u64::MAX.ilog10();

    /// How many make 1.
    pub fn in_one(self) -> u64 {
        match self {
            Self::Decimal(places) => 10u64.pow(places),
            Self::Fraction(denominator) => denominator,
        }
    }

    /// The largest unit that measures both, unless that is too fine for 64 bits.
    pub fn common(self, other: Self) -> Option<Self> {
        if let (Self::Decimal(a), Self::Decimal(b)) = (self, other) {
            return Some(Self::Decimal(a.max(b)));
        }
        let (a, b) = (self.in_one(), other.in_one());
        (a / a.gcd(&b)).checked_mul(b).map(Self::Fraction)
    }

    pub fn times(self, units: impl Into<u128>) -> Amount {
        Amount { units: units.into(), unit: self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amount {
    pub units: u128,
    pub unit: Unit,
}

impl Amount {
    pub fn to_f64(self) -> f64 {
        self.units as f64 / self.unit.in_one() as f64
    }

    pub fn is_whole(self) -> bool {
        self.units.is_multiple_of(self.unit.in_one().into())
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (units, one) = (self.units, u128::from(self.unit.in_one()));
        match self.unit {
            Unit::Decimal(places @ 1..) => {
                write!(f, "{}.{:02$}", units / one, units % one, places as usize)
            }
            _ if self.is_whole() => write!(f, "{}", units / one),
            _ => write!(f, "{}/{}", units / units.gcd(&one), one / units.gcd(&one)),
        }
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.unit {
            Unit::WHOLE => serializer.serialize_u128(self.units),
            _ => serializer.serialize_f64(self.to_f64()),
        }
    }
}
