//! Copies from bases: spans that equal a base's bytes, and a payload of its own for the other bytes.

use std::ops::Range;

use super::difference::read_prefaces;
use super::parts::{read_form, write_inner};
use super::{Estimate, Input, Transform};
use crate::base::Matches;
use crate::block::{NoRoom, Unread};
use crate::cost::Cost;
use crate::field::FieldWriter;
use crate::payload::{DecodeError, Form, Outline, PayloadDecoder, PayloadEncoder, PayloadError};

/// Nothing else comes near a chunk of which all but one byte in so many are copied.
const NEARLY_ALL: usize = 2048;

pub struct Copies;

impl Transform for Copies {
    fn estimate(&self, _: &mut PayloadEncoder, input: &Input, _: Cost) -> Vec<Estimate> {
        let Matches { near, exact: Some(exact) } = input.bases else { return Vec::new() };
        let is_decisive = near.is_none() && exact.bytes.len() < input.bytes().len() / NEARLY_ALL;
        vec![Estimate { is_decisive, ..Estimate::new(Form::Copies, None) }]
    }

    fn encode(
        &self,
        PayloadEncoder { kernel, preset, inner, .. }: &mut PayloadEncoder,
        input: &Input,
        _: &Estimate,
        room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        let exact = input.bases.exact.as_ref().expect("it was estimated with those");
        let mut out = FieldWriter::new(room);
        out.bytes(&exact.prefaces.to_bytes(true));
        if !exact.bytes.is_empty() {
            let inner = inner.get_or_insert_with(|| PayloadEncoder::new(*kernel, *preset).into());
            write_inner(exact.bytes, false, &mut out, |room| {
                inner.encode(exact.bytes, 0, &Matches::NONE, room)
            });
        }
        Ok(out.len())
    }

    fn decode(
        &self,
        decoder: &mut PayloadDecoder,
        form: Form,
        payload: &mut Unread,
        window: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), DecodeError> {
        let prefaces = read_prefaces(form, payload, range.len())?;
        let (gaps, chunk) = (prefaces.gaps(range.len()), &mut window[range.start..]);
        let mut left = gaps.iter().map(Range::len).sum();
        if left > 0 {
            let form = read_form(payload, |form| !form.needs_base())?;
            form.transform().decode(decoder, form, payload, chunk, 0..left)?;
        }
        // From the last, since each moves up.
        for gap in gaps.into_iter().rev() {
            left -= gap.len();
            chunk.copy_within(left..left + gap.len(), gap.start);
        }
        prefaces.fetch(&decoder.bases, chunk).map_err(DecodeError::Base)
    }

    fn outline(
        &self,
        form: Form,
        payload: &mut Unread,
        len: usize,
        outline: &mut Outline,
    ) -> Result<(), PayloadError> {
        let prefaces = outline.prefaces.insert(read_prefaces(form, payload, len)?);
        let left: usize = prefaces.gaps(len).iter().map(Range::len).sum();
        outline.add(form, len - left, payload, |_, _| Ok(()))?;
        if left == 0 {
            return Ok(());
        }
        let form = read_form(payload, |form| !form.needs_base())?;
        form.transform().outline(form, payload, left, outline)
    }
}
