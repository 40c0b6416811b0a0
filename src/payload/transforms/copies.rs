//! Copies from bases: spans that equal a base's bytes, and a payload of its own for the other bytes.
//! Earlier releases wrote this form, and it is only read.

use std::ops::Range;

use super::Transform;
use super::difference::read_prefaces;
use super::parts::read_form;
use crate::block::Unread;
use crate::payload::{DecodeError, Form, Outline, PayloadDecoder, PayloadError};

pub struct Copies;

impl Transform for Copies {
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
            let form = read_form(payload, Form::fits_within)?;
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
        let form = read_form(payload, Form::fits_within)?;
        form.transform().outline(form, payload, left, outline)
    }
}
