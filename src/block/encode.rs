//! The bit-writing encoder: codes one block by walking down its tree.
//!
//! Each byte becomes its leaf's rank. At a fork, comparing the ranks with the first rank on the
//! right gives the next bit of every codeword at once, and deals the symbols out to the children.

use super::effort::Search;
use super::header::Kind;
use super::layout::{Layout, Node, Shape};
use super::sample::{self, PARTS};
use crate::buffer::Buffer;
use crate::huffman::{Depths, Frequencies, SYMBOLS, Tree, flatten};
use crate::kernel::{Kernel, SLACK, STEP};
use crate::number::{Output, size_width};

/// How much longer than a block its symbols' buffers are: each level of the tree adds a gap.
pub const GAPS: usize = (crate::huffman::MAX_DEPTH as usize + 1) * SLACK;

/// The optimal code for a block's counts.
pub struct Code {
    tree: Vec<u8>,
    layout: Layout,
    /// How many of the block's symbols have a lower rank than each.
    below: [u32; SYMBOLS + 1],
    ranks: [u8; SYMBOLS],
}

impl Code {
    /// `None` if fewer than two byte values occur.
    pub fn of(counts: &Frequencies) -> Option<Self> {
        let depths = Depths::of(&Tree::build(counts.weights()))?;
        let layout = Layout::of(&depths);
        let (mut below, mut ranks) = ([0; SYMBOLS + 1], [0; SYMBOLS]);
        let mut total = 0;
        for (rank, &byte) in layout.symbols[..depths.leaves().len()].iter().enumerate() {
            ranks[usize::from(byte)] = rank as u8;
            total += counts[byte];
            below[rank + 1] = total;
        }
        Some(Self { tree: flatten(&depths), layout, below, ranks })
    }

    fn symbols_at(&self, node: Node) -> usize {
        (self.below[node.end] - self.below[node.first]) as usize
    }

    /// The bytes that follow the size field, if no node's bits are coded.
    pub fn size(&self) -> usize {
        let bits = |&node: &Node| (self.symbols_at(node) * node.shape.width()).div_ceil(8);
        self.tree.len() + self.layout.nodes.iter().map(bits).sum::<usize>()
    }
}

#[derive(Clone, Default)]
pub struct BlockEncoder {
    symbols: [Buffer; 2],
    nester: Option<Box<Nester>>,
}

impl BlockEncoder {
    /// Writes a Huffman block, which its caller has found to be shorter than `bytes`. With a
    /// `search`, it tries coding the nodes' bits too.
    pub fn encode(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        code: &Code,
        search: Option<&Search>,
        out: &mut Output,
    ) {
        let len = bytes.len();
        let mut header = [0; 8];
        let mut header = Output::new(&mut header);
        Kind::Huffman.write(len, &mut header);
        let header_len = header.len() + size_width(len);

        let mut body = Output::new(&mut out.rest()[header_len..]);
        body.bytes(&code.tree);
        let [ranks, spare] = self.symbols.each_mut().map(|buffer| buffer.get(len + GAPS));
        kernel.rank(bytes, &code.ranks, ranks);
        let nesting = search.map(|search| (search, &mut **self.nester.get_or_insert_default()));
        let mut walk =
            Walk { kernel, code, body, nesting, flags: [0; FLAG_BYTES], nodes_done: 0, saved: 0 };
        walk.node(Layout::ROOT, ranks, spare);

        let Walk { mut body, flags, nodes_done, saved, .. } = walk;
        let kind = if saved > 0 { Kind::Nested } else { Kind::Huffman };
        if kind == Kind::Nested {
            body.bytes(&flags[..nodes_done.div_ceil(8)]);
        }
        let size = body.len();
        kind.write(len, out);
        out.size(size, len);
        out.advance(size);
    }
}

/// Room for a flag for each node that stores bits.
const FLAG_BYTES: usize = SYMBOLS / 8;

struct Walk<'a> {
    kernel: Kernel,
    code: &'a Code,
    body: Output<'a>,
    nesting: Option<(&'a Search, &'a mut Nester)>,
    /// Which nodes' bits are coded.
    flags: [u8; FLAG_BYTES],
    nodes_done: usize,
    /// The bytes that coding them has saved.
    saved: usize,
}

impl Walk<'_> {
    /// Writes the bits of a node and of all below it. `ranks` starts with the node's symbols, and
    /// once they are dealt out it is the children's spare room.
    fn node(&mut self, at: usize, ranks: &mut [u8], spare: &mut [u8]) {
        let nodes = &self.code.layout.nodes;
        let (node, len) = (nodes[at], self.code.symbols_at(nodes[at]));
        match node.shape {
            Shape::Leaf => {}
            Shape::Flat { width } => {
                self.kernel.pack(ranks, len, node.first as u8, width, self.body.rest());
                self.keep_bits(len * usize::from(width));
            }
            Shape::Fork { right } => {
                // The left side is walked first and may spill upwards, so it goes above the right.
                let left_start =
                    self.code.symbols_at(nodes[right]).next_multiple_of(STEP) + SLACK - STEP;
                let (rights, lefts) = spare.split_at_mut(left_start);
                let wanted = (nodes[at + 1].shape != Shape::Leaf).then_some(&mut *lefts);
                self.kernel.partition(
                    ranks,
                    len,
                    nodes[right].first as u8,
                    self.body.rest(),
                    wanted,
                    rights,
                );
                self.keep_bits(len);
                self.node(at + 1, lefts, ranks);
                self.node(right, spare, ranks);
            }
        }
    }

    /// Keeps the `bits` bits that a kernel has just written, coded if that is shorter.
    fn keep_bits(&mut self, bits: usize) {
        let (room, mut size) = (self.body.rest(), bits.div_ceil(8));
        room[size - 1] &= 0xff >> (8 * size - bits);
        if let Some((search, nester)) = &mut self.nesting
            && (search.every_node || self.nodes_done == 0)
        {
            // The first coded node has to pay for the flags.
            let flags =
                if self.saved == 0 { self.code.layout.nodes_with_bits().div_ceil(8) } else { 0 };
            let margin = flags + search.bitmap_toll + size / search.bitmap_share;
            if let Some(block) =
                nester.code(self.kernel, &room[..size], size.saturating_sub(margin), search)
            {
                room[..block.len()].copy_from_slice(block);
                self.flags[self.nodes_done / 8] |= 1 << (self.nodes_done % 8);
                self.saved += size - block.len();
                size = block.len();
            }
        }
        self.nodes_done += 1;
        self.body.advance(size);
    }
}

/// Coded bitmaps: a node's bits are bytes like any others, and can be coded as a block. That gets
/// below one bit a symbol where a node is lopsided, or its bits come in patterns.
#[derive(Clone, Default)]
struct Nester {
    encoder: BlockEncoder,
    block: Buffer,
    scratch: Buffer,
}

impl Nester {
    /// `bits` as a block of fewer than `limit` bytes, if there is one.
    fn code(
        &mut self,
        kernel: Kernel,
        bits: &[u8],
        limit: usize,
        search: &Search,
    ) -> Option<&[u8]> {
        let limit_per_byte = 8 * PARTS * limit as u64 / bits.len() as u64;
        if limit < 16 || search.hasty && !sample::may_be_below(kernel, bits, 12, limit_per_byte) {
            return None;
        }
        let counts = kernel.count(bits, &mut self.scratch);
        let entropy = kernel.entropy(&counts, &Frequencies::ZERO);
        // A tree takes about three bits a leaf at the least.
        if (entropy.bits + 3 * entropy.distinct) / 8 >= limit as u64 {
            return None;
        }
        let room = self.block.get(bits.len() + 2 * SLACK);
        let mut out = Output::new(room);
        match Code::of(&counts) {
            None => {
                Kind::Run.write(bits.len(), &mut out);
                out.bytes(&bits[..1]);
            }
            Some(code) if code.size() < limit => {
                self.encoder.encode(kernel, bits, &code, None, &mut out)
            }
            Some(_) => return None,
        }
        let size = out.len();
        (size < limit).then_some(&room[..size])
    }
}
