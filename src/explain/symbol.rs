//! A symbol is a byte, a character, a word, or a block of those. This is how each is named, in and out.

use std::borrow::Borrow;
use std::fmt;

use crate::text::{Escaped, is_active, width};

const NAMED: [(u8, &str); 4] = [(b' ', "space"), (b'\n', r"\n"), (b'\r', r"\r"), (b'\t', r"\t")];

/// Its bytes, which are UTF-8 unless it is a byte or a block of them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(Box<[u8]>);

impl Symbol {
    pub fn byte(byte: u8) -> Self {
        Self([byte].into())
    }

    pub fn text(text: &str) -> Self {
        Self::of_bytes(text.as_bytes())
    }

    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self(bytes.into())
    }

    /// The byte that is called this, such as `a`, `space` or `0x2c`.
    pub fn named_byte(name: &[u8]) -> Option<Self> {
        let digit = |digit: u8| char::from(digit).to_digit(16);
        Some(Self::byte(match *name {
            [byte] => byte,
            [b'0', b'x' | b'X', low] => digit(low)? as u8,
            [b'0', b'x' | b'X', high, low] => (digit(high)? << 4 | digit(low)?) as u8,
            _ => NAMED.iter().find(|named| named.1.as_bytes() == name)?.0,
        }))
    }

    /// What a name without quotes stands for: a byte, a character such as `U+00A0`, or itself.
    pub fn named(name: &str) -> Self {
        let code_point = || {
            let hex = name.strip_prefix("U+").filter(|hex| hex.len() >= 4)?;
            Some(Self::text(&char::from_u32(u32::from_str_radix(hex, 16).ok()?)?.to_string()))
        };
        Self::named_byte(name.as_bytes()).or_else(code_point).unwrap_or_else(|| Self::text(name))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn as_byte(&self) -> Option<u8> {
        if let [byte] = *self.0 { Some(byte) } else { None }
    }

    pub fn as_char(&self) -> Option<char> {
        str::from_utf8(&self.0).ok()?.parse().ok()
    }
}

impl Borrow<[u8]> for Symbol {
    fn borrow(&self) -> &[u8] {
        &self.0
    }
}

/// Every name can be seen, and holds nothing that a terminal acts on.
impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(byte) = self.as_byte() {
            return match NAMED.iter().find(|named| named.0 == byte) {
                Some((_, name)) => f.write_str(name),
                None if byte.is_ascii_graphic() => write!(f, "{}", char::from(byte)),
                None => write!(f, "{byte:#04x}"),
            };
        }
        let Ok(text) = str::from_utf8(&self.0) else { return write!(f, "'{}'", Escaped(&self.0)) };
        let clear = width(text) > 0 && !text.contains(|c: char| c.is_whitespace() || is_active(c));
        match self.as_char() {
            _ if clear && Self::named(text) == *self => f.write_str(text),
            Some(c) => write!(f, "U+{:04X}", u32::from(c)),
            None => write!(f, "'{}'", Escaped(&self.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_reads_back_as_its_byte() {
        for symbol in (0..=u8::MAX).map(Symbol::byte) {
            let name = symbol.to_string();
            assert!(name.bytes().all(|byte| byte.is_ascii_graphic()), "{name:?}");
            assert_eq!(Symbol::named(&name), symbol);
        }
    }

    #[test]
    fn what_would_be_unseen_or_mistaken_is_marked() {
        let texts = ["ж", "it's", "\u{a0}", "\u{301}", "space", "0x41", "a b", "a\x1b", ""];
        let names =
            ["ж", "it's", "U+00A0", "U+0301", "'space'", "'0x41'", "'a b'", r"'a\x1b'", "''"];
        assert_eq!(texts.map(|text| Symbol::text(text).to_string()), names);
        assert_eq!(Symbol::named("U+00A0"), Symbol::text("\u{a0}"));
    }
}
