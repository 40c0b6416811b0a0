//! A lesson's tree as DOT, or drawn as SVG.

use super::symbol::Symbol;
use super::{Lesson, digits};
use crate::huffman::Trie;

/// Codewords longer than this would spread the leaves too far, and are left to the edges.
const LONGEST_LABEL: usize = 8;

// In pixels. `CHAR` is wider than a character of any common monospace font at this size.
const FONT: usize = 13;
const CHAR: usize = 9;
const LINE: usize = 17;
const PAD: usize = 6;
const LEVEL: usize = 72;
const MARGIN: usize = 20;

/// The lines of text in each of the trie's nodes.
fn labels(lesson: &Lesson) -> Vec<Vec<String>> {
    if lesson.book.iter().len() == 0 {
        return vec![vec!["no symbols".to_owned()]];
    }
    let short = lesson.book.iter().all(|(_, codeword)| codeword.len() <= LONGEST_LABEL);
    let label = |(node, weight): (&crate::huffman::TrieNode, Option<super::Amount>)| {
        let symbol = node.symbol.map(|byte| Symbol(byte as u8).to_string());
        let codeword = node.symbol.and_then(|byte| lesson.book.get(byte)).filter(|_| short);
        let lines =
            [symbol, weight.map(|weight| weight.to_string()), codeword.map(|bits| digits(bits))];
        lines.into_iter().flatten().collect()
    };
    lesson.trie.nodes().iter().zip(lesson.node_weights()).map(label).collect()
}

/// Each edge as its parent, its bit and its child.
fn edges(trie: &Trie) -> impl Iterator<Item = (usize, usize, usize)> {
    trie.nodes().iter().enumerate().flat_map(|(parent, node)| {
        node.children.iter().map(move |(&bit, &child)| (parent, bit.into(), child))
    })
}

pub fn dot(lesson: &Lesson) -> String {
    let mut dot = "digraph huffman {\n  ordering=out;\n  node [fontname=monospace];\n".to_owned();
    for (at, (node, lines)) in lesson.trie.nodes().iter().zip(labels(lesson)).enumerate() {
        let escape =
            |line: &String| line.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
        let label = lines.iter().map(escape).collect::<Vec<_>>().join(r"\n");
        let shape = if node.symbol.is_some() { "box" } else { "ellipse" };
        dot += &format!("  n{at} [shape={shape}, label=\"{label}\"];\n");
    }
    for (parent, bit, child) in edges(&lesson.trie) {
        dot += &format!("  n{parent} -> n{child} [label=\"{bit}\"];\n");
    }
    dot + "}\n"
}

#[derive(Clone, Copy, Default)]
struct Point {
    x: usize,
    y: usize,
}

/// Gives each leaf a column, from left to right, and puts each branch midway above its children.
/// No two nodes of a level are then less than a column apart.
fn place(trie: &Trie, at: usize, next: &mut Point, column: usize, points: &mut [Point]) {
    let (children, y) = (trie.nodes()[at].children.values().copied(), next.y);
    for child in children.clone() {
        next.y = y + LEVEL;
        place(trie, child, next, column, points);
    }
    let x = children.map(|child| points[child].x).reduce(usize::midpoint).unwrap_or_else(|| {
        next.x += column;
        next.x - column / 2
    });
    points[at] = Point { x, y };
}

/// The picture brings its own background, so it reads the same on light and dark pages.
pub fn svg(lesson: &Lesson) -> String {
    let (trie, labels) = (&lesson.trie, labels(lesson));
    let box_width =
        |lines: &[String]| lines.iter().map(String::len).fold(2, usize::max) * CHAR + 2 * PAD;
    let column = labels.iter().map(|lines| box_width(lines)).fold(4 * CHAR, usize::max) + 2 * PAD;
    let mut points = vec![Point::default(); labels.len()];
    let mut next = Point { x: MARGIN, y: MARGIN + LINE };
    place(trie, Trie::ROOT, &mut next, column, &mut points);
    let width = next.x + MARGIN;
    let height = points.iter().map(|point| point.y).fold(0, usize::max) + 3 * LINE + MARGIN;

    let (mut lines, mut shapes, mut texts) = (String::new(), String::new(), String::new());
    let mut text = |Point { x, y }, style: &str, text: &str| {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        texts += &format!("<text x=\"{x}\" y=\"{}\"{style}>{text}</text>\n", y + FONT / 3);
    };
    for (parent, bit, child) in edges(trie) {
        let (from, to) = (points[parent], points[child]);
        let Point { x, y } = Point { x: to.x, y: from.y.midpoint(to.y) };
        // An edge runs sideways and then down, so it passes behind no other node.
        lines += &format!("<path d=\"M{} {}H{x}V{}\"/>\n", from.x, from.y, to.y);
        shapes +=
            &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"9\" fill=\"#fff\" stroke=\"none\"/>\n");
        text(Point { x, y }, " fill=\"#b3410e\"", &bit.to_string());
    }
    for ((node, label), &Point { x, y }) in trie.nodes().iter().zip(&labels).zip(&points) {
        let (wide, tall) = (box_width(label), label.len().max(1) * LINE + 2 * PAD);
        let (fill, round) =
            if node.symbol.is_some() { ("#dcecff", 3) } else { ("#f3f4f6", tall / 2) };
        let (left, top) = (x - wide / 2, y - LINE / 2 - PAD);
        shapes += &format!(
            "<rect x=\"{left}\" y=\"{top}\" width=\"{wide}\" height=\"{tall}\" rx=\"{round}\" fill=\"{fill}\"/>\n"
        );
        for (i, line) in label.iter().enumerate() {
            let bold = if i == 0 && node.symbol.is_some() { " font-weight=\"bold\"" } else { "" };
            text(Point { x, y: y + i * LINE }, bold, line);
        }
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <title>The tree of a prefix code</title>\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"8\" fill=\"#fff\"/>\n\
         <g stroke=\"#57606a\" fill=\"none\">\n{lines}{shapes}</g>\n\
         <g font-family=\"monospace\" font-size=\"{FONT}\" text-anchor=\"middle\" fill=\"#1f2328\">\n{texts}</g>\n\
         </svg>\n"
    )
}
