//! The plain payload coder, over the plain coders of the layers below.

use super::Form;
use crate::array::oracle::{blocks, decode_array, decode_plain, encode_plain};
use crate::block::Unread;
use crate::block::oracle::{Nest, decode_plane};
use crate::field::FieldWriter;
use crate::lz77::oracle::{self as lz77, Layout};
use crate::table;

/// The payload of a form that needs no recipe, with one block for each plane.
pub fn encode_payload(form: Form, bytes: &[u8], nest: Nest) -> Vec<u8> {
    match form {
        Form::Bytes => encode_plain(1, false, bytes, nest),
        Form::Planes(plain) => encode_plain(plain.width as usize, plain.rotated, bytes, nest),
        Form::Repeats | Form::ShortRepeats => {
            let layout = if form == Form::Repeats { Layout::Plain } else { Layout::Short };
            repeats_payload(layout, lz77::planes(layout, bytes, bytes.len(), &lz77::find(bytes)))
        }
        _ => bytes.to_vec(),
    }
}

/// The payload that holds these planes of commands, sound or not.
pub fn repeats_payload(layout: Layout, planes: lz77::Planes) -> Vec<u8> {
    let mut room = [0; 32];
    let mut lens = FieldWriter::new(&mut room);
    if layout != Layout::Short {
        lens.bytes(&[u8::from(layout == Layout::Differenced)]);
    }
    stated_planes(layout).for_each(|i| lens.varint(planes[i].len() as u64));
    [lens.written(), &blocks(planes.into(), Nest::None)].concat()
}

fn stated_planes(layout: Layout) -> impl Iterator<Item = usize> {
    [0, 1, 3, 4, 5, 6, 7].into_iter().chain((layout != Layout::Short).then_some(8))
}

/// The `len` bytes of a payload, or `None` if a reader must refuse it. Any prefaces have been taken
/// off, and their spans cover the chunk with `base`. In other forms, that comes before the chunk.
pub fn decode_payload(form: Form, payload: &[u8], base: &[u8], len: usize) -> Option<Vec<u8>> {
    let input = &mut Unread::new(payload, payload.len());
    let bytes = decode(form, input, base, len)?;
    input.is_empty().then_some(bytes)
}

fn decode(form: Form, input: &mut Unread, before: &[u8], len: usize) -> Option<Vec<u8>> {
    match form {
        Form::Stored => Some(input.take(len)?.bytes().to_vec()),
        Form::Bytes => decode_plain(input, 1, false, len),
        Form::Planes(plain) => decode_plain(input, plain.width as usize, plain.rotated, len),
        Form::Array => decode_array(input, None, len),
        Form::Based | Form::SeveralBases => decode_array(input, Some(before), len),
        Form::ShortRepeats => decode_repeats(Layout::Short, input, before, len),
        Form::Repeats => {
            let layout =
                *[Layout::Plain, Layout::Differenced].get(usize::from(input.byte().ok()?))?;
            decode_repeats(layout, input, before, len)
        }
        Form::Parts => decode_parts(input, before, len),
        Form::Columns => table::oracle::decode(input, len, |input, len| {
            decode(
                Form::numbered(input.byte().ok()?).filter(|form| form.fits_within())?,
                input,
                &[],
                len,
            )
        }),
        Form::Copies => Some(before.to_vec()),
        Form::Patch => {
            let form = Form::numbered(input.byte().ok()?).filter(|form| form.fits_within())?;
            decode(form, input, before, len)
        }
    }
}

fn decode_parts(input: &mut Unread, before: &[u8], len: usize) -> Option<Vec<u8>> {
    let (mut bytes, end) = (before.to_vec(), before.len() + len);
    for _ in 0..input.varint(64).filter(|&count| count >= 2)? {
        let form = Form::numbered(input.byte().ok()?).filter(|form| form.fits_a_part())?;
        let part = input.varint((end - bytes.len()) as u64).filter(|&part| part > 0)?;
        bytes.extend(decode(form, input, &bytes, part as usize)?);
    }
    (bytes.len() == end).then(|| bytes.split_off(before.len()))
}

fn decode_repeats(
    layout: Layout,
    input: &mut Unread,
    before: &[u8],
    len: usize,
) -> Option<Vec<u8>> {
    let mut lens = [0; 9];
    for i in stated_planes(layout) {
        lens[i] = input.varint(if i == 0 { len as u64 } else { len as u64 / 3 })?;
    }
    lens[2] = lens[1];
    let planes = lens.into_iter().map(|len| decode_plane(input, len as usize));
    lz77::decode(layout, planes.collect::<Option<Vec<_>>>()?.try_into().ok()?, before, len)
}
