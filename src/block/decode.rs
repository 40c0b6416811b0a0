//! The tree-walking decoder: decodes one block in a single walk of its tree.
//!
//! On the way down, the ones in a fork's bitmap say how many symbols its right child has, and the
//! zeros its left. On the way up, the fork merges the children's symbols as the bitmap says.

use super::BlockError;
use super::header::{Block, Kind};
use super::layout::{Layout, Shape};
use super::scratch::{GAPS, second_start};
use super::unread::Unread;
use crate::buffer::Buffer;
use crate::huffman::{MAX_DEPTH, unflatten};
use crate::kernel::{Child, Kernel, LINE, SLACK};

#[derive(Clone, Default)]
pub struct BlockDecoder {
    symbols: [Buffer; 2],
    /// The decoded bits of the nodes on the path from the root.
    bitmaps: Buffer,
    /// Decodes those bits.
    inner: Option<Box<BlockDecoder>>,
}

impl BlockDecoder {
    /// Decodes the blocks of a plane of `len` bytes into the start of `out`, which has slack.
    pub fn decode_plane(
        &mut self,
        kernel: Kernel,
        input: &mut Unread,
        len: usize,
        out: &mut [u8],
    ) -> Result<(), BlockError> {
        let mut done = 0;
        while done < len {
            let block = Block::read(input, len - done)?;
            self.decode(kernel, block, &mut out[done..])?;
            done += block.len;
        }
        Ok(())
    }

    fn decode(&mut self, kernel: Kernel, block: Block, out: &mut [u8]) -> Result<(), BlockError> {
        match block.kind {
            Kind::Stored => out[..block.len].copy_from_slice(block.body.bytes()),
            Kind::Run => out[..block.len].fill(block.body.bytes()[0]),
            Kind::Huffman | Kind::Nested => return self.walk_tree(kernel, block, out),
        }
        Ok(())
    }

    fn walk_tree(
        &mut self,
        kernel: Kernel,
        block: Block,
        out: &mut [u8],
    ) -> Result<(), BlockError> {
        let Block { kind, len, mut body } = block;
        let (depths, tree_size) = unflatten(body.bytes())?;
        body.take(tree_size);
        let layout = Layout::of(&depths);

        let (mut nesting, mut bitmaps) = (None, &mut [][..]);
        if kind == Kind::Nested {
            let count = layout.nodes_with_bits();
            let bits_size = body.bytes().len().checked_sub(count.div_ceil(8));
            let bits = bits_size.and_then(|size| body.take(size)).ok_or(BlockError::BitmapSize)?;
            check_padding(body.bytes(), count)?;
            nesting = Some((body.bytes(), &mut **self.inner.get_or_insert_default()));
            body = bits;
            // A path stores at most a bit for each symbol and level.
            bitmaps = self.bitmaps.get(usize::from(MAX_DEPTH) * (len / 8 + 2 * SLACK));
        }

        let [spare, other] = self.symbols.each_mut().map(|buffer| buffer.get(len + GAPS));
        let mut walk = Merger { kernel, layout: &layout, body, nesting, nodes_done: 0 };
        // `out` has too little slack to serve as spare room below the root.
        walk.node(Layout::ROOT, len, Room { out, spare, below: Some(other), bitmaps })?;
        if walk.body.is_empty() { Ok(()) } else { Err(BlockError::BitmapSize) }
    }
}

struct Merger<'a> {
    kernel: Kernel,
    layout: &'a Layout,
    body: Unread<'a>,
    /// The flags that say which nodes' bits are coded, and the decoder for them.
    nesting: Option<(&'a [u8], &'a mut BlockDecoder)>,
    nodes_done: usize,
}

/// The memory that a node may use, as [`scratch`](super::scratch) lays it out.
struct Room<'a> {
    /// For its symbols.
    out: &'a mut [u8],
    /// For its children's symbols.
    spare: &'a mut [u8],
    /// For its grandchildren's, if not `out`, which is free until the merge.
    below: Option<&'a mut [u8]>,
    bitmaps: &'a mut [u8],
}

impl<'a> Merger<'a> {
    /// Decodes the `len` symbols that come to a node.
    fn node(&mut self, at: usize, len: usize, room: Room) -> Result<(), BlockError> {
        let Room { out, spare, below, mut bitmaps } = room;
        let node = self.layout.nodes[at];
        let bit_count = len * node.shape.width();
        let bits = self.take_bits(bit_count, &mut bitmaps)?;
        let Shape::Fork { right } = node.shape else {
            let symbols = &self.layout.symbols[node.first..];
            self.kernel.unpack(bits, len, node.shape.width() as u8, symbols, out);
            return check_padding(bits, bit_count);
        };

        let ones = self.kernel.count_ones(bits, len);
        check_padding(bits, bit_count)?;
        if ones == 0 || ones == len {
            return Err(BlockError::UnusedChild);
        }
        let below = below.unwrap_or(&mut *out);
        let (left, rights) = if self.layout.nodes[at + 1].shape == Shape::Leaf {
            (Child::Leaf(self.layout.symbols[node.first]), spare)
        } else {
            self.node(at + 1, len - ones, Room { out: spare, spare: below, below: None, bitmaps })?;
            let (lefts, rights) = spare.split_at_mut(second_start(len - ones));
            (Child::Symbols(lefts), rights)
        };
        self.node(right, ones, Room { out: rights, spare: below, below: None, bitmaps })?;
        self.kernel.merge(bits, len, left, rights, out);
        Ok(())
    }

    /// The next node's `bits` bits, with slack. If they are coded, they take a part of `bitmaps`.
    fn take_bits<'b>(
        &mut self,
        bits: usize,
        bitmaps: &mut &'b mut [u8],
    ) -> Result<&'b [u8], BlockError>
    where
        'a: 'b,
    {
        let (size, index) = (bits.div_ceil(8), self.nodes_done);
        self.nodes_done += 1;
        match &mut self.nesting {
            Some((flags, inner)) if flags[index / 8] >> (index % 8) & 1 == 1 => {
                let block = Block::read(&mut self.body, size)?;
                if block.kind == Kind::Nested {
                    return Err(BlockError::Nesting);
                }
                if block.len != size {
                    return Err(BlockError::BitmapSize);
                }
                let (decoded, rest) =
                    std::mem::take(bitmaps).split_at_mut(size.next_multiple_of(LINE) + SLACK);
                *bitmaps = rest;
                inner.decode(self.kernel, block, decoded)?;
                Ok(decoded)
            }
            _ => Ok(self.body.take(size).ok_or(BlockError::BitmapSize)?.with_slack()),
        }
    }
}

/// Checks that the byte in which `bits` bits end has only zeros after them. It is called after a
/// pass over the bits, since jumping to their end first would miss the cache.
fn check_padding(bytes: &[u8], bits: usize) -> Result<(), BlockError> {
    let last = (bits - 1) / 8;
    if u32::from(bytes[last]) >> (bits - 8 * last) == 0 { Ok(()) } else { Err(BlockError::Padding) }
}
