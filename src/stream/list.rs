//! Tells what a file holds from its headers, without decoding.

use std::collections::{BTreeMap, BTreeSet};

use super::error::{Damage, Error};
use super::escape::restore_markers;
use super::reader::{ChunkReader, Source, Totals};
use super::record::ChunkHeader;
use crate::block::{Kind, Unread};
use crate::buffer::Buffer;
use crate::payload::{Description, Form, Outline, Section};

/// A file may hold any number of sorts of array. Those past this many are counted as one.
const MOST_CONTENTS: usize = 24;
/// It may also name any number of bases. Those past this many are left out.
const MOST_BASES: usize = 1 << 16;
const OTHER_CONTENTS: &str = "other numbers";

/// How many chunks there are of each form, and blocks of each kind, and what the chunks hold.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Census {
    pub forms: BTreeMap<Form, u64>,
    pub kinds: BTreeMap<Kind, u64>,
    /// The length of each base that is needed, and what tells it from others of that length.
    pub bases: BTreeSet<(u64, [u8; 8])>,
    /// In the order in which each first occurs.
    pub contents: Vec<Share>,
}

/// The chunks and parts that the encoder took for the same thing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Share {
    /// Such as `2-byte numbers, big-endian, rows of 1201`.
    pub words: String,
    pub has_order: bool,
    /// How many chunks have any of it.
    pub chunks: u64,
    pub original: u64,
    /// How many of those bytes are copies of earlier ones.
    pub copied: u64,
    /// Of their bodies.
    pub compressed: u64,
}

impl Census {
    fn add(&mut self, header: &ChunkHeader, Outline { prefaces, sections }: Outline) {
        let bases = prefaces.into_iter().flat_map(|it| it.each).map(|it| it.fingerprint);
        let room = MOST_BASES.saturating_sub(self.bases.len());
        self.bases.extend(bases.map(|it| (it.len, it.digests)).take(room));
        *self.forms.entry(header.form).or_default() += 1;
        // The fields around the sections count with the first.
        let mut fields = header.body_size() - sections.iter().map(|it| it.size).sum::<usize>();
        let mut counted = Vec::new();
        for Section { description, len, size, copied, kinds } in sections {
            for kind in kinds {
                *self.kinds.entry(kind).or_default() += 1;
            }
            let at = self.share_of(description, copied);
            let share = &mut self.contents[at];
            share.chunks += u64::from(!counted.contains(&at));
            share.original += len as u64;
            share.copied += copied as u64;
            share.compressed += (size + std::mem::take(&mut fields)) as u64;
            counted.push(at);
        }
    }

    fn share_of(&mut self, description: Description, copied: usize) -> usize {
        let place = |words: &str| self.contents.iter().position(|share| share.words == words);
        let (mut words, has_order) = (description.to_string(), description.has_order());
        if has_order
            && copied == 0
            && self.contents.len() >= MOST_CONTENTS
            && place(&words).is_none()
        {
            words = OTHER_CONTENTS.to_owned();
        }
        let at = place(&words).unwrap_or(self.contents.len());
        if at == self.contents.len() {
            self.contents.push(Share { words, has_order, ..Share::default() });
        }
        at
    }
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
        if header.form == Form::Stored {
            reader.skip_body(&header)?;
            census.add(&header, Outline::stored(header.len));
            continue;
        }
        let body = reader.read_body(&header, &mut buffer)?;
        if header.escaped {
            restore_markers(body, header.size).map_err(|damage| damage.at(chunk.offset))?;
        }
        let outline = Outline::of(header.form, Unread::new(body, header.size), header.len);
        census.add(&header, outline.map_err(|error| Damage::Payload(error).at(chunk.offset))?);
    }
    Ok(reader.totals())
}
