//! `--block`: codes several symbols at a time. A codeword has at least one digit, which is too much
//! for a very likely symbol, but a block shares it among several.

use std::fmt;
use std::str::FromStr;

use num_integer::Integer;

use super::amount::Unit;
use super::symbol::Symbol;
use super::{LONGEST_SYMBOL, MOST_SYMBOLS, Split, Weights};

/// How many symbols make a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockLen(u32);

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum BlockError {
    #[error(
        "{symbols} symbols make more than {MOST_SYMBOLS} blocks of {len}, the most that explain takes; --block {most} is the longest that fits"
    )]
    TooMany { symbols: usize, len: BlockLen, most: u32 },
    #[error(
        "the probabilities of blocks of {len} are too fine to be kept exactly; --block {most} is the longest that fits"
    )]
    TooFine { len: BlockLen, most: u32 },
    #[error("a block is longer than {LONGEST_SYMBOL} bytes, the most that explain takes")]
    TooLong,
    #[error("two blocks would have the name {0}; rename the symbols")]
    SameName(Symbol),
}

impl BlockLen {
    pub const ONE: Self = Self(1);
    const MOST: u32 = 64;

    pub fn get(self) -> usize {
        self.0 as usize
    }

    /// The weight of every block, if each symbol comes with its probability whatever came before.
    pub(super) fn extend(self, weights: &Weights, split: Split) -> Result<Weights, BlockError> {
        let (symbols, total) = (weights.units.len(), weights.units.values().sum::<u64>());
        let longest =
            |fits: &dyn Fn(u32) -> bool| (2..=self.0).take_while(|&n| fits(n)).last().unwrap_or(1);
        let most = longest(&|len| symbols.checked_pow(len).is_some_and(|it| it <= MOST_SYMBOLS));
        // Decimals stay decimals while they fit.
        let places = match weights.unit {
            Unit::Decimal(places) if total == weights.unit.in_one() => Some(places * self.0),
            _ => None,
        };
        let places = places.filter(|&places| places <= Unit::MOST_PLACES);
        let common = match places {
            Some(_) => 1,
            None => weights.units.values().fold(total, |common, units| common.gcd(units)).max(1),
        };
        let finest = longest(&|len| (total / common).checked_pow(len).is_some());
        if finest < most {
            return Err(BlockError::TooFine { len: self, most: finest });
        } else if most < self.0 {
            return Err(BlockError::TooMany { symbols, len: self, most });
        }
        let unit =
            places.map_or(Unit::Fraction((total / common).max(1).pow(self.0)), Unit::Decimal);

        let (mut blocks, all) = (Weights::new([], unit), Vec::from_iter(&weights.units));
        for number in 0..symbols.pow(self.0) {
            // Its digits in base `symbols` say which symbols it has.
            let (mut joiner, mut product) = (Joiner::new(self, split), 1);
            for place in (0..self.0).map(|place| symbols.pow(place)) {
                let (symbol, units) = all[number / place % symbols];
                joiner.add(symbol.bytes())?;
                product *= units / common;
            }
            let block = Symbol::of_bytes(joiner.take());
            if blocks.units.insert(block.clone(), product).is_some() {
                return Err(BlockError::SameName(block));
            }
        }
        Ok(blocks)
    }

    /// How many symbols a block has. The last of a text may have fewer than the others.
    pub(super) fn symbols_in(self, block: &Symbol, split: Split) -> usize {
        let bytes = block.bytes();
        self.get().min(match split {
            Split::Byte => bytes.len(),
            Split::Char => String::from_utf8_lossy(bytes).chars().count(),
            Split::Word => bytes.split(|&byte| byte == b' ').count(),
        })
    }
}

impl Default for BlockLen {
    fn default() -> Self {
        Self::ONE
    }
}

impl FromStr for BlockLen {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let len = text.parse().ok().filter(|len| (1..=Self::MOST).contains(len));
        len.map(Self).ok_or_else(|| format!("a block has 1 to {} symbols", Self::MOST))
    }
}

impl fmt::Display for BlockLen {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Puts symbols end to end, with spaces between words.
pub(super) struct Joiner {
    len: BlockLen,
    split: Split,
    block: Vec<u8>,
    count: usize,
}

impl Joiner {
    pub fn new(len: BlockLen, split: Split) -> Self {
        Self { len, split, block: Vec::new(), count: 0 }
    }

    /// Says whether the block is now full.
    pub fn add(&mut self, symbol: &[u8]) -> Result<bool, BlockError> {
        match self.count {
            0 => self.block.clear(),
            _ => self.block.extend((self.split == Split::Word).then_some(b' ')),
        }
        self.block.extend(symbol);
        self.count += 1;
        let is_full = self.count == self.len.get();
        if self.block.len() > LONGEST_SYMBOL { Err(BlockError::TooLong) } else { Ok(is_full) }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The block so far. The next symbol starts another.
    pub fn take(&mut self) -> &[u8] {
        self.count = 0;
        &self.block
    }
}
