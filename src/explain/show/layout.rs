//! Where a picture puts each node. A small tree grows down, as in a textbook. A larger one grows
//! to the right, so that a leaf takes a line of text and not a column.
//!
//! Either way each leaf has a lane of its own and a branch lies midway between its outer children,
//! so no two nodes overlap. All measures are pixels.

use super::label::{Label, NodeRole};
use crate::huffman::Trie;
use crate::text::width;

pub const FONT: usize = 13;
/// No narrower than a character of any common monospace font at that size.
pub const CHAR: usize = 8;
pub const LINE: usize = 17;
pub const PAD: usize = 6;
/// The height of a node whose parts stand in a row.
pub const ROW: usize = LINE + 2;
/// Between those parts.
pub const GAP: usize = CHAR + PAD;
/// Between lanes.
const CLEAR: usize = 4;
/// The stretch of an edge that holds its digit.
pub const STEM: usize = 28;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Growth {
    Down,
    Right,
}

#[derive(Clone, Copy, Default)]
pub struct Rect {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

impl Rect {
    pub fn centre(self) -> (usize, usize) {
        (self.x + self.width / 2, self.y + self.height / 2)
    }

    /// The size that a label needs.
    pub fn around(label: &Label, growth: Growth) -> Self {
        let widths = label.parts.iter().map(|part| width(part) * CHAR);
        let more = label.parts.len().saturating_sub(1);
        let (text, height) = match growth {
            Growth::Down => (widths.max().unwrap_or(0), LINE + more * LINE + 2 * PAD),
            Growth::Right => (widths.sum::<usize>() + more * GAP, ROW),
        };
        Self { x: 0, y: 0, width: text.max(2 * CHAR) + 2 * PAD, height }
    }
}

pub struct Arrangement {
    pub growth: Growth,
    pub labels: Vec<Label>,
    /// For each of the trie's nodes.
    pub rects: Vec<Rect>,
}

impl Arrangement {
    pub fn new(trie: &Trie, labels: Vec<Label>, growth: Growth) -> Self {
        let mut rects: Vec<_> = labels.iter().map(|label| Rect::around(label, growth)).collect();
        let lane = match growth {
            Growth::Down => rects.iter().map(|rect| rect.width).fold(0, usize::max) + 3 * CLEAR,
            Growth::Right => ROW + CLEAR,
        };
        let mut middles = vec![0; rects.len()];
        place_across(trie, Trie::ROOT, lane, &mut 0, &mut middles);

        // A level is as deep as its largest branch. A leaf may run on, since its lane is free.
        let depths = depths(trie);
        let mut levels = vec![0; depths.iter().fold(0, |most, &depth| most.max(depth)) + 1];
        for (i, rect) in
            rects.iter().enumerate().filter(|&(i, _)| labels[i].role == NodeRole::Branch)
        {
            let size = if growth == Growth::Down { rect.height + CHAR } else { rect.width };
            levels[depths[i]] = levels[depths[i]].max(size + STEM);
        }
        let mut next = 0;
        for level in &mut levels {
            (*level, next) = (next, next + *level);
        }

        for ((rect, middle), depth) in rects.iter_mut().zip(middles).zip(depths) {
            (rect.x, rect.y) = match growth {
                Growth::Down => (middle - rect.width / 2, levels[depth]),
                Growth::Right => (levels[depth], middle - rect.height / 2),
            };
        }
        Self { growth, labels, rects }
    }

    pub fn width(&self) -> usize {
        self.rects.iter().map(|rect| rect.x + rect.width).fold(0, usize::max)
    }

    pub fn height(&self) -> usize {
        self.rects.iter().map(|rect| rect.y + rect.height).fold(0, usize::max)
    }
}

/// Finds the middle of each node, measured across the lanes. `used` lanes are taken so far.
fn place_across(trie: &Trie, at: usize, lane: usize, used: &mut usize, middles: &mut [usize]) {
    let children = &trie.nodes()[at].children;
    for &child in children.values() {
        place_across(trie, child, lane, used, middles);
    }
    middles[at] = match children.first_key_value().zip(children.last_key_value()) {
        Some(((_, &first), (_, &last))) => middles[first].midpoint(middles[last]),
        None => {
            *used += 1;
            *used * lane - lane / 2
        }
    };
}

fn depths(trie: &Trie) -> Vec<usize> {
    let mut depths = vec![0; trie.nodes().len()];
    for (at, node) in trie.nodes().iter().enumerate() {
        for &child in node.children.values() {
            depths[child] = depths[at] + 1;
        }
    }
    depths
}
