//! A lesson as JSON. Scripts rely on these fields: add to them, and change none.

use serde::Serialize;

use super::amount::Amount;
use super::symbol::Symbol;
use super::{Extras, Lesson, digits};

#[derive(Serialize)]
struct Report<'a> {
    symbols: Vec<Row>,
    plain_bits: Amount,
    fixed_bits: Amount,
    huffman_bits: Amount,
    entropy_bits: f64,
    average_length: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    tree_bytes: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    compressed_bytes: Option<u64>,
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
    decoded_bytes: Option<&'a [u8]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    merges: Option<Vec<Merge>>,
}

#[derive(Serialize)]
struct Row {
    byte: u8,
    symbol: String,
    count: Amount,
    code: String,
}

/// A node below 256 is that byte's leaf, and node `256 + i` is the branch of merge `i`.
#[derive(Serialize)]
struct Merge {
    left: usize,
    right: usize,
    weight: Amount,
}

pub fn show(lesson: &Lesson, extras: Extras) -> serde_json::Result<String> {
    let totals = &lesson.totals;
    let symbols = lesson.book.iter().map(|(byte, codeword)| (byte as u8, codeword)).map(
        |(byte, codeword)| Row {
            byte,
            symbol: Symbol(byte).to_string(),
            count: lesson.weight(byte),
            code: digits(codeword),
        },
    );
    let merges = lesson.merges().into_iter().map(|(left, right, weight)| Merge {
        left,
        right,
        weight: lesson.weights.amount(weight),
    });
    let priced = lesson.given && lesson.weighed;
    let decoded_bytes = lesson.decoded.as_ref().map(|coded| coded.bytes.as_slice());
    crate::text::json(&Report {
        symbols: symbols.collect(),
        plain_bits: totals.plain,
        fixed_bits: totals.fixed,
        huffman_bits: totals.huffman,
        entropy_bits: totals.entropy_bits(),
        average_length: totals.average(totals.code),
        tree_bytes: totals.tree_bytes,
        compressed_bytes: lesson.counted.as_ref().map(|counted| counted.compressed),
        code_bits: priced.then_some(totals.code),
        optimal: priced.then_some(totals.code == totals.huffman),
        full: lesson.given.then(|| lesson.trie.is_full(2)),
        encoded: lesson.encoded.as_ref().map(|coded| coded.codewords.concat()),
        decoded: decoded_bytes.map(|bytes| String::from_utf8_lossy(bytes).into_owned()),
        decoded_bytes,
        merges: extras.steps.then(|| merges.collect()),
    })
}
