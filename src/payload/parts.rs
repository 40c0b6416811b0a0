//! The fields of a chunk in parts: their number, and before each its form and its length.

use std::ops::Range;

use super::{Form, PayloadError};
use crate::block::Unread;

/// A part takes time beyond that for its bytes, so a forged chunk must not have many.
const MOST_PARTS: u64 = 64;

/// Calls `each` with the form and the place of every part of a payload that stands for `len` bytes.
/// It must read the part. A payload of any other form is one part.
pub fn for_each(
    form: Form,
    input: &mut Unread,
    len: usize,
    mut each: impl FnMut(Form, Range<usize>, &mut Unread) -> Result<(), PayloadError>,
) -> Result<(), PayloadError> {
    if form != Form::Parts {
        return each(form, 0..len, input);
    }
    let count = input.varint(MOST_PARTS).filter(|&count| count >= 2);
    let mut done = 0;
    for _ in 0..count.ok_or(PayloadError::PartCount)? {
        let number = input.byte()?;
        let form = Form::numbered(number).ok_or(PayloadError::UnknownForm(number))?;
        if !form.fits_a_part() {
            return Err(PayloadError::PartForm(number));
        }
        let part = input.varint((len - done) as u64).filter(|&len| len > 0);
        let end = done + part.ok_or(PayloadError::PartLens)? as usize;
        each(form, std::mem::replace(&mut done, end)..end, input)?;
    }
    if done == len { Ok(()) } else { Err(PayloadError::PartLens) }
}
