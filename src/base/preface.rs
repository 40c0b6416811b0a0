//! What opens the payload of a chunk that uses bases: for each, which of its bytes, and their checksum.

use std::io;

use super::bases::View;
use super::fingerprint::Fingerprint;
use super::span::checksum;
use super::{Base, BaseError, Bases, Span};
use crate::block::Unread;
use crate::field::FieldWriter;

/// Each span costs a seek, and some bytes of the room for a payload.
pub const MOST_SPANS: usize = 2048;
pub const MOST_BASES: usize = 64;
/// The most bytes of bases that may be put before a chunk.
pub const LONGEST_HISTORY: usize = 3 << 20;
/// The most that a span takes, and that all the other fields do.
const SPAN_ROOM: usize = 18;
const FIXED_ROOM: usize = 28;
pub const LONGEST_PREFACES: usize = 1 + FIXED_ROOM * MOST_BASES + SPAN_ROOM * MOST_SPANS;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Preface {
    pub fingerprint: Fingerprint,
    /// At least one, in the chunk's order.
    pub spans: Vec<Span>,
    /// The CRC-32 of the base's bytes in the spans.
    pub checksum: u32,
}

/// One for each base that a chunk uses. No two of their spans overlap.
pub struct Prefaces {
    pub each: Vec<Preface>,
    /// Those of the bases, if an encoder made them.
    pub numbers: Vec<usize>,
}

impl Prefaces {
    /// For spans, each with its place among `originals`, whose bytes stand at their places in `chunk`.
    pub(super) fn of(
        bases: &Bases,
        originals: &[(usize, Base)],
        spans: &[(usize, Span)],
        chunk: &[u8],
    ) -> io::Result<Self> {
        let mut numbers: Vec<_> = spans.iter().map(|it| it.0).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let preface = |&base: &usize| {
            let spans: Vec<_> = spans.iter().filter(|it| it.0 == base).map(|it| it.1).collect();
            Ok(Preface {
                fingerprint: bases.fingerprint(
                    View { base: originals[base].0, is_raw: false },
                    &originals[base].1,
                )?,
                checksum: checksum(&spans, chunk),
                spans,
            })
        };
        Ok(Self {
            each: numbers.iter().map(preface).collect::<io::Result<_>>()?,
            numbers: numbers.iter().map(|&it| originals[it].0).collect(),
        })
    }

    /// A base of these bytes, and a preface that lays all of it against a chunk.
    #[cfg(any(test, fuzzing))]
    pub fn whole(bytes: &[u8]) -> (Bases, Self) {
        let original = Base::new(io::Cursor::new(bytes.to_vec())).expect("a cursor seeks");
        let bases = Bases::new([original.into()]);
        let span = Span { start: 0, len: bytes.len() as u64, offset: 0 };
        let prefaces =
            Self::of(&bases, &bases.originals(), &[(0, span)], bytes).expect("a cursor reads");
        (bases, prefaces)
    }

    /// They are `counted` in every form but the one that has room for only one.
    pub fn to_bytes(&self, counted: bool) -> Vec<u8> {
        let count = counted.then_some(self.each.len() as u8);
        count.into_iter().chain(self.each.iter().flat_map(Preface::to_bytes)).collect()
    }

    /// Reads those of a chunk of `len` bytes. `None` if they are malformed or fail their checks.
    pub fn read(input: &mut Unread, len: usize, counted: bool) -> Option<Self> {
        let count =
            if counted { input.varint(MOST_BASES as u64).filter(|&count| count > 0)? } else { 1 };
        let each = (0..count).map(|_| Preface::read(input, len)).collect::<Option<_>>()?;
        let prefaces = Self { each, numbers: Vec::new() };
        let spans = prefaces.spans();
        let are_apart = spans.windows(2).all(|pair| pair[0].end() <= pair[1].start);
        (are_apart && spans.len() <= MOST_SPANS).then_some(prefaces)
    }

    /// In the chunk's order.
    pub fn spans(&self) -> Vec<Span> {
        let mut spans: Vec<_> =
            self.each.iter().flat_map(|preface| preface.spans.clone()).collect();
        spans.sort_unstable_by_key(|span| span.start);
        spans
    }

    /// Where the last span ends.
    pub fn end(&self) -> usize {
        self.each.iter().flat_map(|it| &it.spans).map(|span| span.end() as usize).max().unwrap_or(0)
    }

    /// The stretches of a chunk of `len` bytes that no span covers.
    pub fn gaps(&self, len: usize) -> Vec<std::ops::Range<usize>> {
        Span::gaps(self.spans().into_iter(), len).collect()
    }

    /// Puts the bases' bytes at the places of the spans.
    pub fn fetch(&self, bases: &Bases, chunk: &mut [u8]) -> Result<(), BaseError> {
        self.each.iter().try_for_each(|preface| bases.fetch(preface, chunk))
    }

    /// The same, with zeros in the gaps.
    pub fn fetch_with_zeros(&self, bases: &Bases, chunk: &mut [u8]) -> Result<(), BaseError> {
        self.gaps(chunk.len()).into_iter().for_each(|gap| chunk[gap].fill(0));
        self.fetch(bases, chunk)
    }
}

impl Preface {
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
