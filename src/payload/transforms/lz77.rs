//! LZ77, which the format and the messages call *repeats*.

use std::mem::take;
use std::ops::Range;

use super::{Estimate, Input, Transform};
use crate::base::Matches;
use crate::block::{NoRoom, PlaneWriter, Unread};
use crate::cost::{self, Cost};
use crate::lz77::{self, FarCopy, PlaneLens, Probed, Text};
use crate::payload::{
    DecodeError, Form, Outline, PayloadDecoder, PayloadEncoder, PayloadError, payload_room,
};
use crate::window::CHUNK_LEN;

/// A shorter chunk is parsed whole in little more time than a sample of it.
const SHORTEST_PROBED: usize = 64 << 10;
/// In a short chunk, a gain of this percent rules numbers out.
const SURE_IF_SHORT: u64 = 10;
/// A gain of this percent on plain planes mostly lasts into the next chunk. A smaller one may be
/// that of a few names in an archive of packed files.
const LASTING_GAIN: u64 = 20;

pub struct Lz77;

/// They are looked for when a transform first asks, which for a part is always before it is cut.
pub(super) fn far_copies<'a>(encoder: &'a mut PayloadEncoder, input: &Input) -> &'a [FarCopy] {
    if !input.is_part && !input.is_scanned.replace(true) {
        encoder.lz77.start_chunk(encoder.kernel, input.window, input.start, input.is_patch);
    }
    encoder.lz77.far_copies()
}

fn text<'a>(encoder: &mut PayloadEncoder, input: &Input<'a>) -> Text<'a> {
    far_copies(encoder, input);
    let look = input.look(encoder);
    Text { window: input.window, start: input.start, literal: look.as_bytes, width: look.width() }
}

/// What a sample says that LZ77 would cost. `None` if it shows no copies.
pub(super) fn probe(encoder: &mut PayloadEncoder, input: &Input) -> Option<Probed> {
    let text = text(encoder, input);
    encoder.lz77.estimate(encoder.kernel, text, &mut encoder.commands)
}

fn write(encoder: &mut PayloadEncoder, input: &Input, room: &mut [u8]) -> Result<usize, NoRoom> {
    let text = text(encoder, input);
    encoder.lz77.parse(encoder.kernel, text, &mut encoder.commands);
    let PayloadEncoder { kernel, preset, commands, blocks, .. } = encoder;
    PlaneWriter::fill(*kernel, blocks, &preset.lz77_blocks, room, |writer| {
        commands.lens().write(&mut writer.out);
        commands.each().try_for_each(|(plane, len)| writer.plane(&plane[..len]))
    })
}

/// Writes the payload ahead of the choice, and gives its cost. `None` if it outgrows its room.
fn write_ahead(encoder: &mut PayloadEncoder, input: &Input) -> Option<Probed> {
    let (len, mut buffer) = (input.bytes().len(), take(&mut encoder.repeats));
    let size = write(encoder, input, buffer.get(payload_room(len, &Matches::NONE))).ok();
    encoder.repeats = buffer;
    input.repeats_size.set(size);
    size.map(|size| Probed { cost: cost::of_size(size, len), error: 0 })
}

impl Transform for Lz77 {
    fn start_chunk(&self, encoder: &mut PayloadEncoder, chunk: &Input) {
        if chunk.is_patch {
            encoder.lz77.start_after(
                encoder.kernel,
                &chunk.window[..chunk.start],
                chunk.window.len(),
            );
        } else if chunk.start == 0 {
            // A short chunk is its window's last, and is spared the large tables.
            let len = chunk.window.len();
            encoder.lz77.start_window(if len < CHUNK_LEN {
                len
            } else {
                encoder.preset.window.len()
            });
        }
    }

    fn estimate(&self, encoder: &mut PayloadEncoder, input: &Input, bound: Cost) -> Vec<Estimate> {
        let is_from_base = |copy: &FarCopy| copy.is_from_before(input.start);
        let uses_base = input.is_patch && far_copies(encoder, input).iter().any(is_from_base);
        let (look, least_gain) =
            (input.look(encoder), if uses_base { 0 } else { encoder.preset.least_lz77_gain });
        // Text nearly always has copies, and need not be probed either. But parts need costs, by
        // which their neighbours are joined.
        let is_likely = look.is_text || input.bytes().len() < SHORTEST_PROBED;
        // Nor is a search for numbers worth its time on a short chunk that has many copies.
        let is_short = input.bytes().len() < encoder.preset.breadth.short && !input.is_part;
        let sure_gain = if is_short { SURE_IF_SHORT } else { encoder.preset.sure_lz77_gain };
        let may_be_sure = is_short && !look.is_text && look.width() == 1;
        if is_likely && least_gain == 0 && !input.is_part && !may_be_sure {
            return vec![Estimate::new(Form::Repeats, None)];
        }
        // After a chunk on which it paid, it will most likely be run again unless it has a rival
        // already. A probe would then only add its time.
        let has_rival = input.is_part || bound < Cost::MAX;
        let goes_on = !has_rival && encoder.lz77.paid_to == Some(input.start);
        let probed = if goes_on { write_ahead(encoder, input) } else { probe(encoder, input) };
        // Once its time is spent, any gain is worth having.
        let pays = |it: &Probed| {
            goes_on || least_gain == 0 || 100 * it.cost < (100 - least_gain) * look.best.cost
        };
        let is_sure =
            |cost: Cost| look.width() == 1 && 100 * cost < (100 - sure_gain) * look.best.cost;
        if may_be_sure && least_gain == 0 && !probed.is_some_and(|it| is_sure(it.cost)) {
            return vec![Estimate::new(Form::Repeats, None)];
        }
        // Copies that only a skim finds are in a few places, and the rest may be numbers. So it is not decisive.
        if probed.is_none() && least_gain == 0 && look.width() == 1 {
            let text = text(encoder, input);
            let cost = encoder.lz77.skim(encoder.kernel, text);
            return Vec::from_iter(cost.map(|cost| Estimate::new(Form::Repeats, cost)));
        }
        Vec::from_iter(probed.filter(pays).map(|Probed { cost, error }| Estimate {
            error,
            is_decisive: is_sure(cost),
            ..Estimate::new(Form::Repeats, cost)
        }))
    }

    fn encode(
        &self,
        encoder: &mut PayloadEncoder,
        input: &Input,
        _: &Estimate,
        room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        let size = match input.repeats_size.get() {
            Some(size) => {
                room.get_mut(..size).ok_or(NoRoom)?.copy_from_slice(encoder.repeats.get(size));
                size
            }
            None => write(encoder, input, room)?,
        };
        let (cost, plain) =
            (cost::of_size(size, input.bytes().len()), input.look(encoder).best.cost);
        let has_paid = !input.is_part && 100 * cost < (100 - LASTING_GAIN) * plain;
        encoder.lz77.paid_to = has_paid.then_some(input.window.len());
        Ok(size)
    }

    fn decode(
        &self,
        PayloadDecoder { kernel, blocks, commands, .. }: &mut PayloadDecoder,
        form: Form,
        payload: &mut Unread,
        window: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), DecodeError> {
        commands.reset(PlaneLens::read(payload, range.len(), form == Form::ShortRepeats)?);
        for (plane, len) in commands.each() {
            blocks.decode_plane(*kernel, payload, len, plane)?;
        }
        Ok(lz77::decode(*kernel, commands, window, range)?)
    }

    fn outline(
        &self,
        form: Form,
        payload: &mut Unread,
        len: usize,
        outline: &mut Outline,
    ) -> Result<(), PayloadError> {
        outline.add(form, len, payload, |section, payload| {
            let lens = PlaneLens::read(payload, len, form == Form::ShortRepeats)?;
            section.copied = len - lens.literals();
            section.pass_planes(payload, lens.each)
        })
    }
}
