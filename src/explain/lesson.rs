//! Answers a question: builds the code or checks the user's, and encodes and decodes with it.

use std::collections::HashSet;

use super::alphabet::Alphabet;
use super::amount::{Amount, Unit};
use super::block::{BlockError, BlockLen};
use super::figures::Figures;
use super::radix::{Radix, digits};
use super::split::{Split, SplitError};
use super::symbol::Symbol;
use super::weights::{Measure, Weights};
use super::{Counted, GivenCode, Question};
use crate::huffman::{Clash, Codebook, Depths, SYMBOLS, Tree, Trie, WalkError, flatten};

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum LessonError {
    #[error("not a prefix code: {prefix} {} {longer}", if *.same { "is the same as" } else { "is a prefix of" })]
    NotPrefix { prefix: String, longer: String, same: bool },
    #[error("the symbol {0} has no codeword")]
    NoCodeword(Symbol),
    #[error("the word {0} has no codeword; put spaces between the symbols")]
    UnknownWord(Symbol),
    #[error("cannot encode: {0}")]
    Unsplit(#[from] SplitError),
    #[error("cannot decode: no codeword starts with {digits}, at {} {}", .radix.noun(), .start + 1)]
    NoSuchCodeword { digits: String, radix: Radix, start: usize },
    #[error("cannot decode: the {}s end inside a codeword that starts with {digits}", .radix.noun())]
    Unfinished { digits: String, radix: Radix },
    #[error("cannot decode: {0} leads to a dummy leaf, which is no symbol")]
    Dummy(String),
    #[error(transparent)]
    Block(#[from] BlockError),
    #[error("cannot encode: {0} is left over, since each block has {1} symbols")]
    ShortBlock(Symbol, BlockLen),
}

/// A code, and all that follows from it. Leaves go by number: first the alphabet's, then any
/// dummies.
pub struct Lesson {
    pub(super) alphabet: Alphabet,
    pub(super) split: Split,
    pub(super) block: BlockLen,
    pub(super) radix: Radix,
    /// The weight of each node of `huffman`.
    pub(super) units: Vec<u64>,
    pub(super) unit: Unit,
    /// `None` if there are no weights, which a given code can do without.
    pub(super) kind: Option<Measure>,
    pub(super) counted: Option<Counted>,
    pub(super) huffman: Tree,
    pub(super) source: CodeSource,
    pub(super) book: Codebook,
    pub(super) trie: Trie,
    pub(super) figures: Figures,
    pub(super) encoded: Option<Vec<usize>>,
    pub(super) decoded: Option<Vec<usize>>,
    /// Whether characters were taken apart into bytes without the user's asking.
    splits_characters: bool,
    /// What the weights were as they were given.
    given: Option<Measure>,
}

/// Where the code in use comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CodeSource {
    Huffman,
    Canonical,
    Given,
}

/// The size in bits of the input without a code.
pub struct Baseline {
    pub name: &'static str,
    pub bits: Amount,
}

impl Lesson {
    pub fn new(mut question: Question) -> Result<Self, LessonError> {
        let (split, block) = (question.split(), question.block);
        let (splits_characters, given) =
            (splits_characters(&question), question.weights.as_ref().map(Weights::kind));
        if block != BlockLen::ONE && question.counted.is_none() {
            question.weights = question.weights.map(|it| block.extend(&it, split)).transpose()?;
        }
        let (alphabet, radix) = (Alphabet::of(question.symbols()), question.radix);
        let weights = question.weights.as_ref();
        let unit = weights.map_or(Unit::WHOLE, |weights| weights.unit);
        let weight = |symbol| weights.and_then(|all| all.units.get(symbol)).copied().unwrap_or(0);
        let units: Vec<u64> = alphabet.symbols().iter().map(weight).collect();

        let huffman = Tree::with_radix(&units, radix.get());
        let best = Codebook::of(&huffman);
        let (source, book) = match &question.code {
            Some(code) => (CodeSource::Given, numbered(code, &alphabet)),
            None if question.canonical => (CodeSource::Canonical, best.canonical(radix.get())),
            None => (CodeSource::Huffman, best.clone()),
        };
        let trie = Trie::of(&book).map_err(|clash| not_prefix(&clash, &book, &alphabet))?;
        if let Some(leaf) = (0..units.len()).find(|&i| units[i] > 0 && book.get(i).is_none()) {
            return Err(LessonError::NoCodeword(alphabet.symbols()[leaf].clone()));
        }

        let mut lesson = Self {
            split,
            block,
            splits_characters,
            given,
            figures: Figures::of(&units, unit, radix, &best, &book),
            units: with_branches(units, &huffman),
            kind: weights.map(Weights::kind),
            counted: question.counted,
            encoded: None,
            decoded: None,
            alphabet,
            radix,
            unit,
            huffman,
            source,
            book,
            trie,
        };
        let text = question.encode.or_else(|| lesson.counted.as_ref()?.short.clone());
        lesson.encoded = text.map(|text| lesson.leaves_of(&text)).transpose()?;
        lesson.decoded = question.decode.map(|digits| lesson.decode(&digits)).transpose()?;
        Ok(lesson)
    }

    fn leaves_of(&self, text: &[u8]) -> Result<Vec<usize>, LessonError> {
        let leaf = |symbol: Symbol| {
            let leaf = self.alphabet.number(&symbol).filter(|&leaf| self.book.get(leaf).is_some());
            leaf.ok_or(match self.split {
                _ if self.symbols_in(&symbol) < self.block.get() => {
                    LessonError::ShortBlock(symbol, self.block)
                }
                Split::Word => LessonError::UnknownWord(symbol),
                _ => LessonError::NoCodeword(symbol),
            })
        };
        self.split.blocks(text, self.block)?.into_iter().map(leaf).collect()
    }

    fn decode(&self, given: &[u8]) -> Result<Vec<usize>, LessonError> {
        let radix = self.radix;
        let leaves = self.trie.decode(given).map_err(|error| match error {
            WalkError::NoSuchCodeword { start, end } => {
                LessonError::NoSuchCodeword { digits: digits(&given[start..end]), radix, start }
            }
            WalkError::Unfinished { start } => {
                LessonError::Unfinished { digits: digits(&given[start..]), radix }
            }
        })?;
        match leaves.iter().find(|&&leaf| self.symbol(leaf).is_none()) {
            Some(&dummy) => Err(LessonError::Dummy(self.codeword(dummy))),
            None => Ok(leaves),
        }
    }

    /// What the reader should know about how their input was taken.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.splits_characters {
            let note = "This is not ASCII. Symbols are bytes, so one character may be several \
                symbols; --by char counts characters.";
            notes.push(note.to_owned());
        }
        if let Some(Measure::FaultyProbabilities(sum)) = self.given {
            notes.push(format!(
                "The probabilities add up to {sum}, not 1. Each is taken as its share of {sum}."
            ));
        }
        notes
    }

    fn symbols_in(&self, block: &Symbol) -> usize {
        self.block.symbols_in(block, self.split)
    }

    /// How many symbols a block has on average, if there are blocks.
    pub(super) fn symbols_a_block(&self) -> Option<f64> {
        let blocks = self.alphabet.symbols().iter().zip(&self.units);
        let all = blocks.map(|(block, &units)| u128::from(units) * self.symbols_in(block) as u128);
        let mean = self.figures.average(self.unit.times(all.sum::<u128>()));
        (self.block != BlockLen::ONE).then_some(mean.max(1.0))
    }

    /// `None` for a dummy leaf.
    pub(super) fn symbol(&self, leaf: usize) -> Option<&Symbol> {
        self.alphabet.symbols().get(leaf)
    }

    pub(super) fn name(&self, leaf: usize) -> String {
        self.symbol(leaf).map_or_else(|| "(dummy)".to_owned(), Symbol::to_string)
    }

    pub(super) fn codeword(&self, leaf: usize) -> String {
        self.book.get(leaf).map(|codeword| digits(codeword)).unwrap_or_default()
    }

    /// The digits of these leaves, end to end.
    pub(super) fn encoding(&self, leaves: &[usize]) -> String {
        self.book.encode(leaves).into_iter().flatten().map(|codeword| digits(codeword)).collect()
    }

    /// The text that these leaves spell.
    pub(super) fn text(&self, leaves: &[usize]) -> Vec<u8> {
        let symbols = leaves.iter().filter_map(|&leaf| self.symbol(leaf)).map(Symbol::bytes);
        let between: &[u8] = if self.split == Split::Word { b" " } else { b"" };
        symbols.collect::<Vec<_>>().join(between)
    }

    /// Of a leaf, or of a branch of Huffman's tree.
    pub(super) fn weight(&self, node: usize) -> Amount {
        self.unit.times(self.units[node])
    }

    /// The weight of each of the trie's nodes, or `None` for each if there are no weights.
    pub(super) fn trie_weights(&self) -> Vec<Option<Amount>> {
        let nodes = self.trie.nodes();
        let mut units = vec![0; nodes.len()];
        for (i, node) in nodes.iter().enumerate().rev() {
            let below: u64 = node.children.values().map(|&child| units[child]).sum();
            units[i] = below + node.symbol.map_or(0, |leaf| self.units[leaf]);
        }
        units.into_iter().map(|units| self.kind.map(|_| self.unit.times(units))).collect()
    }

    /// `None` unless the code is binary, since other digits do not compare with bits.
    pub(super) fn plain(&self) -> Option<Baseline> {
        // 8 bits are no measure for a text's words, nor enough for more than 256 characters.
        let is_wide = || match self.block {
            BlockLen::ONE => self.figures.distinct > SYMBOLS,
            _ => self.split == Split::Char && self.distinct_characters() > SYMBOLS,
        };
        let by_bytes = self.counted.is_some() && (self.split == Split::Word || is_wide());
        let bits = self.alphabet.symbols().iter().zip(&self.units).map(|(symbol, &units)| {
            8 * u128::from(units)
                * match self.split {
                    // The spaces within a block of words are not coded.
                    Split::Word if by_bytes => symbol.bytes().len() + 1 - self.symbols_in(symbol),
                    _ if by_bytes => symbol.bytes().len(),
                    _ => self.symbols_in(symbol).max(1),
                } as u128
        });
        let name = if by_bytes { "8 bits a byte" } else { "8 bits a symbol" };
        let bits = self.unit.times(bits.sum::<u128>());
        (self.radix == Radix::BINARY).then_some(Baseline { name, bits })
    }

    fn distinct_characters(&self) -> usize {
        let texts = self.alphabet.symbols().iter().filter_map(|it| str::from_utf8(it.bytes()).ok());
        texts.flat_map(str::chars).collect::<HashSet<_>>().len()
    }

    /// Whether Huffman's tree is of the compressor's kind: binary, and of bytes.
    pub(super) fn is_like_a_files(&self) -> bool {
        self.alphabet.is_bytes && self.radix == Radix::BINARY && self.block == BlockLen::ONE
    }

    /// `None` if a file would not hold this tree.
    pub(super) fn tree_bytes(&self) -> Option<usize> {
        let depths = Depths::of(&self.huffman).filter(|_| self.is_like_a_files())?;
        Some(flatten(&depths).len())
    }
}

fn numbered(code: &GivenCode, alphabet: &Alphabet) -> Codebook {
    let pairs = code.iter().map(|(symbol, word)| Some((alphabet.number(symbol)?, word.clone())));
    pairs.flatten().collect()
}

/// The symbols' weights, followed by the dummies' and the branches'.
fn with_branches(mut units: Vec<u64>, tree: &Tree) -> Vec<u64> {
    units.resize(tree.first_branch(), 0);
    for merge in tree.merges() {
        units.push(merge.iter().map(|node| units[node.index()]).sum());
    }
    units
}

fn splits_characters(question: &Question) -> bool {
    let bytes = || question.weights.iter().flat_map(|all| all.units.keys()).flat_map(Symbol::bytes);
    // An input with a zero byte is not text, and has no characters to count.
    let in_input = question.counted.is_some()
        && bytes().any(|byte| !byte.is_ascii())
        && bytes().all(|&byte| byte != 0);
    let in_text = question.encode.as_ref().is_some_and(|text| !text.is_ascii());
    question.by.is_none() && question.split() == Split::Byte && (in_input || in_text)
}

fn not_prefix(clash: &Clash, book: &Codebook, alphabet: &Alphabet) -> LessonError {
    let codeword = |leaf| book.get(leaf).map(|codeword| digits(codeword)).unwrap_or_default();
    let pair = |leaf: usize| format!("{}={}", alphabet.symbols()[leaf], codeword(leaf));
    let same = codeword(clash.prefix) == codeword(clash.longer);
    LessonError::NotPrefix { prefix: pair(clash.prefix), longer: pair(clash.longer), same }
}
