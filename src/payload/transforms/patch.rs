//! A patch: stretches of the bases are put before the chunk, as history to copy from. The chunk is
//! then coded as any other would be.

use std::ops::Range;

use super::difference::{Difference, is_near_floats};
use super::parts::{read_form, write_inner};
use super::{Estimate, Input, Transform};
use crate::base::{LONGEST_HISTORY, Prefaces};
use crate::block::{NoRoom, Unread, sample};
use crate::cost::{self, BIT, Cost};
use crate::field::FieldWriter;
use crate::kernel::SLACK;
use crate::payload::{
    DecodeError, Form, Outline, PayloadDecoder, PayloadEncoder, PayloadError, Preset, payload_room,
};

/// Only differences come near a patch that costs less than this, and than one part in so many of
/// plain planes.
const NEXT_TO_NOTHING: Cost = BIT / 4;
const FAR_LESS: Cost = 16;

/// Where one in so many of these lines of floats has changed, as in tuned weights, differences gain more.
const LINES: usize = 128;
const MANY: usize = 8;

pub struct Patch;

impl Transform for Patch {
    /// It is written already, since a good one takes less time than a sample of anything else.
    fn estimate(&self, encoder: &mut PayloadEncoder, input: &Input, _: Cost) -> Vec<Estimate> {
        let Some(history) = &input.bases.history else { return Vec::new() };
        if is_near_floats(encoder, input) && has_many_changes(input) {
            return Vec::new();
        }
        let (bytes, plain) = (input.bytes(), input.look(encoder).best.cost);
        let PayloadEncoder { kernel, preset, inner, patch, .. } = encoder;
        let inner = inner.get_or_insert_with(|| {
            PayloadEncoder::new(*kernel, Preset { at_most: None, ..*preset }).into()
        });
        inner.set_preset(*preset);
        let mut out = FieldWriter::new(patch.0.get(payload_room(bytes.len(), input.bases) + 1));
        out.bytes(&history.prefaces.to_bytes(true));
        let mut has_copies = false;
        write_inner(bytes, false, &mut out, |room| {
            let written = inner.encode_after(history.bytes, history.prefaces.end(), room);
            has_copies =
                Outline::has_copies(written.form, Unread::new(room, written.size), bytes.len());
            written
        });
        if !has_copies {
            return Vec::new();
        }
        patch.1 = out.len();
        let cost = cost::of_size(out.len(), bytes.len());
        let uses_base =
            inner.lz77.far_copies().iter().any(|copy| copy.is_from_before(history.prefaces.end()));
        let mut estimates = vec![Estimate::new(Form::Patch, cost)];
        if uses_base && cost < NEXT_TO_NOTHING.min(plain / FAR_LESS) {
            estimates.extend(Difference.estimate(encoder, input, cost));
            estimates.iter_mut().for_each(|estimate| estimate.is_decisive = true);
        }
        estimates
    }

    fn encode(
        &self,
        encoder: &mut PayloadEncoder,
        _: &Input,
        _: &Estimate,
        room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        let (payload, size) = (&mut encoder.patch.0, encoder.patch.1);
        room.get_mut(..size).ok_or(NoRoom)?.copy_from_slice(payload.get(size));
        Ok(size)
    }

    fn decode(
        &self,
        decoder: &mut PayloadDecoder,
        _: Form,
        payload: &mut Unread,
        window: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), DecodeError> {
        let (prefaces, form) = read_fields(payload)?;
        let (mut buffer, own) = (
            std::mem::take(&mut decoder.counterparts),
            prefaces.end()..prefaces.end() + range.len(),
        );
        let bytes = buffer.get(own.end + SLACK);
        let decoded = prefaces
            .fetch_with_zeros(&decoder.bases, &mut bytes[..own.start])
            .map_err(DecodeError::Base)
            .and_then(|()| form.transform().decode(decoder, form, payload, bytes, own.clone()));
        window[range].copy_from_slice(&bytes[own]);
        decoder.counterparts = buffer;
        decoded
    }

    fn outline(
        &self,
        _: Form,
        payload: &mut Unread,
        len: usize,
        outline: &mut Outline,
    ) -> Result<(), PayloadError> {
        let (prefaces, form) = read_fields(payload)?;
        outline.prefaces = Some(prefaces);
        form.transform().outline(form, payload, len, outline)?;
        let copied = outline.sections.iter_mut().filter(|it| it.copied > 0);
        copied.for_each(|section| section.description.form = Form::Patch);
        Ok(())
    }
}

fn has_many_changes(input: &Input) -> bool {
    let theirs = input.bases.near.iter().flat_map(|near| sample::lines(near.bytes, LINES));
    let pairs = sample::lines(input.bytes(), LINES).zip(theirs);
    pairs.filter(|(ours, theirs)| ours != theirs).count() >= LINES / MANY
}

fn read_fields(payload: &mut Unread) -> Result<(Prefaces, Form), PayloadError> {
    let prefaces = Prefaces::read(payload, LONGEST_HISTORY, true).ok_or(PayloadError::Preface)?;
    Ok((prefaces, read_form(payload, Form::fits_within)?))
}
