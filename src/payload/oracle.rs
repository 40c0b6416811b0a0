//! The plain payload coder, over the plain coders of the layers below.

use super::Form;
use crate::array::oracle::{blocks, decode_array, decode_plain, encode_plain};
use crate::block::Unread;
use crate::block::oracle::{Nest, decode_plane};
use crate::field::FieldWriter;
use crate::lz77;

/// The payload of a form that needs no recipe, with one block for each plane.
pub fn encode_payload(form: Form, bytes: &[u8], nest: Nest) -> Vec<u8> {
    match form {
        Form::Bytes => encode_plain(1, false, bytes, nest),
        Form::Planes(plain) => encode_plain(plain.width as usize, plain.rotated, bytes, nest),
        Form::Repeats => repeats_payload(lz77::oracle::planes(bytes, &lz77::oracle::find(bytes))),
        _ => bytes.to_vec(),
    }
}

/// The payload that holds these planes of commands, sound or not.
pub fn repeats_payload(planes: lz77::oracle::Planes) -> Vec<u8> {
    let mut room = [0; 32];
    let mut lens = FieldWriter::new(&mut room);
    [0, 1, 3, 4, 5, 6, 7].into_iter().for_each(|i| lens.varint(planes[i].len() as u64));
    [lens.written(), &blocks(planes.into(), Nest::None)].concat()
}

/// The `len` bytes of a payload, or `None` if a reader must refuse it. Any prefaces have been taken
/// off, and their spans cover the chunk with `base`.
pub fn decode_payload(form: Form, payload: &[u8], base: &[u8], len: usize) -> Option<Vec<u8>> {
    let input = &mut Unread::new(payload, payload.len());
    let bytes = decode(form, input, base, &[], len)?;
    input.is_empty().then_some(bytes)
}

/// The `len` bytes that follow those `before` in their chunk.
fn decode(
    form: Form,
    input: &mut Unread,
    base: &[u8],
    before: &[u8],
    len: usize,
) -> Option<Vec<u8>> {
    match form {
        Form::Stored => Some(input.take(len)?.bytes().to_vec()),
        Form::Bytes => decode_plain(input, 1, false, len),
        Form::Planes(plain) => decode_plain(input, plain.width as usize, plain.rotated, len),
        Form::Array => decode_array(input, None, len),
        Form::Based | Form::SeveralBases => decode_array(input, Some(base), len),
        Form::Repeats => decode_repeats(input, before, len),
        Form::Parts => decode_parts(input, len),
        Form::Copies => Some(base.to_vec()),
    }
}

fn decode_parts(input: &mut Unread, len: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for _ in 0..input.varint(64).filter(|&count| count >= 2)? {
        let form = Form::numbered(input.byte().ok()?).filter(|form| form.fits_a_part())?;
        let part = input.varint((len - bytes.len()) as u64).filter(|&part| part > 0)?;
        bytes.extend(decode(form, input, &[], &bytes, part as usize)?);
    }
    (bytes.len() == len).then_some(bytes)
}

fn decode_repeats(input: &mut Unread, before: &[u8], len: usize) -> Option<Vec<u8>> {
    let most = |i: usize| if i == 0 { len as u64 } else { len as u64 / 3 };
    let mut lens: Vec<u64> = (0..7).map(|i| input.varint(most(i))).collect::<Option<_>>()?;
    lens.insert(2, lens[1]);
    let planes = lens.into_iter().map(|len| decode_plane(input, len as usize));
    lz77::oracle::decode(planes.collect::<Option<Vec<_>>>()?.try_into().ok()?, before, len)
}
