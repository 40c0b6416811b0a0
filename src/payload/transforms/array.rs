//! Arrays of numbers: by the recipes that the search finds, or by the plain one that counts show.

use std::ops::Range;

use super::{Bytes, Estimate, Input, Transform};
use crate::block::{NoRoom, PlaneReader, PlaneWriter, Unread};
use crate::cost::Cost;
use crate::payload::{DecodeError, Form, Outline, PayloadDecoder, PayloadEncoder, PayloadError};

/// `Array` and `Planes` differ only in where their recipes come from.
pub struct Recipes {
    are_searched: bool,
}

#[allow(non_upper_case_globals, reason = "they stand in lists beside transforms that are types")]
pub const Array: Recipes = Recipes { are_searched: true };
#[allow(non_upper_case_globals, reason = "likewise")]
pub const Planes: Recipes = Recipes { are_searched: false };

impl Transform for Recipes {
    fn start_chunk(&self, encoder: &mut PayloadEncoder, _: &Input) {
        encoder.arrays.clear();
    }

    fn is_for_numbers(&self) -> bool {
        true
    }

    fn estimate(&self, encoder: &mut PayloadEncoder, input: &Input, bound: Cost) -> Vec<Estimate> {
        let (kernel, array, look) = (encoder.kernel, input.sampled(), input.look(encoder));
        if self.are_searched
            && look.is_text
            && input.bytes().len() < encoder.preset.breadth.shortest_text
        {
            return Vec::new();
        }
        if self.are_searched {
            let search = encoder.arrays.search(kernel, array, look, encoder.preset.breadth);
            let found = search.best(bound).into_iter();
            return found.map(|it| Estimate::of_recipe(it.recipe, it.cost)).collect();
        }
        // With no rival, there is no need to know it so well.
        let cost = if bound == Cost::MAX {
            look.best.cost
        } else {
            look.local_cost(kernel, array.bytes())
        };
        let plain = Estimate::of_recipe(look.best.recipe, cost);
        [plain].into_iter().chain(Bytes::for_noise(encoder, input)).collect()
    }

    fn encode(
        &self,
        PayloadEncoder { kernel, preset, arrays, blocks, .. }: &mut PayloadEncoder,
        input: &Input,
        estimate: &Estimate,
        room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        let recipe = estimate.recipe.expect("these forms are estimated by their recipes");
        PlaneWriter::fill(*kernel, blocks, &preset.blocks, room, |writer| match estimate.form {
            Form::Planes(plain) => arrays.plain(input.bytes(), plain, writer),
            _ => arrays.array(input.bytes(), None, recipe, writer),
        })
    }

    fn decode(
        &self,
        PayloadDecoder { kernel, blocks, arrays, .. }: &mut PayloadDecoder,
        form: Form,
        payload: &mut Unread,
        window: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), DecodeError> {
        let reader = &mut PlaneReader { kernel: *kernel, blocks, input: payload };
        match form {
            Form::Planes(plain) => Ok(arrays.plain(reader, plain, &mut window[range])?),
            _ => Ok(arrays.array(reader, None, &mut window[range])?),
        }
    }

    fn outline(
        &self,
        form: Form,
        payload: &mut Unread,
        len: usize,
        outline: &mut Outline,
    ) -> Result<(), PayloadError> {
        outline.add(form, len, payload, |section, payload| match form {
            Form::Planes(plain) => section.pass_planes(payload, plain.plane_lens(len)),
            _ => section.pass_array(payload),
        })
    }
}
