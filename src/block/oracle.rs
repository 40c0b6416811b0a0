//! The plain coder: a symbol at a time and a bit at a time, with one cursor for each node. Every
//! kernel is tested against it. It shares the fast coder's headers, trees and layout, which the
//! fixtures and the format's worked examples pin.

use bitvec::prelude::*;

use super::header::{Block, Kind};
use super::layout::{Layout, Shape};
use super::unread::Unread;
use crate::field::{FieldWriter, size_width};
use crate::huffman::{Depths, Frequencies, Tree, flatten, unflatten};

type Bits = BitVec<u8, Lsb0>;

/// Which nodes' bits the encoder codes as blocks, whether or not that pays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nest {
    None,
    Root,
    All,
}

/// A run if there is one byte value, and otherwise a Huffman block if its size field allows.
pub fn encode_block(bytes: &[u8], nest: Nest) -> Vec<u8> {
    let Some(depths) = Depths::of(&Tree::build(Frequencies::of(bytes).weights())) else {
        return with_header(Kind::Run, bytes.len(), &bytes[..1]);
    };
    let layout = Layout::of(&depths);
    let mut bitmaps = vec![Bits::new(); layout.nodes.len()];
    for byte in bytes {
        let rank = layout.symbols.iter().take_while(|&symbol| symbol != byte).count();
        let mut at = Layout::ROOT;
        while let Shape::Fork { right } = layout.nodes[at].shape {
            let goes_right = rank >= layout.nodes[right].first;
            bitmaps[at].push(goes_right);
            at = if goes_right { right } else { at + 1 };
        }
        let (field, width) = (rank - layout.nodes[at].first, layout.nodes[at].shape.width());
        bitmaps[at].extend((0..width).map(|bit| field >> bit & 1 == 1));
    }

    let (mut body, mut flags) = (flatten(&depths), Bits::new());
    for bits in bitmaps.into_iter().filter(|bits| !bits.is_empty()) {
        let coded = nest == Nest::All || nest == Nest::Root && flags.is_empty();
        body.extend(if coded { encode_block(&padded(bits), Nest::None) } else { padded(bits) });
        flags.push(coded);
    }
    let (kind, body) = match nest {
        Nest::None => (Kind::Huffman, body),
        _ => (Kind::Nested, [body, padded(flags)].concat()),
    };
    match body.len() >> (8 * size_width(bytes.len())) {
        0 => with_header(kind, bytes.len(), &body),
        _ => with_header(Kind::Stored, bytes.len(), bytes),
    }
}

fn padded(mut bits: Bits) -> Vec<u8> {
    bits.set_uninitialized(false);
    bits.into_vec()
}

/// A block of any kind that claims `len` bytes, around any body.
pub fn with_header(kind: Kind, len: usize, body: &[u8]) -> Vec<u8> {
    let mut room = [0; 16];
    let mut header = FieldWriter::new(&mut room);
    kind.write(len, &mut header);
    if matches!(kind, Kind::Huffman | Kind::Nested) {
        header.size(body.len(), len);
    }
    [header.written(), body].concat()
}

/// The next plane, of `len` bytes, or `None` if a reader must refuse it.
pub fn decode_plane(input: &mut Unread, len: usize) -> Option<Vec<u8>> {
    let mut plane = Vec::new();
    while plane.len() < len {
        plane.extend(decode_block(Block::read(input, len - plane.len()).ok()?)?);
    }
    Some(plane)
}

fn decode_block(Block { kind, len, mut body }: Block) -> Option<Vec<u8>> {
    if matches!(kind, Kind::Stored | Kind::Run) {
        return Some(body.bytes().iter().copied().cycle().take(len).collect());
    }
    let (depths, tree_size) = unflatten(body.bytes()).ok()?;
    body.take(tree_size)?;
    let layout = Layout::of(&depths);
    let bitmaps = read_bitmaps(&layout, Block { kind, len, body })?;

    let mut cursors: Vec<_> = bitmaps.iter().map(|bits| bits.iter().by_vals()).collect();
    let mut symbol = || {
        let mut at = Layout::ROOT;
        while let Shape::Fork { right } = layout.nodes[at].shape {
            at = if cursors[at].next()? { right } else { at + 1 };
        }
        let mut rank = layout.nodes[at].first;
        for bit in 0..layout.nodes[at].shape.width() {
            rank += usize::from(cursors[at].next()?) << bit;
        }
        Some(layout.symbols[rank])
    };
    (0..len).map(|_| symbol()).collect()
}

/// Each node's bits, from the part of a body that follows the tree.
fn read_bitmaps(layout: &Layout, Block { kind, len, mut body }: Block) -> Option<Vec<Bits>> {
    let mut flags = Bits::repeat(false, layout.nodes_with_bits());
    if kind == Kind::Nested {
        let before = body.take(body.bytes().len().checked_sub(flags.len().div_ceil(8))?)?;
        (flags, body) = (unpadded(body.bytes(), flags.len())?, before);
    }
    let mut flags = flags.into_iter();
    let (mut bitmaps, mut symbols) = (Vec::new(), vec![len; layout.nodes.len()]);
    for (at, node) in layout.nodes.iter().enumerate() {
        let count = symbols[at] * node.shape.width();
        let size = count.div_ceil(8);
        let bytes = if node.shape != Shape::Leaf && flags.next()? {
            let block = Block::read(&mut body, size).ok();
            decode_block(block.filter(|block| block.kind != Kind::Nested && block.len == size)?)?
        } else {
            body.take(size)?.bytes().to_vec()
        };
        let bits = unpadded(&bytes, count)?;
        if let Shape::Fork { right } = node.shape {
            if bits.all() || bits.not_any() {
                return None;
            }
            (symbols[at + 1], symbols[right]) = (bits.count_zeros(), bits.count_ones());
        }
        bitmaps.push(bits);
    }
    body.is_empty().then_some(bitmaps)
}

fn unpadded(bytes: &[u8], count: usize) -> Option<Bits> {
    let (bits, padding) = bytes.view_bits::<Lsb0>().split_at(count);
    padding.not_any().then(|| bits.to_bitvec())
}
