//! One whole chunk, from original bytes to header and body, and back.

use super::error::{Damage, Error};
use super::escape::{TRAILER, hide_markers, restore_markers};
use super::record::{Chain, ChunkHeader, LONGEST_RECORD, Record, Tally};
use crate::base::{Bases, Matches};
use crate::block::Unread;
use crate::buffer::Buffer;
use crate::kernel::{Kernel, SLACK};
use crate::payload::{
    DecodeError, Form, Outline, PayloadDecoder, PayloadEncoder, Preset, Written, payload_room,
};

/// The room in which a chunk of `len` bytes is sure to fit, with its header.
pub fn chunk_room(len: usize, bases: &Matches) -> usize {
    LONGEST_RECORD + payload_room(len, bases) + TRAILER
}

/// A chunk that is coded but for its header, which needs the chunks before it.
pub struct Unlinked(ChunkHeader);

impl Unlinked {
    /// The numbers of the bases that it has come to need, out of those that it was offered.
    pub fn bases<'a>(&self, offered: &'a Matches) -> &'a [usize] {
        let taken = if self.0.form == Form::Patch { &offered.history } else { &offered.near };
        taken.as_ref().filter(|_| self.0.form.needs_base()).map_or(&[], |it| &it.prefaces.numbers)
    }

    /// The size of header and body.
    pub fn size(&self) -> usize {
        self.header_size() + self.0.body_size()
    }

    fn header_size(&self) -> usize {
        Record::Chunk(self.0).to_bytes().len()
    }

    /// Writes the header into the room that was left for it, and gives the stream's new tally.
    pub fn link(&self, link: Chain, room: &mut [u8]) -> Tally {
        let header = ChunkHeader { link, ..self.0 };
        let bytes = Record::Chunk(header).to_bytes();
        room[..bytes.len()].copy_from_slice(&bytes);
        Tally::after(&header)
    }
}

#[derive(Clone)]
pub struct ChunkEncoder {
    payloads: PayloadEncoder,
}

impl ChunkEncoder {
    pub fn new(kernel: Kernel, preset: Preset) -> Self {
        Self { payloads: PayloadEncoder::new(kernel, preset) }
    }

    /// Codes the chunk at `index`, which is `window` from `start` on, into [`chunk_room`].
    pub fn encode(
        &mut self,
        window: &[u8],
        start: usize,
        bases: &Matches,
        index: u64,
        room: &mut [u8],
    ) -> Unlinked {
        let (bytes, len) = (&window[start..], window.len() - start);
        let stored = ChunkHeader {
            form: Form::Stored,
            escaped: false,
            is_dependent: false,
            len,
            size: len,
            index,
            link: Chain::default(),
            // First, since one straight pass is the quickest way to bring the bytes into the cache.
            checksum: crc32fast::hash(bytes),
        };
        // A coded chunk's header has a size field, whatever its form.
        let mut chunk = Unlinked(ChunkHeader { form: Form::Bytes, ..stored });
        let body = &mut room[chunk.header_size()..];
        Written { form: chunk.0.form, size: chunk.0.size } =
            self.payloads.encode(window, start, bases, body);
        chunk.0.is_dependent =
            start > 0 && Outline::has_copies(chunk.0.form, Unread::new(body, chunk.0.size), len);
        // Allowing for a trailer means that a smaller payload never makes a larger chunk.
        if chunk.0.form == Form::Stored || chunk.size() + TRAILER >= Unlinked(stored).size() {
            chunk.0 = stored;
            room[chunk.header_size()..][..len].copy_from_slice(bytes);
        }
        chunk.0.escaped = hide_markers(&mut room[chunk.header_size()..], chunk.0.size);
        chunk
    }
}

#[derive(Clone)]
pub struct ChunkDecoder {
    payloads: PayloadDecoder,
    copy: Buffer,
}

impl ChunkDecoder {
    pub fn new(kernel: Kernel, bases: Bases) -> Self {
        Self { payloads: PayloadDecoder::new(kernel, bases), copy: Buffer::default() }
    }

    /// Decodes and checks the chunk whose body starts `body`. It goes to `start` in `window`, which
    /// has slack. Its header lies at `offset` in the input.
    pub fn decode(
        &mut self,
        header: &ChunkHeader,
        offset: u64,
        body: &[u8],
        window: &mut [u8],
        start: usize,
    ) -> Result<(), Error> {
        let (out, start) =
            if header.is_dependent { (window, start) } else { (&mut window[start..], 0) };
        let range = start..start + header.len;
        let damaged = |damage: Damage| Error::from(damage.at(offset));
        let (mut body, size) = (body, header.body_size());
        if header.escaped || body.len() < size + SLACK {
            let copy = self.copy.get(size + SLACK);
            copy[..size].copy_from_slice(&body[..size]);
            if header.escaped {
                restore_markers(copy, header.size).map_err(damaged)?;
            }
            body = copy;
        }
        let payload = Unread::new(body, header.size);
        self.payloads.decode(header.form, payload, out, range.clone()).map_err(
            |error| match error {
                DecodeError::Damaged(error) => damaged(Damage::Payload(error)),
                DecodeError::Base(error) => error.into(),
            },
        )?;
        if crc32fast::hash(&out[range]) == header.checksum {
            Ok(())
        } else {
            Err(damaged(Damage::Checksum))
        }
    }
}
