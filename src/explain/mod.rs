//! `huff explain`: the textbook algorithm on the user's input, with every figure shown.
//!
//! [`pairs`] reads the flags' values, a [`Lesson`] works everything out, and [`plain`], [`json`]
//! and [`picture`] present it.

mod amount;
mod json;
mod pairs;
mod picture;
mod plain;
mod symbol;

use crate::huffman::{Clash, Codebook, Codeword, Depths, SYMBOLS, Tree, Trie, WalkError, flatten};
use amount::Amount;
pub use pairs::{parse_bits, parse_code, parse_weights};
use symbol::Symbol;

/// An input of up to this many bytes is shown encoded.
pub const SHORT: usize = 256;

/// A weight for each byte, in units of `10^-decimals`. The total fits a `u64`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights {
    pub units: [u64; SYMBOLS],
    pub decimals: u32,
}

impl Weights {
    pub const NONE: Self = Self { units: [0; SYMBOLS], decimals: 0 };

    fn iter(&self) -> impl Iterator<Item = (u8, u64)> + Clone {
        (0..=u8::MAX).zip(self.units).filter(|&(_, units)| units > 0)
    }

    fn amount(&self, units: impl Into<u128>) -> Amount {
        Amount { units: units.into(), decimals: self.decimals }
    }

    /// The bits that all the symbols take, given the length of each one's codeword.
    fn bits(&self, length: impl Fn(u8) -> usize) -> Amount {
        let bits = self.iter().map(|(byte, units)| u128::from(units) * length(byte) as u128);
        self.amount(bits.sum::<u128>())
    }
}

/// What is known when the weights were counted in real bytes.
#[derive(Clone, Debug)]
pub struct Counted {
    /// The bytes, if they are no more than [`SHORT`].
    pub short: Option<Vec<u8>>,
    /// What `huff compress` makes of them.
    pub compressed: u64,
}

/// What the user gave, and asks to have coded.
#[derive(Default)]
pub struct Question {
    pub weights: Option<Weights>,
    pub counted: Option<Counted>,
    pub code: Option<Codebook>,
    pub encode: Option<Vec<u8>>,
    pub decode: Option<Codeword>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    /// The tree, for Graphviz
    Dot,
    /// The tree, as a picture
    Svg,
}

/// Which of the optional parts to show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    pub tree: bool,
    pub steps: bool,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum LessonError {
    #[error("not a prefix code: {prefix} {} {longer}", if *.same { "is the same as" } else { "is a prefix of" })]
    NotPrefix { prefix: String, longer: String, same: bool },
    #[error("the symbol {0} has no codeword")]
    NoCodeword(Symbol),
    #[error("cannot decode: no codeword starts with {bits}, at bit {}", .start + 1)]
    NoSuchCodeword { bits: String, start: usize },
    #[error("cannot decode: the bits end inside a codeword that starts with {0}")]
    Unfinished(String),
}

/// Bytes and the codeword of each.
struct Coded {
    bytes: Vec<u8>,
    codewords: Vec<String>,
}

/// A code, and all that follows from it.
pub struct Lesson {
    weights: Weights,
    /// Whether there were weights at all, which a given code can do without.
    weighed: bool,
    counted: Option<Counted>,
    huffman: Tree,
    /// Whether `book` is the user's, and not Huffman's.
    given: bool,
    book: Codebook,
    trie: Trie,
    totals: Totals,
    encoded: Option<Coded>,
    decoded: Option<Coded>,
}

struct Totals {
    count: Amount,
    distinct: usize,
    plain: Amount,
    fixed: Amount,
    huffman: Amount,
    /// With the code in use, which is Huffman's unless one was given.
    code: Amount,
    /// In bits a symbol.
    entropy: f64,
    /// `None` if a file would not hold this tree: it has under two leaves, or is too deep.
    tree_bytes: Option<usize>,
}

impl Lesson {
    pub fn new(question: Question) -> Result<Self, LessonError> {
        let (weighed, given) = (question.weights.is_some(), question.code.is_some());
        let weights = question.weights.unwrap_or(Weights::NONE);
        let huffman = Tree::with_radix(&weights.units, 2);
        let book = question.code.unwrap_or_else(|| Codebook::of(&huffman));
        let trie = Trie::of(&book).map_err(|clash| not_prefix(&book, &clash))?;
        if let Some((byte, _)) = weights.iter().find(|&(byte, _)| book.get(byte.into()).is_none()) {
            return Err(LessonError::NoCodeword(Symbol(byte)));
        }

        let short = question.counted.as_ref().and_then(|counted| counted.short.clone());
        let encoded = question.encode.or(short).map(|bytes| encode(&book, bytes)).transpose()?;
        let decoded =
            question.decode.map(|bits| encode(&book, decode(&trie, &bits)?)).transpose()?;
        let (totals, counted) = (Totals::of(&weights, &huffman, &book), question.counted);
        Ok(Self { weights, weighed, counted, huffman, given, book, trie, totals, encoded, decoded })
    }

    pub fn show(&self, format: Format, extras: Extras) -> serde_json::Result<String> {
        Ok(match format {
            Format::Text => plain::show(self, extras),
            Format::Json => json::show(self, extras)?,
            Format::Dot => picture::dot(self),
            Format::Svg => picture::svg(self),
        })
    }

    fn weight(&self, byte: u8) -> Amount {
        self.weights.amount(self.weights.units[usize::from(byte)])
    }

    /// The left node, the right node and the weight of each merge.
    fn merges(&self) -> Vec<(usize, usize, u64)> {
        let mut units = self.weights.units.to_vec();
        let merges = self.huffman.merges().map(|merge| {
            let (left, right) = (merge[0].index(), merge[1].index());
            units.push(units[left] + units[right]);
            (left, right, units[left] + units[right])
        });
        merges.collect()
    }

    /// The weight of each of the trie's nodes, or `None` for each if there are no weights.
    fn node_weights(&self) -> Vec<Option<Amount>> {
        let nodes = self.trie.nodes();
        let mut units = vec![0; nodes.len()];
        for (i, node) in nodes.iter().enumerate().rev() {
            let below: u128 = node.children.values().map(|&child| units[child]).sum();
            units[i] = below + node.symbol.map_or(0, |byte| self.weight(byte as u8).units);
        }
        units.into_iter().map(|units| self.weighed.then(|| self.weights.amount(units))).collect()
    }

    /// Whether the input or a text to code has a byte past ASCII, which is not a whole character.
    fn has_part_characters(&self) -> bool {
        let in_input = self.counted.is_some() && self.weights.iter().any(|(b, _)| !b.is_ascii());
        in_input || self.encoded.as_ref().is_some_and(|coded| !coded.bytes.is_ascii())
    }
}

impl Totals {
    fn of(weights: &Weights, huffman: &Tree, book: &Codebook) -> Self {
        let cost = |book: &Codebook| weights.bits(|byte| book.get(byte.into()).map_or(0, Vec::len));
        let (count, distinct) = (weights.bits(|_| 1), weights.iter().count());
        let fixed_length = distinct.next_power_of_two().ilog2().max(1) as usize;
        let shares = weights.iter().map(|(_, units)| units as f64 / count.units as f64);
        Self {
            count,
            distinct,
            plain: weights.bits(|_| 8),
            fixed: weights.bits(|_| fixed_length),
            huffman: cost(&Codebook::of(huffman)),
            code: cost(book),
            entropy: shares.fold(0.0, |sum, share| sum + share * share.recip().log2()),
            tree_bytes: Depths::of(huffman).map(|depths| flatten(&depths).len()),
        }
    }

    /// `bits` for each symbol, or 0 if there are no symbols.
    fn average(&self, bits: Amount) -> f64 {
        bits.units as f64 / self.count.units.max(1) as f64
    }

    fn entropy_bits(&self) -> f64 {
        self.entropy * self.count.to_f64()
    }
}

fn encode(book: &Codebook, bytes: Vec<u8>) -> Result<Coded, LessonError> {
    let symbols: Vec<usize> = bytes.iter().map(|&byte| byte.into()).collect();
    let codewords =
        book.encode(&symbols).map_err(|byte| LessonError::NoCodeword(Symbol(byte as u8)))?;
    Ok(Coded { codewords: codewords.into_iter().map(|bits| digits(bits)).collect(), bytes })
}

fn decode(trie: &Trie, bits: &Codeword) -> Result<Vec<u8>, LessonError> {
    trie.decode(bits).map(|symbols| symbols.into_iter().map(|byte| byte as u8).collect()).map_err(
        |error| match error {
            WalkError::NoSuchCodeword { start, end } => {
                LessonError::NoSuchCodeword { bits: digits(&bits[start..end]), start }
            }
            WalkError::Unfinished { start } => LessonError::Unfinished(digits(&bits[start..])),
        },
    )
}

fn not_prefix(book: &Codebook, clash: &Clash) -> LessonError {
    let pair = |byte| {
        format!(
            "{}={}",
            Symbol(byte as u8),
            book.get(byte).map_or_else(String::new, |bits| digits(bits))
        )
    };
    let same = book.get(clash.prefix) == book.get(clash.longer);
    LessonError::NotPrefix { prefix: pair(clash.prefix), longer: pair(clash.longer), same }
}

fn digits(bits: &[u8]) -> String {
    bits.iter().map(|bit| char::from(b'0' + bit)).collect()
}
