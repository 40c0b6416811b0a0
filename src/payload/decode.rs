//! Reads a chunk's payload: hands it to the layer that its form names.

use super::{Form, PayloadError};
use crate::array::ArrayDecoder;
use crate::block::{BlockDecoder, BlockError, PlaneReader, Unread};
use crate::kernel::Kernel;
use crate::repeats::{self, CommandPlanes, PlaneLens};

#[derive(Clone)]
pub struct PayloadDecoder {
    kernel: Kernel,
    blocks: BlockDecoder,
    arrays: ArrayDecoder,
    commands: CommandPlanes,
}

impl PayloadDecoder {
    pub fn new(kernel: Kernel) -> Self {
        let (blocks, arrays, commands) = Default::default();
        Self { kernel, blocks, arrays, commands }
    }

    /// Decodes a payload to the first `len` bytes of `out`. Both have slack.
    ///
    /// For [`Form::Based`], the payload is what follows the preface, and `base` has a byte for each
    /// of the chunk's. No other form looks at `base`.
    pub fn decode(
        &mut self,
        form: Form,
        input: Unread,
        base: &[u8],
        out: &mut [u8],
        len: usize,
    ) -> Result<(), PayloadError> {
        let Self { kernel, blocks, arrays, commands } = self;
        let reader = &mut PlaneReader { kernel: *kernel, blocks, input };
        match form {
            Form::Stored => {
                let stored = reader.input.take(len).ok_or(BlockError::CutShort)?;
                out[..len].copy_from_slice(stored.bytes());
            }
            Form::Bytes => reader.plane(len, out)?,
            Form::Planes(plain) => arrays.plain(reader, plain, &mut out[..len])?,
            Form::Array => arrays.array(reader, None, &mut out[..len])?,
            Form::Based => arrays.array(reader, Some(base), &mut out[..len])?,
            Form::Repeats => {
                commands.reset(PlaneLens::read(&mut reader.input, len)?);
                commands.each().try_for_each(|(plane, len)| reader.plane(len, plane))?;
                repeats::decode(*kernel, commands, out, 0..len)?;
            }
        }
        if reader.input.is_empty() { Ok(()) } else { Err(BlockError::LeftOver.into()) }
    }
}
