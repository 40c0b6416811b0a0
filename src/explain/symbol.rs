//! The names of bytes. Those shown can be typed back in, though in a list a comma is `0x2c`.

use std::fmt;

const NAMED: [(u8, &str); 4] = [(b' ', "space"), (b'\n', r"\n"), (b'\r', r"\r"), (b'\t', r"\t")];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol(pub u8);

impl Symbol {
    pub fn parse(name: &[u8]) -> Option<Self> {
        let digit = |digit: u8| char::from(digit).to_digit(16);
        match *name {
            [byte] => Some(Self(byte)),
            [b'0', b'x' | b'X', low] => Some(Self(digit(low)? as u8)),
            [b'0', b'x' | b'X', high, low] => Some(Self((digit(high)? << 4 | digit(low)?) as u8)),
            _ => NAMED.iter().find(|named| named.1.as_bytes() == name).map(|named| Self(named.0)),
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match NAMED.iter().find(|named| named.0 == self.0) {
            Some((_, name)) => f.write_str(name),
            None if self.0.is_ascii_graphic() => write!(f, "{}", char::from(self.0)),
            None => write!(f, "{:#04x}", self.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_reads_back_as_its_byte() {
        for symbol in (0..=u8::MAX).map(Symbol) {
            let name = symbol.to_string();
            assert!(name.bytes().all(|byte| byte.is_ascii_graphic()), "{name:?}");
            assert_eq!(Symbol::parse(name.as_bytes()), Some(symbol));
        }
    }
}
