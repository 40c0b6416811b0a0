//! How many digits a code has, and how they are written: 0 to 9, then a to z.

use std::str::FromStr;

/// From 2 to 36.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Radix(u8);

impl Radix {
    pub const BINARY: Self = Self(2);
    const MOST: u8 = 36;

    pub fn get(self) -> usize {
        self.0.into()
    }

    /// The word for one of its digits.
    pub fn noun(self) -> &'static str {
        if self == Self::BINARY { "bit" } else { "digit" }
    }

    pub fn read(self, c: char) -> Option<u8> {
        c.to_digit(self.0.into()).map(|digit| digit as u8)
    }

    /// Says which digits there are.
    pub fn rule(self) -> String {
        match self {
            Self::BINARY => "bits are 0 or 1".to_owned(),
            Self(radix) => format!("the digits are 0 to {}", digits(&[radix - 1])),
        }
    }

    /// The length of the shortest fixed-length code for this many symbols.
    pub fn fixed_length(self, symbols: usize) -> usize {
        symbols.saturating_sub(1).checked_ilog(self.get()).map_or(1, |log| log as usize + 1)
    }
}

impl Default for Radix {
    fn default() -> Self {
        Self::BINARY
    }
}

impl FromStr for Radix {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let radix = text.parse().ok().filter(|radix| (2..=Self::MOST).contains(radix));
        radix.map(Self).ok_or_else(|| format!("a code has 2 to {} digits", Self::MOST))
    }
}

pub fn digits(codeword: &[u8]) -> String {
    codeword
        .iter()
        .filter_map(|&digit| char::from_digit(digit.into(), Radix::MOST.into()))
        .collect()
}
