//! Lays a tree out afresh from its leaves' depths, in the shape that is quickest to walk.
//!
//! Below a node whose 2^w leaves all lie w deep, one look-up does the work of w levels. To get
//! the most of these *flat groups*, the leaves of each depth are split into powers of two. The
//! groups are then placed from left to right, those with the shallowest root first: a canonical
//! code, with groups in place of leaves. The branches above the groups are *forks*.
//!
//! ```text
//! depths   h p: 2     space o y: 3     a i: 4
//! groups   {h p} at depth 1     {space o} at 2     {y} at 3     {a i} at 3
//! ```
//!
//! A leaf's *rank* is its place from the left, so the leaves below a node have consecutive ranks.

use crate::huffman::{Depths, MAX_DEPTH, SYMBOLS};

const DEPTHS: usize = MAX_DEPTH as usize + 1;
const WIDEST: usize = SYMBOLS.ilog2() as usize;

/// A node, and the ranks `first..end` of the leaves below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub first: usize,
    pub end: usize,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A group of one, which stores nothing. It is always a left child: each depth has one at
    /// most, and it comes before the other groups whose roots lie there.
    Leaf,
    /// A larger group. It stores a field of `width` bits for each symbol.
    Flat { width: u8 },
    /// It stores a bit for each symbol. The left child is the next node, and `right` indexes the
    /// other.
    Fork { right: usize },
}

impl Shape {
    /// The bits stored for each symbol that comes to the node.
    pub fn width(self) -> usize {
        match self {
            Self::Leaf => 0,
            Self::Flat { width } => width.into(),
            Self::Fork { .. } => 1,
        }
    }
}

pub struct Layout {
    /// Each node, then all of its left side, then all of its right: the order of a block's bits.
    pub nodes: Vec<Node>,
    /// The byte of each rank, then slack for a kernel to load a whole table from any rank.
    pub symbols: [u8; 2 * SYMBOLS],
}

struct Group {
    root_depth: usize,
    width: usize,
}

impl Layout {
    pub const ROOT: usize = 0;

    pub fn of(depths: &Depths) -> Self {
        let mut counts = [0usize; DEPTHS + WIDEST];
        depths.leaves().iter().for_each(|leaf| counts[usize::from(leaf.depth)] += 1);
        // The bytes by depth, and where those of each depth start.
        let (mut by_depth, mut starts, mut end) = ([0; SYMBOLS], [0; DEPTHS], 0);
        for (start, count) in starts.iter_mut().zip(counts) {
            end += count;
            *start = end;
        }
        for leaf in depths.leaves().iter().rev() {
            let start = &mut starts[usize::from(leaf.depth)];
            *start -= 1;
            by_depth[*start] = leaf.byte;
        }

        let mut symbols = [0; 2 * SYMBOLS];
        let mut groups = Vec::with_capacity(64);
        let mut ranked = 0;
        for root_depth in 0..DEPTHS {
            // A depth has a group of 2^width leaves for each 1 in its count, written in binary.
            let mut widths: usize =
                (0..=WIDEST).map(|width| counts[root_depth + width] & 1 << width).sum();
            while widths != 0 {
                let width = widths.trailing_zeros() as usize;
                widths &= widths - 1;
                let (depth, size) = (root_depth + width, 1 << width);
                // Its wider groups, the higher ones of the count, have been placed already.
                let taken = starts[depth] + (counts[depth] & !(2 * size - 1));
                symbols[ranked..ranked + size].copy_from_slice(&by_depth[taken..taken + size]);
                ranked += size;
                groups.push(Group { root_depth, width });
            }
            if ranked == depths.leaves().len() {
                break;
            }
        }

        let mut layout = Self { nodes: Vec::with_capacity(2 * groups.len()), symbols };
        layout.place(&mut groups.as_slice(), 0, 0);
        layout
    }

    /// Adds the subtree at `depth` that starts with rank `first`, and gives the rank after it.
    /// The tree is full, so the groups fit exactly.
    fn place(&mut self, groups: &mut &[Group], depth: usize, first: usize) -> usize {
        let (at, width) = (self.nodes.len(), groups[0].width);
        let shape = if width == 0 { Shape::Leaf } else { Shape::Flat { width: width as u8 } };
        self.nodes.push(Node { first, end: first + (1 << width), shape });
        if groups[0].root_depth == depth {
            *groups = &groups[1..];
        } else {
            let middle = self.place(groups, depth + 1, first);
            let shape = Shape::Fork { right: self.nodes.len() };
            self.nodes[at] = Node { first, end: self.place(groups, depth + 1, middle), shape };
        }
        self.nodes[at].end
    }

    /// How many nodes store bits. A nested block has a flag for each.
    pub fn nodes_with_bits(&self) -> usize {
        self.nodes.iter().filter(|node| node.shape != Shape::Leaf).count()
    }
}
