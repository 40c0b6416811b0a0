//! What `huff compress` makes of the input, and why that may be less than the lesson's limit.

use crate::explain::{BlockLen, Counted, Lesson, Radix, Split};

const WITH_NUMBERS: &str = "In an array, huff gives each byte of a number a tree of its own, and \
    codes\nthe differences between numbers where those are smaller.";
const WITH_REPEATS: &str = "Where bytes have come before, huff codes only how far back they lie and how\n\
    many they are.";
const WITH_BYTES: &str = "huff starts a new tree where the counts change, and spends less than a \
    bit\non a byte that fills most of a block.";

pub fn compressed(lesson: &Lesson, counted: &Counted) -> Vec<String> {
    let Counted { len, compressed_bytes: size, contents, .. } = counted;
    let mut lines = vec![format!(
        "huff compress writes {size} bytes for these {len}, with headers and checksums."
    )];
    if !contents.is_empty() {
        lines.push("It finds:".to_owned());
        lines.extend(contents.iter().map(|contents| format!("  {contents}")));
    }
    if let Some((name, limit)) = limit_passed(lesson, *size) {
        let reason = match contents.iter().max_by_key(|contents| contents.has_repeats()) {
            Some(contents) if contents.has_repeats() => WITH_REPEATS,
            Some(_) => WITH_NUMBERS,
            None => WITH_BYTES,
        };
        lines.extend([
            format!("The file is smaller than the {name} above, {limit} bytes, which is the limit"),
            "only for one code that takes each byte alone.".to_owned(),
            reason.to_owned(),
        ]);
    }
    if !contents.is_empty() {
        lines.push("For the size under Huffman coding alone, use huff compress -H.".to_owned());
    }
    lines
}

/// The lowest of the lesson's limits that `size` is under, in bytes. Only bits for bytes compare.
fn limit_passed(lesson: &Lesson, size: u64) -> Option<(&'static str, u64)> {
    let figures = &lesson.figures;
    let limits = [("entropy", figures.entropy_size()), ("Huffman code", figures.huffman.to_f64())];
    let mut limits = limits.into_iter().map(|(name, bits)| (name, (bits / 8.0) as u64));
    let compares = lesson.split == Split::Byte
        && lesson.radix == Radix::BINARY
        && lesson.block == BlockLen::ONE;
    limits.find(|&(_, limit)| compares && size < limit)
}
