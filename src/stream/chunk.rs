//! One whole chunk, from original bytes to header and body, and back.

use super::error::{Damage, Error};
use super::escape::{TRAILER, hide_markers, restore_markers};
use super::record::{Chain, ChunkHeader, LONGEST_RECORD, Record, Tally};
use crate::base::{Bases, Match, Prefaces};
use crate::block::Unread;
use crate::buffer::Buffer;
use crate::kernel::{Kernel, SLACK};
use crate::payload::Method;
use crate::payload::{Against, Form, Offer, PayloadDecoder, PayloadEncoder, payload_room};

/// What bases offer a chunk, with their prefaces written out.
#[derive(Default)]
pub struct Offers<'a>([Option<WrittenOffer<'a>>; 2]);

type WrittenOffer<'a> = (Prefaces, Vec<u8>, &'a [u8]);

impl<'a> From<Match<'a>> for Offers<'a> {
    fn from(Match { near, exact }: Match<'a>) -> Self {
        let written = |offer: Option<(Prefaces, &'a [u8])>, is_exact: bool| {
            let (prefaces, bytes) = offer?;
            let written = prefaces.to_bytes(is_exact || prefaces.each.len() > 1);
            Some((prefaces, written, bytes))
        };
        Self([written(near, false), written(exact, true)])
    }
}

impl Offers<'_> {
    pub fn against(&self) -> Against<'_> {
        let [near, exact] = self.0.each_ref().map(|offer| {
            let (prefaces, written, bytes) = offer.as_ref()?;
            Some(Offer { bytes, prefaces: written, several: prefaces.each.len() > 1 })
        });
        Against { near, exact }
    }

    /// The numbers of the bases that `chunk` has come to need.
    pub fn taken(&self, chunk: &Unlinked) -> &[usize] {
        let offer = self.0[usize::from(chunk.0.form == Form::Copies)].as_ref();
        offer.filter(|_| chunk.0.form.needs_base()).map_or(&[], |offer| &offer.0.numbers)
    }
}

/// The prefaces that open a payload, if its form has any.
pub fn read_prefaces(
    header: &ChunkHeader,
    payload: &mut Unread,
) -> Result<Option<Prefaces>, Damage> {
    let mut read =
        || Prefaces::read(payload, header.len, header.form != Form::Based).ok_or(Damage::Preface);
    header.form.needs_base().then(&mut read).transpose()
}

/// The room in which a chunk of `len` bytes is sure to fit, with its header.
pub fn chunk_room(len: usize, against: Against) -> usize {
    LONGEST_RECORD + against.room() + payload_room(len) + TRAILER
}

/// A chunk that is coded but for its header, which needs the chunks before it.
pub struct Unlinked(ChunkHeader);

impl Unlinked {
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
    pub fn new(kernel: Kernel) -> Self {
        Self { payloads: PayloadEncoder::new(kernel) }
    }

    /// Codes the chunk at `index` into [`chunk_room`].
    pub fn encode(
        &mut self,
        bytes: &[u8],
        against: Against,
        index: u64,
        method: Method,
        room: &mut [u8],
    ) -> Unlinked {
        let len = bytes.len();
        let stored = ChunkHeader {
            form: Form::Stored,
            escaped: false,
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
        (chunk.0.form, chunk.0.size) = self.payloads.encode(bytes, against, method, body);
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
    bases: Bases,
    /// A byte of the base for each byte of the chunk.
    counterparts: Buffer,
}

impl ChunkDecoder {
    pub fn new(kernel: Kernel, bases: Bases) -> Self {
        let (copy, counterparts) = Default::default();
        Self { payloads: PayloadDecoder::new(kernel), copy, bases, counterparts }
    }

    /// Decodes and checks the chunk whose body starts `body`. `out` has slack. Its header lies
    /// at `offset` in the input.
    pub fn decode(
        &mut self,
        header: &ChunkHeader,
        offset: u64,
        body: &[u8],
        out: &mut [u8],
    ) -> Result<(), Error> {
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
        let mut payload = Unread::new(body, header.size);
        let mut decode = |payload, base: &[u8], out: &mut [u8], len| {
            let decoded = self.payloads.decode(header.form, payload, base, out, len);
            decoded.map_err(|error| damaged(Damage::Payload(error)))
        };
        match read_prefaces(header, &mut payload).map_err(damaged)? {
            None => decode(payload, &[], out, header.len)?,
            Some(prefaces) if header.form == Form::Copies => {
                let gaps = prefaces.gaps(header.len);
                let mut left = gaps.iter().map(|gap| gap.len()).sum();
                decode(payload, &[], out, left)?;
                // From the last, since each moves up.
                for gap in gaps.into_iter().rev() {
                    left -= gap.len();
                    out.copy_within(left..left + gap.len(), gap.start);
                }
                prefaces.fetch(&self.bases, out)?;
            }
            Some(prefaces) => {
                let counterparts = self.counterparts.get(header.len);
                prefaces.gaps(header.len).into_iter().for_each(|gap| counterparts[gap].fill(0));
                prefaces.fetch(&self.bases, counterparts)?;
                decode(payload, counterparts, out, header.len)?;
            }
        }
        if crc32fast::hash(&out[..header.len]) == header.checksum {
            Ok(())
        } else {
            Err(damaged(Damage::Checksum))
        }
    }
}
