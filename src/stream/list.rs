//! Tells what a file holds from its headers, without decoding.

use std::collections::BTreeMap;

use super::error::{Damage, Error};
use super::escape::restore_markers;
use super::reader::{ChunkReader, Source, Totals};
use crate::array::Form;
use crate::block::{Kind, block_kinds};
use crate::buffer::Buffer;

/// How many chunks there are of each form, and blocks of each kind.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Census {
    pub forms: BTreeMap<Form, u64>,
    pub kinds: BTreeMap<Kind, u64>,
}

/// Skips the chunks' bodies, unless a `census` needs the headers of their blocks.
pub fn list(input: impl Source, mut census: Option<&mut Census>) -> Result<Totals, Error> {
    let (mut reader, mut buffer) = (ChunkReader::new(input), Buffer::default());
    while let Some(chunk) = reader.next_chunk()? {
        let header = chunk.header;
        let Some(census) = census.as_deref_mut() else {
            reader.skip_body(&header)?;
            continue;
        };
        *census.forms.entry(header.form).or_default() += 1;
        if header.form == Form::Stored {
            reader.skip_body(&header)?;
            continue;
        }
        let body = buffer.get(header.body_size());
        reader.read_body(body)?;
        if header.escaped {
            restore_markers(body, header.size).map_err(|damage| damage.at(chunk.offset))?;
        }
        let kinds = block_kinds(&body[..header.size], header.len);
        for kind in kinds.map_err(|error| Damage::Block(error).at(chunk.offset))? {
            *census.kinds.entry(kind).or_default() += 1;
        }
    }
    Ok(reader.totals())
}
