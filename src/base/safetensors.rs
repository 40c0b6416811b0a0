//! The header of a safetensors file: its length in 8 bytes, and then JSON that lists the tensors.
//!
//! ```text
//! {"wte.weight":{"dtype":"F32","shape":[2,3],"data_offsets":[0,24]},"__metadata__":{...}}
//! ```

use std::hash::{DefaultHasher, Hash, Hasher};

use super::json::Json;

/// How many bytes tell whether a file has a header, and how long that is.
pub const LEAD: usize = 9;
/// Two headers and their tensors are in memory at once, beside the workers' buffers.
const LONGEST_HEADER: u64 = 2 << 20;
const MOST_TENSORS: usize = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub struct Tensor<'a> {
    pub name: &'a [u8],
    /// A hash of its type, shape and length.
    pub kind: u64,
    /// Where it starts in the data, which follow the header.
    pub start: u64,
    pub len: u64,
}

/// Where the header ends in a file that starts with `lead`, if it can have one that is not huge.
pub fn header_end(lead: &[u8]) -> Option<usize> {
    let (len, text) = lead.split_first_chunk()?;
    let len = u64::from_le_bytes(*len);
    (text.first() == Some(&b'{') && len <= LONGEST_HEADER).then(|| size_of::<u64>() + len as usize)
}

/// The tensors that hold any bytes, by their starts, from a file up to [`header_end`]. `None` if it
/// is malformed or has too many.
pub fn tensors(header: &[u8]) -> Option<Vec<Tensor<'_>>> {
    let mut tensors = Vec::new();
    Json(header.get(size_of::<u64>()..)?).object(|json, name| {
        if name == b"__metadata__" {
            return json.skip();
        }
        let tensor = tensor(json, name).filter(|_| tensors.len() < MOST_TENSORS)?;
        tensors.extend((tensor.len > 0).then_some(tensor));
        Some(())
    })?;
    tensors.sort_unstable_by_key(|tensor| (tensor.start, tensor.len, tensor.name));
    Some(tensors)
}

fn tensor<'a>(json: &mut Json<'a>, name: &'a [u8]) -> Option<Tensor<'a>> {
    let (mut dtype, mut shape, mut offsets) = (None, None, [None; 2]);
    json.object(|json, key| match key {
        b"dtype" => json.string().map(|text| dtype = Some(text)),
        b"shape" => {
            let shape = shape.insert(DefaultHasher::new());
            json.numbers(|extent| {
                extent.hash(shape);
                Some(())
            })
        }
        b"data_offsets" => {
            let mut places = offsets.iter_mut();
            json.numbers(|offset| places.next().map(|place| *place = Some(offset)))
        }
        _ => json.skip(),
    })?;
    // No file is that long, and the limit leaves room to add the header's length.
    let (start, end) = (offsets[0]?, offsets[1].filter(|&end| end < 1 << 63)?);
    let (len, mut kind) = (end.checked_sub(start)?, shape?);
    (dtype?, len).hash(&mut kind);
    Some(Tensor { name, kind: kind.finish(), start, len })
}
