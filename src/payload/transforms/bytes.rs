//! The bytes as they come: one plane, or stored.

use std::ops::Range;

use super::{Estimate, Input, Transform};
use crate::block::{BlockError, NoRoom, PlaneWriter, Unread};
use crate::cost::Cost;
use crate::payload::{DecodeError, Form, Outline, PayloadDecoder, PayloadEncoder, PayloadError};

pub struct Bytes;

impl Bytes {
    /// The estimate for a level's blocks for noise, if it has those and the input is noise.
    pub(super) fn for_noise(encoder: &PayloadEncoder, input: &Input) -> Option<Estimate> {
        let blocks = encoder.preset.noise_blocks?;
        let look = Some(input.look(encoder)).filter(|look| look.is_noise())?;
        Some(Estimate { blocks: Some(blocks), ..Estimate::new(Form::Bytes, look.as_bytes) })
    }
}

impl Transform for Bytes {
    fn estimate(&self, encoder: &mut PayloadEncoder, input: &Input, _: Cost) -> Vec<Estimate> {
        let always = Estimate::new(Form::Bytes, None);
        [always].into_iter().chain(Self::for_noise(encoder, input)).collect()
    }

    fn encode(
        &self,
        PayloadEncoder { kernel, preset, blocks, .. }: &mut PayloadEncoder,
        input: &Input,
        estimate: &Estimate,
        room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        let settings = estimate.blocks.unwrap_or(preset.blocks);
        PlaneWriter::fill(*kernel, blocks, &settings, room, |writer| writer.plane(input.bytes()))
    }

    fn decode(
        &self,
        PayloadDecoder { kernel, blocks, .. }: &mut PayloadDecoder,
        form: Form,
        payload: &mut Unread,
        window: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), DecodeError> {
        if form == Form::Stored {
            let stored = payload.take(range.len()).ok_or(BlockError::CutShort)?;
            window[range].copy_from_slice(stored.bytes());
            return Ok(());
        }
        Ok(blocks.decode_plane(*kernel, payload, range.len(), &mut window[range.start..])?)
    }

    fn outline(
        &self,
        form: Form,
        payload: &mut Unread,
        len: usize,
        outline: &mut Outline,
    ) -> Result<(), PayloadError> {
        outline.add(form, len, payload, |section, payload| match form {
            Form::Stored => payload.take(len).map(drop).ok_or(BlockError::CutShort.into()),
            _ => section.pass_planes(payload, [len]),
        })
    }
}
