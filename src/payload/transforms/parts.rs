//! Parts: a chunk that holds several things is cut, and each part gets a payload of its own.

use std::ops::Range;

use super::lz77::far_copies;
use super::{Estimate, Input, Transform};
use crate::block::{NoRoom, Unread};
use crate::cost::{BIT, Cost};
use crate::field::FieldWriter;
use crate::payload::cuts::{around_copies, cuts};
use crate::payload::encode::Written;
use crate::payload::{DecodeError, Form, Outline, PayloadDecoder, PayloadEncoder, PayloadError};

/// A part takes time beyond that for its bytes, so a forged chunk must not have many.
const MOST_PARTS: u64 = 64;
/// A stretch joins the part before it if that part's recipe costs it under one in so many more.
const TOLERANCE: Cost = 32;
/// From this cost on, a part saves nothing to speak of.
const NOISE: Cost = 8 * BIT - BIT / 16;

pub struct Parts;

/// A stretch of a chunk, and its estimates from the cheapest on.
#[derive(Clone, Debug)]
pub struct Part {
    pub range: Range<usize>,
    pub estimates: Vec<Estimate>,
}

impl Part {
    /// Takes in the `next` stretch. Its best cost moves all of this part's, which keep their order.
    fn join(&mut self, next: Range<usize>, estimates: &[Estimate]) {
        let (own, other) = (self.estimates[0].cost.unwrap_or(0), estimates[0].cost.unwrap_or(0));
        let bits = own * self.range.len() as u64 + other * next.len() as u64;
        self.range.end = next.end;
        let mean = bits / self.range.len() as u64;
        for cost in self.estimates.iter_mut().filter_map(|it| it.cost.as_mut()) {
            *cost = *cost - own + mean;
        }
    }
}

impl Transform for Parts {
    /// Where the kind of data changes it is decisive, since each part tries all that the whole would.
    /// Cuts around far copies may split one kind, which then may do better whole.
    fn estimate(&self, encoder: &mut PayloadEncoder, input: &Input, _: Cost) -> Vec<Estimate> {
        let (bytes, is_whole) = (input.bytes(), input.is_part || input.look(encoder).is_text);
        if is_whole {
            return Vec::new();
        }
        let cuts = cuts(encoder.kernel, input.sampled().bytes()).into_iter();
        let kinds: Vec<_> = cuts.map(|cut| input.sampled().start + cut).collect();
        let cuts = around_copies(
            kinds.clone(),
            far_copies(encoder, input),
            input.start..input.window.len(),
        );
        let is_by_kind = cuts == kinds;
        if cuts.is_empty() {
            return Vec::new();
        }
        let (mut parts, mut total): (Vec<Part>, _) = (Vec::new(), 0);
        for end in cuts.into_iter().chain([bytes.len()]) {
            let range = parts.last().map_or(0, |part| part.range.end)..end;
            let part = input.part(&range);
            let estimates = encoder.rank(&part);
            total += estimates[0].cost.unwrap_or(0) * range.len() as u64;
            match parts.last_mut() {
                Some(last) if continues(encoder, last, &part, &estimates) => {
                    last.join(range, &estimates)
                }
                _ => parts.push(Part { range, estimates }),
            }
        }
        let cost = total / bytes.len() as u64;
        let is_copied = |part: &Part| part.estimates[0].form == Form::Repeats;
        let is_noise = |part: &Part| part.estimates[0].cost >= Some(NOISE);
        let is_decisive = is_by_kind || parts.len() == 1 && is_copied(&parts[0]);
        let mut estimates = match &mut parts[..] {
            [only] => std::mem::take(&mut only.estimates),
            // Noise does as well among the literals.
            [noise, copied] if is_noise(noise) && is_copied(copied) => {
                vec![Estimate::new(Form::Repeats, cost)]
            }
            _ => vec![Estimate { parts, ..Estimate::new(Form::Parts, cost) }],
        };
        // The probe is least sure where LZ77 does best, and it is then soon run.
        if !is_decisive && cost < BIT && estimates[0].form == Form::Parts {
            estimates.push(Estimate::new(Form::Repeats, cost));
        }
        estimates.iter_mut().for_each(|estimate| estimate.is_decisive = is_decisive);
        estimates
    }

    /// No part grows by more than its two fields, so they all fit.
    fn encode(
        &self,
        encoder: &mut PayloadEncoder,
        input: &Input,
        estimate: &Estimate,
        room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        far_copies(encoder, input);
        let mut out = FieldWriter::new(room);
        out.varint(estimate.parts.len() as u64);
        for Part { range, estimates } in &estimate.parts {
            let part = input.part(range);
            write_inner(part.bytes(), true, &mut out, |room| {
                encoder.run(&part, estimates, None, room)
            });
        }
        Ok(out.len())
    }

    fn decode(
        &self,
        decoder: &mut PayloadDecoder,
        _: Form,
        payload: &mut Unread,
        window: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), DecodeError> {
        for_each(payload, range, |form, range, payload| {
            form.transform().decode(decoder, form, payload, window, range)
        })
    }

    fn outline(
        &self,
        _: Form,
        payload: &mut Unread,
        len: usize,
        outline: &mut Outline,
    ) -> Result<(), PayloadError> {
        for_each(payload, 0..len, |form, range, payload| {
            form.transform().outline(form, payload, range.len(), outline)
        })
    }
}

/// Whether the choice of the `last` part would serve the `next` stretch about as well as its `own`.
fn continues(encoder: &mut PayloadEncoder, last: &Part, next: &Input, own: &[Estimate]) -> bool {
    let is_clear = |estimates: &[Estimate]| {
        estimates
            .get(1)
            .is_none_or(|second| second.cost > estimates[0].cost.map(|it| encoder.bound(it)))
    };
    match last.estimates[0] {
        Estimate { form: Form::Array, recipe: Some(recipe), .. } => {
            let (look, recipe) = (next.look(encoder), recipe.after(last.range.len()));
            let PayloadEncoder { kernel, arrays, preset, .. } = encoder;
            let cost = arrays.search(*kernel, next.sampled(), look, preset.breadth).score(recipe);
            cost.zip(own[0].cost).is_some_and(|(cost, own)| cost <= own + own / TOLERANCE)
        }
        // Parts that have a close rival stay apart, so that each can try it.
        Estimate { form: Form::Repeats, .. } => {
            own[0].form == Form::Repeats && is_clear(own) && is_clear(&last.estimates)
        }
        Estimate { form, .. } => form == own[0].form,
    }
}

/// Writes a payload within another: its form, its length if that is `stated`, and itself.
pub(super) fn write_inner(
    bytes: &[u8],
    stated: bool,
    out: &mut FieldWriter,
    encode: impl FnOnce(&mut [u8]) -> Written,
) {
    let (tag, rest) = out.rest().split_first_mut().expect("the room has slack");
    let mut fields = FieldWriter::new(rest);
    if stated {
        fields.varint(bytes.len() as u64);
    }
    let Written { form, size } = encode(fields.rest());
    if form == Form::Stored {
        fields.rest()[..size].copy_from_slice(bytes);
    }
    *tag = form.number();
    let written = 1 + fields.len() + size;
    out.advance(written);
}

/// Reads the form of a payload within another.
pub(super) fn read_form(
    payload: &mut Unread,
    is_allowed: fn(Form) -> bool,
) -> Result<Form, PayloadError> {
    let number = payload.byte()?;
    let form = Form::numbered(number).ok_or(PayloadError::UnknownForm(number))?;
    if is_allowed(form) { Ok(form) } else { Err(PayloadError::PartForm(number)) }
}

/// Calls `each` with the form and the place of every part of `range`. It must read the part.
fn for_each<E: From<PayloadError>>(
    payload: &mut Unread,
    Range { start: mut done, end }: Range<usize>,
    mut each: impl FnMut(Form, Range<usize>, &mut Unread) -> Result<(), E>,
) -> Result<(), E> {
    let count = payload.varint(MOST_PARTS).filter(|&count| count >= 2);
    for _ in 0..count.ok_or(PayloadError::PartCount)? {
        let form = read_form(payload, Form::fits_a_part)?;
        let len = payload.varint((end - done) as u64).filter(|&len| len > 0);
        let next = done + len.ok_or(PayloadError::PartLens)? as usize;
        each(form, std::mem::replace(&mut done, next)..next, payload)?;
    }
    if done == end { Ok(()) } else { Err(PayloadError::PartLens.into()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_that_takes_in_a_dearer_stretch_costs_their_mean_and_keeps_its_lead() {
        let estimates = |costs: [Cost; 2]| {
            vec![Estimate::new(Form::Repeats, costs[0]), Estimate::new(Form::Bytes, costs[1])]
        };
        let mut part = Part { range: 0..3000, estimates: estimates([100, 500]) };
        part.join(3000..4000, &estimates([900, 2000]));
        let costs: Vec<_> = part.estimates.iter().filter_map(|it| it.cost).collect();
        assert_eq!((part.range, costs), (0..4000, vec![300, 700]));
    }
}
