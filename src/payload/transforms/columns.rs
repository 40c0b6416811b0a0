//! Columns: a table is taken apart, and its text and each column's arrays get payloads of their own.

use std::ops::Range;

use super::parts::{read_form, write_inner};
use super::{Estimate, Input, Part, Transform};
use crate::array::{Factor, Recipe, Words};
use crate::base::Matches;
use crate::block::{NoRoom, Unread};
use crate::buffer::Buffer;
use crate::cost::{self, Cost};
use crate::field::FieldWriter;
use crate::kernel::SLACK;
use crate::lz77::Lz77Encoder;
use crate::payload::{
    DecodeError, Form, Outline, PayloadDecoder, PayloadEncoder, PayloadError, Written, payload_room,
};
use crate::table::{ColumnHeader, Header, Prospect, TableEncoder};

/// The strings may cost so many times less than a sample says.
const TEXT_DOUBT: Cost = 2;
/// After columns have lost, so many chunks of the window are spared the trial.
const PAUSE: usize = 7;
/// An array that takes fewer bytes is not worth a probe for copies.
const WORTH_A_PROBE: usize = 512;
/// A column with so much text has counts of its own, and so gets a part.
const OWN_PART: usize = 24 << 10;

/// How hard a level tries.
#[derive(Clone, Copy)]
pub struct ColumnSettings {
    /// The percent that a sample must promise.
    pub least_gain: u64,
    /// Whether each array is searched, and is not only given what a glance suggests.
    pub searches: bool,
}

/// What is kept from one chunk to the next.
#[derive(Clone)]
pub struct ColumnMemory {
    table: TableEncoder,
    /// The parser of the payloads within.
    lz77: Lz77Encoder,
    /// The payload: its header and text, and its columns, each with its size.
    written: [(Buffer, usize); 2],
}

pub struct Columns;

impl Transform for Columns {
    fn start_chunk(&self, encoder: &mut PayloadEncoder, chunk: &Input) {
        encoder.column_pause =
            if chunk.start == 0 { 0 } else { encoder.column_pause.saturating_sub(1) };
    }

    /// It is written already, since no sample shows what the dictionaries will hold.
    fn estimate(&self, encoder: &mut PayloadEncoder, input: &Input, _: Cost) -> Vec<Estimate> {
        if input.is_part || input.is_patch || encoder.column_pause > 0 {
            return Vec::new();
        }
        let (kernel, preset) = (encoder.kernel, encoder.preset);
        let Some(prospect) = memory(encoder).table.plan(kernel, input.bytes()) else {
            return Vec::new();
        };
        let is_promising = |whole: Cost| 100 * prospect.gain >= preset.columns.least_gain * whole;
        // Text in a log costs far less than the sample takes it to, so only the probe can tell.
        if !is_promising(prospect.text / TEXT_DOUBT) {
            return Vec::new();
        }
        let repeats = super::lz77::probe(encoder, input).map(|it| it.cost);
        let size = repeats.is_none_or(is_promising).then(|| {
            let mut memory = encoder.columns.take().expect("it has planned");
            let ColumnMemory { table, lz77, written } = &mut *memory;
            let size = encoder.as_row(preset.for_columns(), lz77, |inner| {
                write_table(inner, table, input.bytes(), prospect, written)
            });
            encoder.columns = Some(memory);
            size
        });
        let Some(size) = size.flatten() else { return Vec::new() };
        let own = Estimate::new(Form::Columns, cost::of_size(size, input.bytes().len()));
        let price = own.cost.map(|cost| Form::Columns.with_toll(cost as usize) as Cost);
        if repeats.is_some() && repeats < price {
            encoder.column_pause = if encoder.preset.columns.searches { 0 } else { PAUSE + 1 };
            return vec![own];
        }
        let repeats = repeats.map(|cost| Estimate::new(Form::Repeats, cost));
        // Lines of one length may do better as an array.
        let is_decisive = !encoder.preset.columns.searches;
        [own].into_iter().chain(repeats).map(|it| Estimate { is_decisive, ..it }).collect()
    }

    fn encode(
        &self,
        encoder: &mut PayloadEncoder,
        _: &Input,
        _: &Estimate,
        room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        let mut at = 0;
        for (piece, size) in &mut encoder.columns.as_mut().expect("it has estimated").written {
            room.get_mut(at..at + *size).ok_or(NoRoom)?.copy_from_slice(piece.get(*size));
            at += *size;
        }
        Ok(at)
    }

    fn decode(
        &self,
        decoder: &mut PayloadDecoder,
        _: Form,
        payload: &mut Unread,
        window: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), DecodeError> {
        let (mut table, out) =
            (std::mem::take(&mut decoder.table), (&mut window[range.start..], range.len()));
        let decoded = table.decode(decoder.kernel, payload, out, |payload, out, len| {
            let form = read_form(payload, Form::fits_within)?;
            form.transform().decode(decoder, form, payload, out, 0..len)
        });
        decoder.table = table;
        decoded
    }

    fn outline(
        &self,
        form: Form,
        payload: &mut Unread,
        len: usize,
        outline: &mut Outline,
    ) -> Result<(), PayloadError> {
        outline.add(form, len, payload, |section, payload| {
            let (table, mut within) = (Header::read(payload, len)?, Outline::default());
            let mut pass = |payload: &mut Unread, len: usize| {
                let form = read_form(payload, Form::fits_within)?;
                form.transform().outline(form, payload, len, &mut within)
            };
            pass(payload, table.text)?;
            for index in 0..table.columns {
                let column = ColumnHeader::read(payload, table.rows, index)?;
                pass(payload, table.rows * column.width)?;
                column.numbers.map(|it| pass(payload, it.count * it.width)).transpose()?;
            }
            section.description.table = Some(table);
            section.kinds = within.sections.into_iter().flat_map(|it| it.kinds).collect();
            Ok(())
        })
    }
}

fn memory(encoder: &mut PayloadEncoder) -> &mut ColumnMemory {
    encoder.columns.get_or_insert_with(|| {
        let lz77 = Lz77Encoder::new(encoder.preset.lz77);
        ColumnMemory { table: Default::default(), lz77, written: Default::default() }.into()
    })
}

/// Gives the payload's size, or `None` if the bytes are no table or it would be larger than they.
fn write_table(
    inner: &mut PayloadEncoder,
    table: &mut TableEncoder,
    bytes: &[u8],
    prospect: Prospect,
    [(front, front_size), (back, back_size)]: &mut [(Buffer, usize); 2],
) -> Option<usize> {
    let mut header = table.start(inner.kernel, bytes, prospect)?;
    let room = |len: usize| payload_room(len, &Matches::NONE) + SLACK;
    // Before each column the payload is no longer than the bytes, and a row adds 10 bytes at most.
    let mut out =
        FieldWriter::new(back.get(bytes.len() + room(bytes.len().min(10 * header.rows)) * 2));
    for _ in 0..header.columns {
        let (column, streams) = table.column(inner.kernel, bytes, &header);
        column.write(&mut out);
        for stream in streams.into_iter().flatten() {
            if out.rest().len() < room(stream.bytes.len()) {
                return None;
            }
            write(inner, stream.bytes, &mut out, |inner, input, room| {
                if inner.preset.columns.searches {
                    let estimates = inner.rank(input);
                    inner.run(input, &estimates, None, room)
                } else {
                    write_quickly(inner, input, stream.width, room)
                }
            });
        }
        if out.len() > bytes.len() {
            return None;
        }
    }
    *back_size = out.len();

    let (text, ends) = table.finish(bytes, &mut header)?;
    let mut out = FieldWriter::new(front.get(room(text.len()) + SLACK));
    header.write(&mut out);
    write(inner, text, &mut out, |inner, input, room| {
        inner.run(input, &[text_parts(text.len(), ends)], None, room)
    });
    *front_size = out.len();
    Some(*front_size + *back_size)
}

/// Writes a payload within the table's.
fn write(
    inner: &mut PayloadEncoder,
    bytes: &[u8],
    out: &mut FieldWriter,
    encode: impl FnOnce(&mut PayloadEncoder, &Input, &mut [u8]) -> Written,
) {
    let input = Input::chunk(bytes, 0, &Matches::NONE);
    inner.preset.transforms.iter().for_each(|transform| transform.start_chunk(inner, &input));
    write_inner(bytes, false, out, |room| {
        encode(inner, &input, &mut room[..payload_room(bytes.len(), &Matches::NONE)])
    });
}

/// An array's differences are taken already, so it can only have a factor or repeat itself.
fn write_quickly(
    inner: &mut PayloadEncoder,
    input: &Input,
    width: usize,
    room: &mut [u8],
) -> Written {
    let plain = Recipe::of(Words::plain(width));
    let factor = Factor::of_sample(input.bytes(), width)
        .map(|factor| Recipe { factor: Some(factor), ..plain });
    let recipes = factor
        .into_iter()
        .chain([plain])
        .map(|it| Estimate { cost: None, ..Estimate::of_recipe(it, 0) });
    let written = inner.run(input, &recipes.collect::<Vec<_>>(), None, room);
    let is_less = |cost: &Cost| *cost < cost::of_size(written.size, input.bytes().len());
    let repeats =
        (written.size >= WORTH_A_PROBE).then(|| super::lz77::probe(inner, input)).flatten();
    let repeats =
        repeats.map(|it| it.cost).filter(is_less).map(|cost| Estimate::new(Form::Repeats, cost));
    inner.run(input, repeats.as_slice(), Some(written), room)
}

/// LZ77 on the whole text, with a part for each column that has much of it.
fn text_parts(len: usize, ends: &[usize]) -> Estimate {
    let repeats = || Estimate::new(Form::Repeats, None);
    let mut parts: Vec<Part> = Vec::new();
    for &end in ends.iter().filter(|&&end| len - end >= OWN_PART).chain([&len]) {
        let range = parts.last().map_or(0, |part| part.range.end)..end;
        if range.len() >= OWN_PART || end == len {
            parts.push(Part { range, estimates: vec![repeats()] });
        }
    }
    if parts.len() > 1 { Estimate { parts, ..Estimate::new(Form::Parts, None) } } else { repeats() }
}
