//! The merges as text, one to a line.

use std::collections::BTreeMap;

use crate::explain::Lesson;
use crate::huffman::SYMBOLS;
use crate::text::Align::Left;
use crate::text::table;

pub fn steps(lesson: &Lesson) -> Vec<String> {
    // A whole forest on each line would grow with the square of a book's words.
    let (title, rows) = if lesson.figures.distinct > SYMBOLS {
        ("The merges. #1 is the branch that merge 1 made:".to_owned(), merges(lesson))
    } else {
        let count = match lesson.radix.get() {
            2 => "two".to_owned(),
            radix => radix.to_string(),
        };
        (
            format!("The forest, lightest first. Each merge joins the first {count}:"),
            forests(lesson),
        )
    };
    [vec![title], table([Left, Left], &rows)].concat()
}

/// The forest at the start and after each merge, in the order in which the heap gives it up.
fn forests(lesson: &Lesson) -> Vec<[String; 2]> {
    let key = |node: usize| (lesson.units[node], node);
    let line = |forest: &BTreeMap<(u64, usize), String>| {
        let trees =
            forest.iter().map(|(&(_, node), name)| format!("{name}:{}", lesson.weight(node)));
        trees.collect::<Vec<_>>().join("  ")
    };
    let first_branch = lesson.huffman.first_branch();
    let leaves = (0..first_branch).filter(|&i| lesson.units[i] > 0 || lesson.symbol(i).is_none());
    let mut forest = leaves.map(|leaf| (key(leaf), lesson.name(leaf))).collect();
    let mut rows = vec![["start".to_owned(), line(&forest)]];
    for (i, joined) in lesson.huffman.merges().enumerate() {
        let names: Vec<_> =
            joined.iter().filter_map(|id| forest.remove(&key(id.index()))).collect();
        forest.insert(key(first_branch + i), format!("({})", names.join(" ")));
        rows.push([format!("merge {}", i + 1), line(&forest)]);
    }
    rows
}

/// Only the nodes that each merge joins.
fn merges(lesson: &Lesson) -> Vec<[String; 2]> {
    let first_branch = lesson.huffman.first_branch();
    let show = |node: usize| match node.checked_sub(first_branch) {
        Some(i) => format!("#{}:{}", i + 1, lesson.weight(node)),
        None => format!("{}:{}", lesson.name(node), lesson.weight(node)),
    };
    let rows = lesson.huffman.merges().enumerate().map(|(i, joined)| {
        let joined: Vec<_> = joined.iter().map(|node| show(node.index())).collect();
        [format!("merge {}", i + 1), format!("{} = {}", joined.join(" + "), show(first_branch + i))]
    });
    rows.collect()
}
