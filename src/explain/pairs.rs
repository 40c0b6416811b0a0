//! Reads the values of `--freq`, `--code` and `--decode`.

use super::Weights;
use super::symbol::Symbol;
use crate::huffman::{Codebook, Codeword, SYMBOLS};
use crate::text::Escaped;

/// No full tree of bytes is deeper.
const LONGEST_CODEWORD: usize = SYMBOLS - 1;
/// With more, a weight of 1 would not fit 64 bits.
const MOST_DECIMALS: usize = 19;

/// A fault, and the pair that has it.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("pair {number}, '{}': {fault}", Escaped(.text))]
pub struct PairError {
    number: usize,
    text: Vec<u8>,
    fault: Fault,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("write a symbol, = and a value; a comma as a symbol is 0x2c")]
    Malformed,
    #[error("a symbol is one byte: an ASCII character, or hexadecimal such as 0x20 for a space")]
    NotAByte,
    #[error("the symbol {0} is repeated")]
    Repeated(Symbol),
    #[error("a weight cannot be negative")]
    Negative,
    #[error("a weight is a number such as 12 or 0.45")]
    NotANumber,
    #[error("the weights overflow 64 bits; use smaller ones or fewer decimals")]
    Overflow,
    #[error("a codeword has 1 to {LONGEST_CODEWORD} bits")]
    CodewordLength,
    #[error("character {} is {symbol}, but bits are 0 or 1", .at + 1)]
    NotABit { at: usize, symbol: Symbol },
}

struct Pair<'a> {
    number: usize,
    text: &'a [u8],
    byte: u8,
    value: &'a [u8],
}

impl Pair<'_> {
    fn error(&self, fault: Fault) -> PairError {
        PairError { number: self.number, text: self.text.to_vec(), fault }
    }
}

fn pairs(list: &[u8]) -> Result<Vec<Pair<'_>>, PairError> {
    let mut pairs: Vec<Pair> = Vec::new();
    for (number, text) in (1..).zip(list.split(|&byte| byte == b',').map(<[u8]>::trim_ascii)) {
        let error = |fault| PairError { number, text: text.to_vec(), fault };
        // The last, since the symbol may be one too.
        let equals = text.iter().rposition(|&byte| byte == b'=');
        let equals = equals.ok_or_else(|| error(Fault::Malformed))?;
        let (name, value) = (text[..equals].trim_ascii(), text[equals + 1..].trim_ascii());
        let symbol = Symbol::parse(name).ok_or_else(|| error(Fault::NotAByte))?;
        if pairs.iter().any(|pair| pair.byte == symbol.0) {
            return Err(error(Fault::Repeated(symbol)));
        }
        pairs.push(Pair { number, text, byte: symbol.0, value });
    }
    Ok(pairs)
}

/// Reads a list such as `a=12,b=0.5`.
pub fn parse_weights(list: &[u8]) -> Result<Weights, PairError> {
    let pairs = pairs(list)?;
    let number = |pair: &Pair| parse_number(pair.value).map_err(|fault| pair.error(fault));
    let numbers = pairs.iter().map(number).collect::<Result<Vec<_>, _>>()?;
    let decimals = numbers.iter().map(|&(_, decimals)| decimals).max().unwrap_or(0);
    let (mut weights, mut total) = (Weights { decimals, ..Weights::NONE }, 0u64);
    for (pair, (units, own_decimals)) in pairs.iter().zip(numbers) {
        let overflow = || pair.error(Fault::Overflow);
        let units = units.checked_mul(10u64.pow(decimals - own_decimals)).ok_or_else(overflow)?;
        total = total.checked_add(units).ok_or_else(overflow)?;
        weights.units[usize::from(pair.byte)] = units;
    }
    Ok(weights)
}

/// A number's digits as one whole number, and how many of them come after the point.
fn parse_number(text: &[u8]) -> Result<(u64, u32), Fault> {
    if text.starts_with(b"-") {
        return Err(Fault::Negative);
    }
    let mut parts = text.splitn(2, |&byte| byte == b'.');
    let (whole, fraction) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(Fault::NotANumber);
    }
    let append = |units: u64, digit: &u8| units.checked_mul(10)?.checked_add((digit - b'0').into());
    let units = digits.iter().try_fold(0, append).filter(|_| fraction.len() <= MOST_DECIMALS);
    Ok((units.ok_or(Fault::Overflow)?, fraction.len() as u32))
}

/// Reads a list such as `a=0,b=10`. It need not be a prefix code.
pub fn parse_code(list: &[u8]) -> Result<Codebook, PairError> {
    let codeword = |pair: &Pair| match parse_bits(pair.value) {
        Ok(bits) if (1..=LONGEST_CODEWORD).contains(&bits.len()) => Ok((pair.byte.into(), bits)),
        Ok(_) => Err(pair.error(Fault::CodewordLength)),
        Err(fault) => Err(pair.error(fault)),
    };
    pairs(list)?.iter().map(codeword).collect()
}

/// Reads 0s and 1s, which spaces may set apart.
pub fn parse_bits(text: &[u8]) -> Result<Codeword, Fault> {
    let digits = text.iter().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace());
    let bit = |(at, &byte)| match byte {
        b'0' | b'1' => Ok(byte - b'0'),
        _ => Err(Fault::NotABit { at, symbol: Symbol(byte) }),
    };
    digits.map(bit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_share_one_exact_unit() {
        let weights = parse_weights(b"a=0.45, 0x2c=3, = = .5").unwrap();
        let units = b"a,=".map(|byte| weights.units[usize::from(byte)]);
        assert_eq!((units, weights.decimals), ([45, 300, 50], 2));
    }

    #[test]
    fn an_error_points_at_its_pair() {
        let cases = [
            ("a=1,b", 2, Fault::Malformed),
            ("a=1,", 2, Fault::Malformed),
            ("é=1", 1, Fault::NotAByte),
            ("0x100=1", 1, Fault::NotAByte),
            ("a=1,b=2,0x61=3", 3, Fault::Repeated(Symbol(b'a'))),
            ("a=-1", 1, Fault::Negative),
            ("a=1,b=NaN", 2, Fault::NotANumber),
            ("a=.", 1, Fault::NotANumber),
            ("a=1.2.3", 1, Fault::NotANumber),
            ("a=18446744073709551616", 1, Fault::Overflow),
            ("a=18446744073709551615,b=1", 2, Fault::Overflow),
            ("a=18446744073709551615,b=0.0", 1, Fault::Overflow),
            ("a=0.00000000000000000001", 1, Fault::Overflow),
        ];
        for (list, number, fault) in cases {
            let error = parse_weights(list.as_bytes()).unwrap_err();
            assert_eq!((error.number, error.fault), (number, fault), "{list}");
        }
    }
}
