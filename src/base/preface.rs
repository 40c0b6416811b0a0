//! What opens the payload of a chunk that uses a base: which of its bytes, and their checksum.

use super::fingerprint::Fingerprint;
use super::span::gather;
use super::{Base, BaseError, Span, Unfit};
use crate::block::Unread;
use crate::field::FieldWriter;

/// Each span costs a seek, and some bytes of the room for a payload.
pub const MOST_SPANS: usize = 2048;
/// The most that a span takes, and that all the other fields do.
const SPAN_ROOM: usize = 16;
const FIXED_ROOM: usize = 28;
#[cfg(test)]
pub const LONGEST_PREFACE: usize = FIXED_ROOM + SPAN_ROOM * MOST_SPANS;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preface {
    pub fingerprint: Fingerprint,
    /// At least one, in the chunk's order.
    pub spans: Vec<Span>,
    /// The CRC-32 of the base's bytes in the spans.
    pub checksum: u32,
}

impl Preface {
    /// Fills `counterparts` with the bytes that the encoder had, or says why `base` cannot.
    pub fn fetch(&self, base: Option<&Base>, counterparts: &mut [u8]) -> Result<(), BaseError> {
        let expected = self.fingerprint.len;
        let base = base.ok_or(Unfit::Missing { expected })?;
        let start = self.spans.iter().map(|span| span.offset).min().unwrap_or_default();
        let end = self.spans.iter().map(|span| span.reach()).max().unwrap_or_default();
        let unfit = if end > base.len() {
            Unfit::TooShort { found: base.len(), expected }
        } else if gather(base, &self.spans, counterparts)? == self.checksum {
            return Ok(());
        } else if self.fingerprint.resembles(base)? {
            Unfit::Changed { start, end }
        } else {
            Unfit::Wrong { expected }
        };
        Err(unfit.into())
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; FIXED_ROOM + SPAN_ROOM * self.spans.len()];
        let (mut out, mut done) = (FieldWriter::new(&mut bytes), 0);
        out.varint(self.fingerprint.len);
        out.bytes(&self.fingerprint.digests);
        out.varint(self.spans.len() as u64);
        for span in &self.spans {
            [span.start - done, span.len, span.offset].into_iter().for_each(|it| out.varint(it));
            done = span.end();
        }
        out.bytes(&self.checksum.to_le_bytes());
        // Without a check of its own, damage here would be blamed on the base.
        out.bytes(&crc32fast::hash(out.written()).to_le_bytes());
        let size = out.len();
        bytes.truncate(size);
        bytes
    }

    /// Reads that of a chunk of `len` bytes. `None` if it is malformed or fails its check.
    pub fn read(input: &mut Unread, len: usize) -> Option<Self> {
        let whole = input.bytes();
        let fingerprint = Fingerprint { len: input.varint(u64::MAX)?, digests: array(input)? };
        let (mut spans, mut done) = (Vec::new(), 0);
        for _ in 0..input.varint(MOST_SPANS as u64)? {
            let start = done + input.varint(len as u64 - done)?;
            let len = input.varint(len as u64 - start).filter(|&len| len > 0)?;
            let offset = input.varint(fingerprint.len.checked_sub(len)?)?;
            spans.push(Span { start, len, offset });
            done = start + len;
        }
        let checksum = u32::from_le_bytes(array(input)?);
        let check = crc32fast::hash(&whole[..whole.len() - input.bytes().len()]);
        let is_sound = array(input)? == check.to_le_bytes() && !spans.is_empty();
        is_sound.then_some(Self { fingerprint, spans, checksum })
    }
}

fn array<const N: usize>(input: &mut Unread) -> Option<[u8; N]> {
    input.take(N)?.bytes().try_into().ok()
}
