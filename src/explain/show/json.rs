//! A lesson as JSON. Scripts rely on these fields: add to them, and change none.

use serde::Serialize;

use super::Extras;
use crate::explain::Counted;
use crate::explain::amount::Amount;
use crate::explain::lesson::{CodeSource, Lesson};
use crate::explain::radix::{Radix, digits};

#[derive(Serialize)]
struct Report<'a> {
    symbols: Vec<SymbolRow>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    dummies: Vec<Dummy>,
    #[serde(skip_serializing_if = "Option::is_none")]
    radix: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plain_bits: Option<Amount>,
    fixed_bits: Amount,
    huffman_bits: Amount,
    entropy_bits: f64,
    average_length: f64,
    #[serde(flatten)]
    blocks: Option<Blocks>,
    #[serde(flatten)]
    merits: Option<Merits>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tree_bytes: Option<usize>,
    #[serde(flatten)]
    counted: Option<&'a Counted>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code_bits: Option<Amount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    full: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    encoded: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    decoded: Option<String>,
    /// Exact, where `decoded` must replace what is not UTF-8.
    #[serde(skip_serializing_if = "Option::is_none")]
    decoded_bytes: Option<Vec<u8>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    merges: Option<Vec<Merge>>,
}

#[derive(Serialize)]
struct Blocks {
    block: usize,
    length_per_symbol: f64,
}

#[derive(Serialize)]
struct SymbolRow {
    #[serde(flatten)]
    leaf: Identity,
    symbol: String,
    count: Amount,
    code: String,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Identity {
    /// A byte is its own node.
    Byte { byte: usize },
    /// `text` is exact, where `symbol` is made to be seen.
    Text { node: usize, text: String },
}

#[derive(Serialize)]
struct Dummy {
    node: usize,
    code: String,
}

#[derive(Serialize)]
struct Merits {
    #[serde(skip_serializing_if = "Option::is_none")]
    saving_against_plain: Option<f64>,
    saving_against_fixed: f64,
    efficiency: f64,
    variance: f64,
}

#[derive(Serialize)]
struct Merge {
    /// The branch that it made. In a binary tree of bytes that is `256 + i` for merge `i`, and is
    /// left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    node: Option<usize>,
    left: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    middle: Vec<usize>,
    right: usize,
    weight: Amount,
}

pub fn show(lesson: &Lesson, extras: Extras) -> serde_json::Result<String> {
    let (figures, given) = (&lesson.figures, lesson.source == CodeSource::Given);
    let priced = given && lesson.kind.is_some();
    let decoded_bytes = lesson.decoded.as_ref().map(|leaves| lesson.text(leaves));
    let dummies = lesson.book.iter().filter(|&(leaf, _)| lesson.symbol(leaf).is_none());
    crate::text::json(&Report {
        symbols: lesson.book.iter().filter_map(|(leaf, _)| row(lesson, leaf)).collect(),
        dummies: dummies.map(|(node, code)| Dummy { node, code: digits(code) }).collect(),
        radix: (lesson.radix != Radix::BINARY).then(|| lesson.radix.get()),
        plain_bits: lesson.plain().map(|plain| plain.bits),
        fixed_bits: figures.fixed,
        huffman_bits: figures.huffman,
        entropy_bits: figures.entropy_size(),
        average_length: figures.average(figures.code),
        blocks: lesson.symbols_a_block().map(|symbols| Blocks {
            block: lesson.block.get(),
            length_per_symbol: figures.average(figures.code) / symbols,
        }),
        merits: merits(lesson).filter(|_| extras.figures),
        tree_bytes: lesson.tree_bytes(),
        counted: lesson.counted.as_ref(),
        code_bits: priced.then_some(figures.code),
        optimal: priced.then_some(figures.code == figures.huffman),
        full: given.then(|| lesson.trie.is_full(lesson.radix.get())),
        encoded: lesson.encoded.as_ref().map(|leaves| lesson.encoding(leaves)),
        decoded: decoded_bytes.as_ref().map(|bytes| String::from_utf8_lossy(bytes).into_owned()),
        decoded_bytes,
        merges: extras.steps.then(|| merges(lesson)),
    })
}

fn row(lesson: &Lesson, node: usize) -> Option<SymbolRow> {
    let symbol = lesson.symbol(node)?;
    let leaf = match lesson.alphabet.is_bytes {
        true => Identity::Byte { byte: node },
        false => {
            Identity::Text { node, text: String::from_utf8_lossy(symbol.bytes()).into_owned() }
        }
    };
    let (count, code) = (lesson.weight(node), lesson.codeword(node));
    Some(SymbolRow { leaf, symbol: symbol.to_string(), count, code })
}

fn merits(lesson: &Lesson) -> Option<Merits> {
    let figures = &lesson.figures;
    Some(Merits {
        saving_against_plain: lesson.plain().and_then(|plain| figures.saving_against(plain.bits)),
        saving_against_fixed: figures.saving_against(figures.fixed)?,
        efficiency: figures.efficiency()?,
        variance: figures.variance,
    })
}

fn merges(lesson: &Lesson) -> Vec<Merge> {
    let last = lesson.radix.get() - 1;
    let merges = lesson.huffman.merges().zip(lesson.huffman.first_branch()..);
    let merges = merges.map(|(joined, node)| Merge {
        node: (!lesson.is_like_a_files()).then_some(node),
        left: joined[0].index(),
        middle: joined[1..last].iter().map(|node| node.index()).collect(),
        right: joined[last].index(),
        weight: lesson.weight(node),
    });
    merges.collect()
}
