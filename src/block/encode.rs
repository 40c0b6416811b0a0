//! The bit-writing encoder: codes one block by walking down its tree.
//!
//! Each byte becomes its leaf's rank. At a fork, comparing the ranks with the first rank on the
//! right gives the next bit of every codeword at once, and deals the symbols out to the children.

use super::code::Code;
use super::header::Kind;
use super::layout::{Layout, Shape};
use super::nest::Nester;
use super::scratch::{GAPS, second_start};
use super::settings::{CodedNodes, Settings};
use crate::buffer::Buffer;
use crate::field::{FieldWriter, size_width};
use crate::huffman::SYMBOLS;
use crate::kernel::Kernel;

#[derive(Clone, Default)]
pub struct BlockEncoder {
    symbols: [Buffer; 2],
    /// For the nodes' bits: what weighs them, and what codes them.
    inner: Option<Box<(Nester, BlockEncoder)>>,
}

impl BlockEncoder {
    /// Writes a Huffman block, unless its body comes to over `limit` bytes, as it can if the code
    /// was made for a sample. With `settings`, it tries coding the nodes' bits too.
    pub fn encode(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        code: &Code,
        settings: Option<&Settings>,
        limit: usize,
        out: &mut FieldWriter,
    ) -> Option<()> {
        let len = bytes.len();
        let mut header = [0; 8];
        let mut header = FieldWriter::new(&mut header);
        Kind::Huffman.write(len, &mut header);
        let header_len = header.len() + size_width(len);

        let mut body = FieldWriter::new(&mut out.rest()[header_len..]);
        body.bytes(&code.tree);
        let [ranks, spare] = self.symbols.each_mut().map(|buffer| buffer.get(len + GAPS));
        kernel.rank(bytes, &code.ranks, ranks);
        let nesting =
            settings.map(|settings| (settings, &mut **self.inner.get_or_insert_default()));
        let mut walk = Dealer {
            kernel,
            code,
            body,
            limit,
            nesting,
            flags: [0; FLAG_BYTES],
            nodes_done: 0,
            saved: 0,
        };
        walk.node(Layout::ROOT, len, ranks, spare)?;

        let Dealer { mut body, flags, nodes_done, saved, .. } = walk;
        let kind = if saved > 0 { Kind::Nested } else { Kind::Huffman };
        if kind == Kind::Nested {
            body.bytes(&flags[..nodes_done.div_ceil(8)]);
        }
        let size = body.len();
        kind.write(len, out);
        out.size(size, len);
        out.advance(size);
        Some(())
    }
}

/// Room for a flag for each node that stores bits.
const FLAG_BYTES: usize = SYMBOLS / 8;

struct Dealer<'a> {
    kernel: Kernel,
    code: &'a Code,
    body: FieldWriter<'a>,
    limit: usize,
    nesting: Option<(&'a Settings, &'a mut (Nester, BlockEncoder))>,
    /// Which nodes' bits are coded.
    flags: [u8; FLAG_BYTES],
    nodes_done: usize,
    /// The bytes that coding them has saved.
    saved: usize,
}

impl Dealer<'_> {
    /// Writes the bits of a node and of all below it. `ranks` starts with its `len` symbols.
    fn node(&mut self, at: usize, len: usize, ranks: &mut [u8], spare: &mut [u8]) -> Option<()> {
        let nodes = &self.code.layout.nodes;
        let (node, bits) = (nodes[at], len * nodes[at].shape.width());
        if self.body.len() + bits.div_ceil(8) > self.limit {
            return None;
        }
        match node.shape {
            Shape::Leaf => {}
            Shape::Flat { width } => {
                self.kernel.pack(ranks, len, node.first as u8, width, self.body.rest());
                self.keep_bits(bits);
            }
            Shape::Fork { right } => {
                let (pivot, keep_left) =
                    (nodes[right].first as u8, nodes[at + 1].shape != Shape::Leaf);
                let ones =
                    self.kernel.partition(ranks, len, pivot, self.body.rest(), keep_left, spare);
                self.keep_bits(bits);
                // The left side stays where it is. Once it is done, its room is the right's spare.
                self.node(at + 1, len - ones, ranks, &mut spare[second_start(ones)..])?;
                self.node(right, ones, spare, ranks)?;
            }
        }
        Some(())
    }

    /// Keeps the `bits` bits that a kernel has just written, coded if that is shorter.
    fn keep_bits(&mut self, bits: usize) {
        let (room, mut size) = (self.body.rest(), bits.div_ceil(8));
        room[size - 1] &= 0xff >> (8 * size - bits);
        if let Some((settings, (nester, encoder))) = &mut self.nesting
            && (settings.coded_nodes == CodedNodes::All || self.nodes_done == 0)
        {
            // The first coded node has to pay for the flags.
            let flags =
                if self.saved == 0 { self.code.layout.nodes_with_bits().div_ceil(8) } else { 0 };
            let margin = flags + settings.bitmap_price + size / settings.bitmap_share;
            let (kernel, bits) = (self.kernel, &room[..size]);
            let encode = |code: &Code, out: &mut FieldWriter| {
                encoder.encode(kernel, bits, code, None, code.size, out)
            };
            if let Some(block) =
                nester.code(kernel, bits, size.saturating_sub(margin), settings, encode)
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
