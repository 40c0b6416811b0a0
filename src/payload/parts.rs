//! The fields of a chunk in parts: their number, and before each its form and its length.

use std::ops::Range;

use super::{Form, PayloadError};
use crate::block::Unread;

/// A part takes time beyond that for its bytes, so a forged chunk must not have many.
const MOST_PARTS: u64 = 64;

/// Calls `each` with the form and the place of every part of a payload that stands for `len` bytes.
/// It must read the part. A payload of any other form is one part, and that of copies is what
/// they leave.
pub fn for_each(
    mut form: Form,
    input: &mut Unread,
    len: usize,
    mut each: impl FnMut(Form, Range<usize>, &mut Unread) -> Result<(), PayloadError>,
) -> Result<(), PayloadError> {
    if form == Form::Copies {
        if len == 0 {
            return Ok(());
        }
        form = read_form(input, |form| !form.needs_base())?;
    }
    if form != Form::Parts {
        return each(form, 0..len, input);
    }
    let count = input.varint(MOST_PARTS).filter(|&count| count >= 2);
    let mut done = 0;
    for _ in 0..count.ok_or(PayloadError::PartCount)? {
        let form = read_form(input, Form::fits_a_part)?;
        let part = input.varint((len - done) as u64).filter(|&len| len > 0);
        let end = done + part.ok_or(PayloadError::PartLens)? as usize;
        each(form, std::mem::replace(&mut done, end)..end, input)?;
    }
    if done == len { Ok(()) } else { Err(PayloadError::PartLens) }
}

fn read_form(input: &mut Unread, is_allowed: fn(Form) -> bool) -> Result<Form, PayloadError> {
    let number = input.byte()?;
    let form = Form::numbered(number).ok_or(PayloadError::UnknownForm(number))?;
    if is_allowed(form) { Ok(form) } else { Err(PayloadError::PartForm(number)) }
}
