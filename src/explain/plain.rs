//! A lesson as text for a terminal.

use super::symbol::Symbol;
use super::{Coded, Extras, Lesson, digits};
use crate::huffman::Trie;
use crate::text::Align::{Left, Right};
use crate::text::{Escaped, percent, table};

/// Rows of codewords are broken at this width.
const LINE: usize = 76;

pub fn show(lesson: &Lesson, extras: Extras) -> String {
    let note = "This is not ASCII. Symbols are bytes, so one character may be several symbols.";
    let sections = [
        lesson.has_part_characters().then(|| vec![note.to_owned()]),
        Some(code_table(lesson)),
        lesson.weighed.then(|| totals(lesson)),
        Some(if lesson.given { verdict(lesson) } else { file_sizes(lesson) }),
        extras.steps.then(|| steps(lesson)),
        (extras.tree && lesson.book.iter().len() > 0).then(|| tree(lesson)),
        lesson.encoded.as_ref().filter(|coded| !coded.bytes.is_empty()).map(|coded| {
            let bits: usize = coded.codewords.iter().map(String::len).sum();
            codewords(format!("Encoded, {bits} bits:"), coded)
        }),
        lesson.decoded.as_ref().map(|c| codewords(format!("Decoded: {}", Escaped(&c.bytes)), c)),
    ];
    let sections = sections.into_iter().flatten().filter(|lines| !lines.is_empty());
    sections.map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n")
}

fn code_table(lesson: &Lesson) -> Vec<String> {
    if lesson.book.iter().len() == 0 {
        return vec!["There are no symbols, so there is no tree and no code.".to_owned()];
    }
    let mut rows =
        vec![["symbol", "count", "share", "codeword", "length", "bits"].map(String::from)];
    rows.extend(lesson.book.iter().map(|(byte, codeword)| {
        let byte = byte as u8;
        let weight = lesson.weight(byte);
        [
            Symbol(byte).to_string(),
            weight.to_string(),
            percent(weight.to_f64(), lesson.totals.count.to_f64()),
            digits(codeword),
            codeword.len().to_string(),
            lesson.weights.amount(weight.units * codeword.len() as u128).to_string(),
        ]
    }));
    if lesson.weighed {
        return table([Left, Right, Right, Left, Right, Right], &rows);
    }
    let rows =
        rows.into_iter().map(|[symbol, _, _, codeword, length, _]| [symbol, codeword, length]);
    table([Left, Left, Right], &rows.collect::<Vec<_>>())
}

fn totals(lesson: &Lesson) -> Vec<String> {
    let totals = &lesson.totals;
    let row = |name: &str, bits: String, average: f64| {
        let saving =
            if totals.distinct == 0 { "-".to_owned() } else { percent(8.0 - average, 8.0) };
        [name.to_owned(), bits, format!("{average:.3}"), saving]
    };
    let code = |name, bits: super::Amount| row(name, bits.to_string(), totals.average(bits));
    let mut rows = vec![
        ["", "bits", "average length", "saving"].map(String::from),
        code("8 bits a symbol", totals.plain),
        code("fixed-length code", totals.fixed),
    ];
    rows.extend(lesson.given.then(|| code("this code", totals.code)));
    rows.push(code("Huffman code", totals.huffman));
    rows.push(row("entropy", format!("{:.2}", totals.entropy_bits()), totals.entropy));
    table([Left, Right, Right, Right], &rows)
}

/// What can be said of a code that the user gave.
fn verdict(lesson: &Lesson) -> Vec<String> {
    let (code, best) = (lesson.totals.code, lesson.totals.huffman);
    let mut lines = vec![match lesson.trie.is_full(2) {
        true => "This is a prefix code, and its tree is full.".to_owned(),
        false => {
            "This is a prefix code, but its tree is not full: a branch has one child.".to_owned()
        }
    }];
    lines.extend(lesson.weighed.then(|| match code.units - best.units {
        0 => format!("It is optimal: {code} bits, the same as Huffman's."),
        more => {
            let more = lesson.weights.amount(more);
            format!("It takes {code} bits, {more} more than Huffman's {best}.")
        }
    }));
    lines.extend(compressed_size(lesson));
    lines
}

fn file_sizes(lesson: &Lesson) -> Vec<String> {
    let tree = match (lesson.totals.tree_bytes, lesson.totals.distinct) {
        (Some(bytes), _) => {
            Some(format!("A file must also carry the flattened tree: {bytes} bytes."))
        }
        (None, 0) => None,
        (None, 1) => {
            Some("A file needs no tree for one symbol, only how often it occurs.".to_owned())
        }
        (None, _) => Some(
            "This tree is too deep to flatten: a file's blocks never need one like it.".to_owned(),
        ),
    };
    tree.into_iter().chain(compressed_size(lesson)).collect()
}

fn compressed_size(lesson: &Lesson) -> Option<String> {
    let (size, len) = (lesson.counted.as_ref()?.compressed, lesson.totals.count);
    Some(format!("huff compress writes {size} bytes for these {len}, with headers and checksums."))
}

/// The forest at the start and after each merge, in the order in which the heap gives it up.
fn steps(lesson: &Lesson) -> Vec<String> {
    let leaf = |(byte, units)| (units, usize::from(byte), Symbol(byte).to_string());
    let mut forest: Vec<(u64, usize, String)> = lesson.weights.iter().map(leaf).collect();
    let line = |step: String, forest: &mut [(u64, usize, String)]| {
        forest.sort();
        let trees = forest
            .iter()
            .map(|(units, _, name)| format!("{name}:{}", lesson.weights.amount(*units)));
        [step, trees.collect::<Vec<_>>().join("  ")]
    };
    let mut rows = vec![line("start".to_owned(), &mut forest)];
    for (i, (left, right, weight)) in lesson.merges().into_iter().enumerate() {
        let mut take =
            |id| forest.extract_if(.., |tree| tree.1 == id).map(|tree| tree.2).collect::<String>();
        let name = format!("({} {})", take(left), take(right));
        forest.push((weight, lesson.huffman.first_branch() + i, name));
        rows.push(line(format!("merge {}", i + 1), &mut forest));
    }
    let title = "The forest, lightest first. Each merge joins the first two:".to_owned();
    [vec![title], table([Left, Left], &rows)].concat()
}

/// The tree on its side: a node's left child is the upper one.
fn tree(lesson: &Lesson) -> Vec<String> {
    let (nodes, weights) = (lesson.trie.nodes(), lesson.node_weights());
    let mut lines = Vec::new();
    let mut stack = vec![(Trie::ROOT, String::new(), String::new())];
    while let Some((at, edge, indent)) = stack.pop() {
        lines.push(match (nodes[at].symbol.map(|byte| Symbol(byte as u8)), weights[at]) {
            (Some(symbol), Some(weight)) => format!("{edge}{symbol}:{weight}"),
            (Some(symbol), None) => format!("{edge}{symbol}"),
            (None, Some(weight)) => format!("{edge}({weight})"),
            (None, None) => format!("{edge}( )"),
        });
        let mut last = true;
        for bit in [1, 0] {
            let Some(&child) = nodes[at].children.get(&bit) else { continue };
            let (corner, rail) =
                if std::mem::take(&mut last) { ('└', ' ') } else { ('├', '│') };
            stack.push((
                child,
                format!("{indent} {corner}─{bit}─ "),
                format!("{indent} {rail}    "),
            ));
        }
    }
    lines
}

/// Each codeword under its symbol.
fn codewords(title: String, coded: &Coded) -> Vec<String> {
    let mut rows = vec![[String::new(), String::new()]];
    for (&byte, codeword) in coded.bytes.iter().zip(&coded.codewords) {
        let name = Symbol(byte).to_string();
        let width = name.len().max(codeword.len());
        if rows.last().is_some_and(|row| !row[0].is_empty() && row[0].len() + width > LINE) {
            rows.push(Default::default());
        }
        let last = rows.len() - 1;
        rows[last][0] += &format!("{name:width$} ");
        rows[last][1] += &format!("{codeword:width$} ");
    }
    let lines = rows.iter().flatten().filter(|line| !line.is_empty());
    std::iter::once(title).chain(lines.map(|line| format!("  {}", line.trim_end()))).collect()
}
