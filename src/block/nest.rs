//! Coded bitmaps: a node's bits are bytes like any others, and can be coded as a block. That gets
//! below one bit a symbol where a node is lopsided, or its bits come in patterns.

use super::code::Code;
use super::header::Kind;
use super::sample;
use super::settings::Settings;
use crate::buffer::Buffer;
use crate::cost;
use crate::field::FieldWriter;
use crate::huffman::Frequencies;
use crate::kernel::{Kernel, SLACK};

#[derive(Clone, Default)]
pub struct Nester {
    block: Buffer,
    scratch: Buffer,
}

impl Nester {
    /// `bits` as a block of fewer than `limit` bytes, if there is one. `encode` writes it, if it
    /// is a Huffman block.
    pub fn code(
        &mut self,
        kernel: Kernel,
        bits: &[u8],
        limit: usize,
        settings: &Settings,
        encode: impl FnOnce(&Code, &mut FieldWriter) -> Option<()>,
    ) -> Option<&[u8]> {
        let limit_per_byte = cost::of_size(limit, bits.len());
        if limit < 16 || settings.hasty && !sample::may_be_below(kernel, bits, 12, limit_per_byte) {
            return None;
        }
        let counts = kernel.count(bits, &mut self.scratch);
        let entropy = kernel.entropy(&counts, &Frequencies::ZERO);
        // A tree takes about three bits a leaf at the least.
        if (entropy.bits + 3 * entropy.distinct) / 8 >= limit as u64 {
            return None;
        }
        let room = self.block.get(bits.len() + 2 * SLACK);
        let mut out = FieldWriter::new(room);
        match Code::of(&counts) {
            None => {
                Kind::Run.write(bits.len(), &mut out);
                out.bytes(&bits[..1]);
            }
            Some(code) if code.size < limit => encode(&code, &mut out)?,
            Some(_) => return None,
        }
        let size = out.len();
        (size < limit).then_some(&room[..size])
    }
}
