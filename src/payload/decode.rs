//! Reads a chunk's payload: hands it to the transform that its form names.

use std::ops::Range;

use super::{DecodeError, Form};
use crate::array::ArrayDecoder;
use crate::base::Bases;
use crate::block::{BlockDecoder, BlockError, Unread};
use crate::buffer::Buffer;
use crate::kernel::Kernel;
use crate::lz77::CommandPlanes;
use crate::table::TableDecoder;

/// The bases, and the working memory of the transforms.
#[derive(Clone)]
pub struct PayloadDecoder {
    pub(super) kernel: Kernel,
    pub(super) bases: Bases,
    pub(super) blocks: BlockDecoder,
    pub(super) arrays: ArrayDecoder,
    pub(super) commands: CommandPlanes,
    pub(super) table: TableDecoder,
    /// A byte of a base for each byte of the chunk.
    pub(super) counterparts: Buffer,
}

impl PayloadDecoder {
    pub fn new(kernel: Kernel, bases: Bases) -> Self {
        let (blocks, arrays, commands, table, counterparts) = Default::default();
        Self { kernel, bases, blocks, arrays, commands, table, counterparts }
    }

    /// Decodes a payload to `range` of `window`. Both have slack.
    pub fn decode(
        &mut self,
        form: Form,
        mut input: Unread,
        window: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), DecodeError> {
        form.transform().decode(self, form, &mut input, window, range)?;
        if input.is_empty() { Ok(()) } else { Err(BlockError::LeftOver.into()) }
    }
}
