//! Reads an exercise as people write it.
//!
//! A [`list`] or a [`mod@table`] gives entries, each a symbol and the text of its value. The
//! values are read together, since one [`number`] may show what a comma means in another. What
//! could mean two things is refused.

mod bare;
mod entry;
mod error;
mod limits;
mod list;
mod name;
mod number;
mod table;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use super::amount::Unit;
use super::radix::Radix;
use super::symbol::Symbol;
use super::{GivenCode, LONGEST_SYMBOL, MOST_SYMBOLS, Weights};
use crate::huffman::Codeword;
use entry::Entry;
use error::Fault;
pub use error::ReadError;
pub use limits::LARGEST_TABLE;
use limits::{LONGEST_CODEWORD, MOST_DIGITS};
use number::Points;

/// Reads lists such as `a=12,b=0.5`, as one.
pub fn weights(lists: &[&[u8]]) -> Result<Weights, ReadError> {
    weigh(&joined(lists, bare::weights)?, Points::Decimal)
}

/// Reads a file of symbols and their weights.
pub fn table(file: &[u8]) -> Result<Weights, ReadError> {
    let (entries, points) = table::entries(file)?;
    weigh(&entries, points)
}

/// Reads lists such as `a=0,b=10`, as one.
pub fn code(lists: &[&[u8]], radix: Radix) -> Result<GivenCode, ReadError> {
    let entries = joined(lists, |list| Ok(bare::items(list)))?;
    let (mut code, mut total) = (GivenCode::new(), 0);
    for (symbol, entry) in symbols(&entries)?.into_iter().zip(&entries) {
        let codeword =
            read_digits(&entry.value, radix, &[]).map_err(|fault| entry.place.error(fault))?;
        total += codeword.len();
        if !(1..=LONGEST_CODEWORD).contains(&codeword.len()) || total > MOST_DIGITS {
            return Err(entry.place.error(Fault::CodewordLength(radix)));
        }
        code.insert(symbol, codeword);
    }
    Ok(code)
}

/// Reads the digits to decode. Spaces, dots and commas may set their codewords apart.
pub fn digits(text: &[u8], radix: Radix) -> Result<Codeword, ReadError> {
    Ok(read_digits(&String::from_utf8_lossy(text), radix, &['.', ',', '·'])?)
}

fn read_digits(text: &str, radix: Radix, between: &[char]) -> Result<Codeword, Fault> {
    let digits = text.chars().zip(1..).filter(|(c, _)| !c.is_whitespace() && !between.contains(c));
    let digit = |(c, number): (char, usize)| {
        let fault = || Fault::NotADigit { number, found: Symbol::text(&c.to_string()), radix };
        radix.read(c).ok_or_else(fault)
    };
    digits.map(digit).collect()
}

fn joined(lists: &[&[u8]], bare: list::SplitBare) -> Result<Vec<Entry>, ReadError> {
    let mut entries = Vec::new();
    for list in lists {
        entries.extend(list::entries(list, bare)?);
    }
    Ok(entries)
}

/// Each entry's symbol. Bare values are named by position: a to z, or s1 and on if there are more.
fn symbols(entries: &[Entry]) -> Result<Vec<Symbol>, ReadError> {
    if entries.len() > MOST_SYMBOLS {
        return Err(Fault::TooMany.into());
    }
    let mut seen = HashSet::new();
    let symbol = |(i, entry): (usize, &Entry)| {
        let symbol = entry.symbol.clone().unwrap_or_else(|| match entries.len() {
            ..=26 => Symbol::byte(b'a' + i as u8),
            _ => Symbol::text(&format!("s{}", i + 1)),
        });
        if symbol.bytes().len() > LONGEST_SYMBOL {
            return Err(entry.place.error(Fault::LongName));
        }
        match seen.insert(symbol.clone()) {
            true => Ok(symbol),
            false => Err(entry.place.error(Fault::Repeated(symbol))),
        }
    };
    entries.iter().enumerate().map(symbol).collect()
}

/// Brings all the weights to one unit.
fn weigh(entries: &[Entry], points: Points) -> Result<Weights, ReadError> {
    let symbols = symbols(entries)?;
    let numbers = number::read_all(entries, points)?;
    let overflow = |i: usize| entries[i].place.error(Fault::Overflow);
    let (mut unit, mut total, mut weights) = (Unit::WHOLE, 0u64, Vec::new());
    for (i, number) in numbers.iter().enumerate() {
        unit = unit.common(number.unit).ok_or_else(|| overflow(i))?;
    }
    for (i, number) in numbers.iter().enumerate() {
        let units = number.units.checked_mul(unit.in_one() / number.unit.in_one());
        let units = units.ok_or_else(|| overflow(i))?;
        total = total.checked_add(units).ok_or_else(|| overflow(i))?;
        weights.push(units);
    }
    Ok(Weights::new(symbols.into_iter().zip(weights), unit))
}
