//! A lesson as text for a terminal.

use super::Extras;
use super::compressed::compressed;
use super::steps::steps;
use crate::explain::BlockLen;
use crate::explain::amount::Amount;
use crate::explain::lesson::{CodeSource, Lesson};
use crate::explain::radix::digits;
use crate::explain::weights::Measure;
use crate::huffman::Trie;
use crate::text::Align::{Left, Right};
use crate::text::{Escaped, percent, table, width};

/// Rows of codewords are broken at this width.
const LINE: usize = 76;

pub fn show(lesson: &Lesson, extras: Extras) -> String {
    let sections = [
        Some(lesson.notes()),
        Some(code_table(lesson)),
        lesson.kind.map(|_| sizes(lesson)),
        merits(lesson),
        Some(remarks(lesson)),
        extras.steps.then(|| steps(lesson)),
        (extras.tree && lesson.book.iter().len() > 0).then(|| tree(lesson)),
        lesson.encoded.as_ref().filter(|leaves| !leaves.is_empty()).map(|leaves| {
            let (size, noun) = (lesson.encoding(leaves).len(), lesson.radix.noun());
            codewords(format!("Encoded, {size} {noun}s:"), lesson, leaves)
        }),
        lesson.decoded.as_ref().map(|leaves| {
            codewords(format!("Decoded: {}", Escaped(&lesson.text(leaves))), lesson, leaves)
        }),
    ];
    let sections = sections.into_iter().flatten().filter(|lines| !lines.is_empty());
    sections.map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n")
}

fn code_table(lesson: &Lesson) -> Vec<String> {
    let codewords = match lesson.source {
        CodeSource::Canonical => lesson.book.by_length(),
        _ => lesson.book.iter().collect(),
    };
    if codewords.is_empty() {
        return vec!["There are no symbols, so there is no tree and no code.".to_owned()];
    }
    let (weight, size) = (lesson.kind.map_or("", Measure::heading), size_heading(lesson));
    let leaf = if lesson.block == BlockLen::ONE { "symbol" } else { "block" };
    let mut rows = vec![[leaf, weight, "share", "codeword", "length", &size].map(String::from)];
    rows.extend(codewords.into_iter().map(|(leaf, codeword)| {
        let weight = lesson.weight(leaf);
        [
            lesson.name(leaf),
            weight.to_string(),
            percent(weight.to_f64(), lesson.figures.count.to_f64()),
            digits(codeword),
            codeword.len().to_string(),
            lesson.unit.times(weight.units * codeword.len() as u128).to_string(),
        ]
    }));
    if lesson.kind.is_some() {
        return table([Left, Right, Right, Left, Right, Right], &rows);
    }
    let rows =
        rows.into_iter().map(|[symbol, _, _, codeword, length, _]| [symbol, codeword, length]);
    table([Left, Left, Right], &rows.collect::<Vec<_>>())
}

fn size_heading(lesson: &Lesson) -> String {
    format!("{}s", lesson.radix.noun())
}

/// The size in each code, and what that saves against the first.
fn sizes(lesson: &Lesson) -> Vec<String> {
    let (figures, plain) = (&lesson.figures, lesson.plain());
    let first = figures.average(plain.as_ref().map_or(figures.fixed, |plain| plain.bits));
    let symbols = lesson.symbols_a_block();
    let row = |name: &str, size: String, average: f64| {
        let each = format!("{:.3}", average / symbols.unwrap_or(1.0));
        [name.to_owned(), size, format!("{average:.3}"), each, percent(first - average, first)]
    };
    let code = |name, size: Amount| row(name, size.to_string(), figures.average(size));
    let mut rows =
        vec![["", &size_heading(lesson), "average length", "a symbol", "saving"].map(String::from)];
    rows.extend(plain.map(|plain| code(plain.name, plain.bits)));
    rows.push(code("fixed-length code", figures.fixed));
    rows.extend((lesson.source == CodeSource::Given).then(|| code("this code", figures.code)));
    rows.push(code("Huffman code", figures.huffman));
    rows.push(row("entropy", format!("{:.2}", figures.entropy_size()), figures.entropy));
    if symbols.is_some() {
        return table([Left, Right, Right, Right, Right], &rows);
    }
    let rows =
        rows.into_iter().map(|[name, size, average, _, saving]| [name, size, average, saving]);
    table([Left, Right, Right, Right], &rows.collect::<Vec<_>>())
}

/// Of the code in use.
fn merits(lesson: &Lesson) -> Option<Vec<String>> {
    let figures = &lesson.figures;
    let rows = [
        (
            "saving against the fixed-length code",
            percent(figures.saving_against(figures.fixed)?, 1.0),
        ),
        ("efficiency: entropy / average length", percent(figures.efficiency()?, 1.0)),
        ("variance of the lengths", format!("{:.3}", figures.variance)),
    ];
    Some(table([Left, Right], &rows.map(|(name, figure)| [name.to_owned(), figure])))
}

fn remarks(lesson: &Lesson) -> Vec<String> {
    let mut lines = match lesson.source {
        CodeSource::Given => verdict(lesson),
        _ => Vec::from_iter(tree_size(lesson)),
    };
    lines.extend(lesson.counted.iter().flat_map(|counted| compressed(lesson, counted)));
    lines
}

/// What can be said of a code that the user gave.
fn verdict(lesson: &Lesson) -> Vec<String> {
    let (code, best, size) = (lesson.figures.code, lesson.figures.huffman, size_heading(lesson));
    let mut lines = vec![match lesson.radix.get() {
        radix if lesson.trie.is_full(radix) => {
            "This is a prefix code, and its tree is full.".to_owned()
        }
        2 => "This is a prefix code, but its tree is not full: a branch has one child.".to_owned(),
        radix => format!(
            "This is a prefix code, but its tree is not full: a branch has under {radix} children."
        ),
    }];
    lines.extend(lesson.kind.map(|_| match code.units - best.units {
        0 => format!("It is optimal: {code} {size}, the same as Huffman's."),
        more => {
            let more = lesson.unit.times(more);
            format!("It takes {code} {size}, {more} more than Huffman's {best}.")
        }
    }));
    lines
}

/// What a file would pay for Huffman's tree, if it is of the kind that files have.
fn tree_size(lesson: &Lesson) -> Option<String> {
    Some(match (lesson.tree_bytes(), lesson.figures.distinct) {
        (Some(bytes), _) => format!("A file must also carry the flattened tree: {bytes} bytes."),
        _ if !lesson.is_like_a_files() => return None,
        (None, 0) => return None,
        (None, 1) => "A file needs no tree for one symbol, only how often it occurs.".to_owned(),
        (None, _) => {
            "This tree is too deep to flatten: a file's blocks never need one like it.".to_owned()
        }
    })
}

/// The tree on its side: a node's left child is the upper one.
fn tree(lesson: &Lesson) -> Vec<String> {
    let (nodes, weights) = (lesson.trie.nodes(), lesson.trie_weights());
    let mut lines = Vec::new();
    let mut stack = vec![(Trie::ROOT, String::new(), String::new())];
    while let Some((at, edge, indent)) = stack.pop() {
        lines.push(match (nodes[at].symbol.map(|leaf| lesson.name(leaf)), weights[at]) {
            (Some(name), Some(weight)) => format!("{edge}{name}:{weight}"),
            (Some(name), None) => format!("{edge}{name}"),
            (None, Some(weight)) => format!("{edge}({weight})"),
            (None, None) => format!("{edge}( )"),
        });
        for (from_last, (&digit, &child)) in nodes[at].children.iter().rev().enumerate() {
            let (corner, rail) = if from_last == 0 { ('└', ' ') } else { ('├', '│') };
            let edge = format!("{indent} {corner}─{}─ ", digits(&[digit]));
            stack.push((child, edge, format!("{indent} {rail}    ")));
        }
    }
    lines
}

/// Each codeword under its symbol.
fn codewords(title: String, lesson: &Lesson, leaves: &[usize]) -> Vec<String> {
    let (mut lines, mut filled) = (vec![title], 0);
    for &leaf in leaves {
        let (name, codeword) = (lesson.name(leaf), lesson.codeword(leaf));
        let column = width(&name).max(codeword.len());
        if filled == 0 || filled + column > LINE {
            lines.extend(["  ", "  "].map(String::from));
            filled = 0;
        }
        for (line, cell) in lines.iter_mut().rev().zip([codeword, name]) {
            *line += &Left.pad(&cell, column + 1);
        }
        filled += column + 1;
    }
    lines[1..].iter_mut().for_each(|line| line.truncate(line.trim_end().len()));
    lines
}
