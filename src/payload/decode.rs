//! Reads a chunk's payload: hands it to the layer that its form names.

use std::ops::Range;

use super::{Form, PayloadError, parts};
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
    /// The payload is what follows any prefaces. For a difference from bases, `base` has a byte for
    /// each of the chunk's. For [`Form::Copies`], `len` counts only the bytes that are not copied.
    pub fn decode(
        &mut self,
        form: Form,
        mut input: Unread,
        base: &[u8],
        out: &mut [u8],
        len: usize,
    ) -> Result<(), PayloadError> {
        parts::for_each(form, &mut input, len, |form, range, input| {
            self.part(form, input, base, out, range)
        })?;
        if input.is_empty() { Ok(()) } else { Err(BlockError::LeftOver.into()) }
    }

    fn part(
        &mut self,
        form: Form,
        input: &mut Unread,
        base: &[u8],
        chunk: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), PayloadError> {
        let Self { kernel, blocks, arrays, commands } = self;
        let (reader, len) = (&mut PlaneReader { kernel: *kernel, blocks, input }, range.len());
        match form {
            Form::Stored => {
                let stored = reader.input.take(len).ok_or(BlockError::CutShort)?;
                chunk[range].copy_from_slice(stored.bytes());
            }
            Form::Bytes => reader.plane(len, &mut chunk[range.start..])?,
            Form::Planes(plain) => arrays.plain(reader, plain, &mut chunk[range])?,
            Form::Array => arrays.array(reader, None, &mut chunk[range])?,
            Form::Based | Form::SeveralBases => {
                arrays.array(reader, Some(base), &mut chunk[range])?
            }
            Form::Repeats => {
                commands.reset(PlaneLens::read(reader.input, len)?);
                commands.each().try_for_each(|(plane, len)| reader.plane(len, plane))?;
                repeats::decode(*kernel, commands, chunk, range)?;
            }
            Form::Parts | Form::Copies => unreachable!("these are taken apart first"),
        }
        Ok(())
    }
}
