//! The difference from bases: an array whose numbers are taken from those that the bases have.

use std::ops::Range;

use super::{Estimate, Input, Transform};
use crate::array::Recipe;
use crate::base::Match;
use crate::base::Prefaces;
use crate::block::{NoRoom, PlaneReader, PlaneWriter, Unread};
use crate::cost::{self, BIT, Cost};
use crate::payload::{DecodeError, Form, Outline, PayloadDecoder, PayloadEncoder, PayloadError};

/// The percent that a base must save on plain planes. Less may be the gain of words and zigzag
/// alone, and is no reason to need a base.
const LEAST_GAIN: Cost = 2;

/// Planes that cost this much are taken for floats, even where rotation gains too little to show.
const LIKE_WEIGHTS: Cost = 5 * BIT;
/// Spans may miss one part in so many of a chunk at their edges.
const EDGES: u64 = 256;

pub struct Difference;

/// Floats that a base is near all over are of one kind, and have no repeats to speak of.
pub(super) fn is_near_floats(encoder: &PayloadEncoder, input: &Input) -> bool {
    let (look, len) = (input.look(encoder), input.bytes().len() as u64);
    let covered = |near: &Match| near.prefaces.spans().iter().map(|it| it.len).sum::<u64>();
    (look.best.recipe.rotated || look.width() > 1 && look.best.cost >= LIKE_WEIGHTS)
        && input.bases.near.as_ref().is_some_and(|near| covered(near) >= len - len / EDGES)
}

impl Transform for Difference {
    fn estimate(&self, encoder: &mut PayloadEncoder, input: &Input, _: Cost) -> Vec<Estimate> {
        let Some(near) = &input.bases.near else { return Vec::new() };
        let (bytes, look, breadth) = (input.bytes(), input.look(encoder), encoder.preset.breadth);
        let best = encoder
            .arrays
            .search(encoder.kernel, input.sampled(), look, breadth)
            .against(near.bytes);
        let form = if near.prefaces.each.len() > 1 { Form::SeveralBases } else { Form::Based };
        let cost = best.cost + cost::of_size(near.prefaces.to_bytes(false).len(), bytes.len());
        if 100 * cost >= (100 - LEAST_GAIN) * look.best.cost {
            return Vec::new();
        }
        // A sample is too small to show what sorting gains.
        let sorted = Some(Recipe { sorted: true, ..best.recipe });
        let sorted = sorted.filter(|recipe| breadth.sorts_by_base && recipe.words.width > 1);
        let recipes = [best.recipe].into_iter().chain(sorted);
        let mut estimates: Vec<_> =
            recipes.map(|it| Estimate { recipe: Some(it), ..Estimate::new(form, cost) }).collect();
        if is_near_floats(encoder, input) {
            for transform in encoder.preset.transforms.iter().filter(|it| it.is_for_numbers()) {
                estimates.extend(transform.estimate(encoder, input, cost));
            }
            estimates.iter_mut().for_each(|estimate| estimate.is_decisive = true);
        }
        estimates
    }

    fn encode(
        &self,
        PayloadEncoder { kernel, preset, arrays, blocks, .. }: &mut PayloadEncoder,
        input: &Input,
        estimate: &Estimate,
        room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        let (near, recipe) =
            input.bases.near.as_ref().zip(estimate.recipe).expect("it was estimated with those");
        PlaneWriter::fill(*kernel, blocks, &preset.blocks, room, |writer| {
            writer.out.bytes(&near.prefaces.to_bytes(estimate.form != Form::Based));
            arrays.array(input.bytes(), Some(near.bytes), recipe, writer)
        })
    }

    fn decode(
        &self,
        PayloadDecoder { kernel, bases, blocks, arrays, counterparts, .. }: &mut PayloadDecoder,
        form: Form,
        payload: &mut Unread,
        window: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), DecodeError> {
        let prefaces = read_prefaces(form, payload, range.len())?;
        let counterparts = counterparts.get(range.len());
        prefaces.fetch_with_zeros(bases, counterparts).map_err(DecodeError::Base)?;
        let reader = &mut PlaneReader { kernel: *kernel, blocks, input: payload };
        Ok(arrays.array(reader, Some(counterparts), &mut window[range])?)
    }

    fn outline(
        &self,
        form: Form,
        payload: &mut Unread,
        len: usize,
        outline: &mut Outline,
    ) -> Result<(), PayloadError> {
        outline.prefaces = Some(read_prefaces(form, payload, len)?);
        outline.add(form, len, payload, |section, payload| section.pass_array(payload))
    }
}

pub(super) fn read_prefaces(
    form: Form,
    payload: &mut Unread,
    len: usize,
) -> Result<Prefaces, PayloadError> {
    Prefaces::read(payload, len, form != Form::Based).ok_or(PayloadError::Preface)
}
