//! Numbers the symbols for the tree builder. The numbers break ties, and order every listing.

use std::collections::HashMap;

use super::symbol::Symbol;

pub struct Alphabet {
    symbols: Vec<Symbol>,
    numbers: HashMap<Symbol, usize>,
    /// Whether it is the compressor's alphabet, in which a byte is its own number.
    pub is_bytes: bool,
}

impl Alphabet {
    pub fn of<'a>(used: impl Iterator<Item = &'a Symbol>) -> Self {
        let mut symbols: Vec<Symbol> = used.cloned().collect();
        let is_bytes = symbols.iter().all(|symbol| symbol.as_byte().is_some());
        if is_bytes {
            symbols = (0..=u8::MAX).map(Symbol::byte).collect();
        }
        symbols.sort();
        symbols.dedup();
        // So that x10 follows x9.
        if symbols.iter().any(|symbol| stem_and_digits(symbol).1 > 1) {
            symbols.sort_by(|a, b| stem_and_digits(a).cmp(&stem_and_digits(b)));
        }
        Self { numbers: symbols.iter().cloned().zip(0..).collect(), symbols, is_bytes }
    }

    /// By number.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    pub fn number(&self, symbol: &Symbol) -> Option<usize> {
        self.numbers.get(symbol).copied()
    }
}

/// A name without the digits at its end, and how many those are.
fn stem_and_digits(symbol: &Symbol) -> (&[u8], usize) {
    let name = symbol.bytes();
    let digits = name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    (&name[..name.len() - digits], digits)
}
