//! What can be wrong with an exercise, and where.

use std::fmt;

use super::limits::{LARGEST_TABLE, LONGEST_CODEWORD, MOST_CELLS, MOST_DIGITS};
use crate::explain::radix::Radix;
use crate::explain::symbol::Symbol;
use crate::explain::{LONGEST_SYMBOL, MOST_SYMBOLS};
use crate::text::Escaped;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}{fault}")]
pub struct ReadError {
    place: Place,
    fault: Fault,
}

impl From<Fault> for ReadError {
    fn from(fault: Fault) -> Self {
        Self { place: Place::Whole, fault }
    }
}

/// Pairs and lines count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    Whole,
    Pair(usize, Quote),
    Line(usize),
}

impl Place {
    pub fn error(&self, fault: Fault) -> ReadError {
        ReadError { place: self.clone(), fault }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Whole => Ok(()),
            Self::Pair(number, text) => write!(f, "pair {number}, {text}: "),
            Self::Line(number) => write!(f, "line {number}: "),
        }
    }
}

/// The user's text in a message: escaped, and cut short if it is long.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quote(String);

impl Quote {
    const LONGEST: usize = 60;

    pub fn new(text: &str) -> Self {
        let end = text.floor_char_boundary(Self::LONGEST);
        let more = if end < text.len() { "..." } else { "" };
        Self(format!("{}{more}", Escaped::name(&text[..end])))
    }
}

impl fmt::Display for Quote {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "'{}'", self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("there are no symbols; write pairs such as a=1,b=0")]
    Empty,
    #[error("write a symbol, = and a value; put quotes round a symbol with a space or a comma")]
    Malformed,
    #[error("this is not UTF-8; write other bytes in hexadecimal, such as 0xe9")]
    ListNotText,
    #[error("the symbol {0} is repeated")]
    Repeated(Symbol),
    #[error("a symbol has at most {LONGEST_SYMBOL} bytes")]
    LongName,
    #[error("there are more than {MOST_SYMBOLS} symbols, the most that explain takes")]
    TooMany,
    #[error("a weight cannot be negative")]
    Negative,
    #[error("{0} is not a weight such as 12, 0.45, 1/3 or 25%")]
    NotANumber(Quote),
    #[error("a fraction cannot have 0 below the line")]
    ZeroDenominator,
    #[error("the weights overflow 64 bits; use smaller ones or fewer decimals")]
    Overflow,
    #[error("{text} could be {whole} or the decimal {decimal}; write {whole} or {decimal}0")]
    TwoNumbers { text: Quote, whole: String, decimal: String },
    #[error("this could be the weights {0} or {1}; write the one that you mean")]
    TwoLists(Quote, Quote),
    #[error("beside percentages, this could be {0}% or {0} times 100%; write % on all or on none")]
    SomePercent(String),
    #[error("a codeword has 1 to {LONGEST_CODEWORD} {}s, and a code at most {MOST_DIGITS}", .0.noun())]
    CodewordLength(Radix),
    #[error("character {number} is {found}, but {}", .radix.rule())]
    NotADigit { number: usize, found: Symbol, radix: Radix },

    #[error("a table has at most {} MiB and {MOST_CELLS} cells", LARGEST_TABLE >> 20)]
    LargeTable,
    #[error("this is not UTF-8 or UTF-16 text; save the table as CSV in UTF-8")]
    TableNotText,
    #[error("this is a workbook or an archive; save the table as CSV in UTF-8")]
    Workbook,
    #[error("there are no weights in it; a table has rows such as a,4")]
    NoWeights,
    #[error("a quote is not closed; as a symbol, write it 0x22")]
    OpenQuote,
    #[error("there is a weight but no symbol; write a space as space")]
    NoSymbol,
    #[error("{0} could be a title or a symbol and its weight; add the header 'symbol weight'")]
    TitleOrEntry(Quote),
    #[error("{0} has no weight")]
    NoWeight(Quote),
    #[error(
        "there are {found} cells in place of {expected}; put double quotes round a cell that holds the separator"
    )]
    Ragged { found: usize, expected: usize },
    #[error("the weights could be column {} or column {}; head one of them 'weight'", .0 + 1, .1 + 1)]
    TwoWeightColumns(usize, usize),
    #[error("the symbols could be column {} or column {}; head one of them 'symbol'", .0 + 1, .1 + 1)]
    TwoSymbolColumns(usize, usize),
}
