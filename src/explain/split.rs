//! Splits a text into characters, words or blocks, and counts them. The text comes a piece at a time,
//! so only the different symbols take memory.

use std::collections::HashMap;

use encoding_rs::{Decoder, DecoderResult, UTF_8};

use super::amount::Unit;
use super::block::{BlockError, BlockLen, Joiner};
use super::symbol::Symbol;
use super::{LONGEST_SYMBOL, MOST_SYMBOLS, Weights};

/// What counts as one symbol of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Split {
    Byte,
    /// A Unicode character
    Char,
    /// What stands between white space
    Word,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum SplitError {
    #[error("byte {0} is not UTF-8 text; convert the input, or use --by byte")]
    NotText(u64),
    #[error(
        "a word is longer than {LONGEST_SYMBOL} bytes, the most that explain takes; use --by char"
    )]
    LongWord,
    #[error("there are more than {MOST_SYMBOLS} different symbols, the most that explain takes")]
    TooMany,
    #[error(
        "there are more than {MOST_SYMBOLS} different blocks, the most that explain takes; use a shorter --block"
    )]
    TooManyBlocks,
    #[error(transparent)]
    Block(#[from] BlockError),
}

impl Split {
    /// The finest split that can give each of these symbols.
    pub(super) fn fitting<'a>(symbols: impl Iterator<Item = &'a Symbol>) -> Self {
        let fit = |symbol: &Symbol| match (symbol.as_byte(), symbol.as_char()) {
            (Some(_), _) => Self::Byte,
            (None, Some(_)) => Self::Char,
            (None, None) => Self::Word,
        };
        symbols.map(fit).max().unwrap_or(Self::Byte)
    }

    /// The blocks of a whole text, in turn.
    pub(super) fn blocks(self, text: &[u8], len: BlockLen) -> Result<Vec<Symbol>, SplitError> {
        let mut blocks = Vec::new();
        Splitter::new(self, len).feed(text, true, |block| blocks.push(Symbol::of_bytes(block)))?;
        Ok(blocks)
    }
}

/// Cuts a text into symbols, and joins those to blocks.
struct Splitter {
    /// Bytes need none.
    cutter: Option<Cutter>,
    joiner: Joiner,
}

impl Splitter {
    fn new(split: Split, len: BlockLen) -> Self {
        Self { cutter: Cutter::new(split), joiner: Joiner::new(len, split) }
    }

    fn feed(
        &mut self,
        piece: &[u8],
        last: bool,
        mut take: impl FnMut(&[u8]),
    ) -> Result<(), SplitError> {
        let Self { cutter, joiner } = self;
        let mut add = |symbol: &[u8]| {
            if joiner.add(symbol)? {
                take(joiner.take());
            }
            Ok(())
        };
        match cutter {
            Some(cutter) => cutter.feed(piece, last, |symbol| add(symbol.as_bytes())),
            None => piece.chunks(1).try_for_each(add),
        }?;
        if last && !joiner.is_empty() {
            take(joiner.take());
        }
        Ok(())
    }
}

struct Cutter {
    by_word: bool,
    /// Reads UTF-8, or the UTF-16 that a byte-order mark announces.
    decoder: Decoder,
    bytes_read: u64,
    /// The word that the last piece ended in.
    word: String,
}

impl Cutter {
    fn new(split: Split) -> Option<Self> {
        let (by_word, decoder) = (split == Split::Word, UTF_8.new_decoder());
        (split != Split::Byte).then(|| Self {
            by_word,
            decoder,
            bytes_read: 0,
            word: String::new(),
        })
    }

    fn feed(
        &mut self,
        piece: &[u8],
        last: bool,
        mut take: impl FnMut(&str) -> Result<(), SplitError>,
    ) -> Result<(), SplitError> {
        let text = self.decode(piece, last)?;
        if !self.by_word {
            return text.split_inclusive(|_| true).try_for_each(take);
        }
        for c in text.chars().chain(last.then_some(' ')) {
            if !c.is_whitespace() {
                self.word.push(c);
            } else if !self.word.is_empty() {
                take(&self.word)?;
                self.word.clear();
            }
            if self.word.len() > LONGEST_SYMBOL {
                return Err(SplitError::LongWord);
            }
        }
        Ok(())
    }

    fn decode(&mut self, piece: &[u8], last: bool) -> Result<String, SplitError> {
        let room = self.decoder.max_utf8_buffer_length_without_replacement(piece.len());
        let mut text = String::with_capacity(room.expect("a piece is far smaller than memory"));
        let (result, read) =
            self.decoder.decode_to_string_without_replacement(piece, &mut text, last);
        self.bytes_read += read as u64;
        match result {
            DecoderResult::Malformed(bad, after) => {
                Err(SplitError::NotText(self.bytes_read.saturating_sub((bad + after).into()) + 1))
            }
            _ => Ok(text),
        }
    }
}

/// The counts of the characters, words or blocks so far.
pub struct TextCounts {
    splitter: Splitter,
    len: BlockLen,
    counts: HashMap<Symbol, u64>,
}

impl TextCounts {
    /// `None` for single bytes, which the compressor's own counter takes.
    pub fn new(split: Split, len: BlockLen) -> Option<Self> {
        let counts = Self { splitter: Splitter::new(split, len), len, counts: HashMap::new() };
        (split != Split::Byte || len != BlockLen::ONE).then_some(counts)
    }

    pub fn add(&mut self, piece: &[u8]) -> Result<(), SplitError> {
        self.count(piece, false)
    }

    pub fn finish(mut self) -> Result<Weights, SplitError> {
        self.count(&[], true)?;
        Ok(Weights::new(self.counts, Unit::WHOLE))
    }

    fn count(&mut self, piece: &[u8], last: bool) -> Result<(), SplitError> {
        self.splitter.feed(piece, last, |symbol| match self.counts.get_mut(symbol) {
            Some(count) => *count += 1,
            None => _ = self.counts.insert(Symbol::of_bytes(symbol), 1),
        })?;
        match self.len {
            _ if self.counts.len() <= MOST_SYMBOLS => Ok(()),
            BlockLen::ONE => Err(SplitError::TooMany),
            _ => Err(SplitError::TooManyBlocks),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tally(split: Split, text: &[u8], piece: usize) -> Result<Weights, SplitError> {
        let mut tally = TextCounts::new(split, BlockLen::ONE).unwrap();
        text.chunks(piece).try_for_each(|piece| tally.add(piece))?;
        tally.finish()
    }

    #[test]
    fn a_piece_may_end_inside_a_character_or_a_word() {
        let text = "\u{feff}да\u{a0}нет \n да";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let words = Weights::new([(Symbol::text("да"), 2), (Symbol::text("нет"), 1)], Unit::WHOLE);
        for piece in 1..9 {
            assert_eq!(tally(Split::Word, text.as_bytes(), piece).unwrap(), words);
            assert_eq!(tally(Split::Word, &utf16, piece).unwrap(), words);
            assert_eq!(tally(Split::Char, b"caf\xe9 au", piece), Err(SplitError::NotText(4)));
            assert_eq!(tally(Split::Char, b"ab\xd0", piece), Err(SplitError::NotText(3)));
        }
    }

    #[test]
    fn the_limits_are_exact() {
        let words = |count| (0..count).map(|i| format!("{i} ")).collect::<String>();
        let error = |text: String| tally(Split::Word, text.as_bytes(), 1 << 16).err();
        assert_eq!(error(words(200_000)), None);
        assert_eq!(error(words(200_001)), Some(SplitError::TooMany));
        assert_eq!(error("a".repeat(255)), None);
        assert_eq!(error("a".repeat(256)), Some(SplitError::LongWord));
    }
}
