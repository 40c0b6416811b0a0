//! Says which spans of the base belong with each chunk, as the chunks of an original go by.

use std::cmp::Reverse;
use std::io;

use super::fingerprint::Fingerprint;
use super::pairs::pair;
use super::preface::{MOST_SPANS, Preface};
use super::safetensors::{LEAD, header_end};
use super::span::gather;
use super::{Base, Span};

pub struct Matcher {
    base: Base,
    /// `None` until the first chunk, so that making a matcher cannot fail.
    fingerprint: Option<Fingerprint>,
    /// The spans of the whole original, in its order.
    spans: Vec<Span>,
    /// What has come of a header that runs on into the next chunk.
    header: Vec<u8>,
}

/// The bytes of the base that belong with one chunk. Any thread can read them.
pub struct Match {
    base: Base,
    fingerprint: Fingerprint,
    spans: Vec<Span>,
}

impl Matcher {
    pub fn new(base: Base) -> Self {
        Self { base, fingerprint: None, spans: Vec::new(), header: Vec::new() }
    }

    /// Takes the next chunk, which lies at `start`. A chunk at 0 begins a new original.
    pub fn next(&mut self, start: u64, chunk: &[u8]) -> io::Result<Option<Match>> {
        if start == 0 {
            self.spans = vec![Span { start: 0, len: self.base.len(), offset: 0 }];
            self.header.clear();
        }
        if start == self.header.len() as u64 {
            self.take_header(chunk)?;
        }
        let fingerprint = match self.fingerprint {
            Some(known) => known,
            None => *self.fingerprint.insert(Fingerprint::of(&self.base)?),
        };
        let spans = self.spans_within(start, chunk.len());
        Ok((!spans.is_empty()).then(|| Match { base: self.base.clone(), fingerprint, spans }))
    }

    /// Tensors come after the header, so their spans are known in time even if it is read once.
    fn take_header(&mut self, chunk: &[u8]) -> io::Result<()> {
        let lead = if self.header.is_empty() { chunk } else { &self.header };
        let Some(end) = header_end(lead) else { return Ok(()) };
        self.header.reserve_exact(end - self.header.len());
        self.header.extend(&chunk[..chunk.len().min(end - self.header.len())]);
        if self.header.len() == end {
            let header = std::mem::take(&mut self.header);
            if let Some(spans) = pair(&header, &self.base_header()?, self.base.len()) {
                self.spans = spans;
            }
        }
        Ok(())
    }

    /// Empty if the base has none.
    fn base_header(&self) -> io::Result<Vec<u8>> {
        let first = |len: usize| -> io::Result<_> {
            let mut bytes = vec![0; if len as u64 <= self.base.len() { len } else { 0 }];
            self.base.read_at(0, &mut bytes).map(|()| bytes)
        };
        first(header_end(&first(LEAD)?).unwrap_or(0))
    }

    fn spans_within(&self, start: u64, len: usize) -> Vec<Span> {
        let ahead = &self.spans[self.spans.partition_point(|span| span.end() <= start)..];
        let mut spans: Vec<_> = ahead.iter().map_while(|span| span.cut(start, len)).collect();
        if spans.len() > MOST_SPANS {
            spans.sort_by_key(|span| Reverse(span.len));
            spans.truncate(MOST_SPANS);
            spans.sort_by_key(|span| span.start);
        }
        spans
    }
}

impl Match {
    /// Fills `counterparts` with a byte for each of the chunk's, and gives the preface that names them.
    pub fn read(self, counterparts: &mut [u8]) -> io::Result<Preface> {
        let checksum = gather(&self.base, &self.spans, counterparts)?;
        Ok(Preface { fingerprint: self.fingerprint, spans: self.spans, checksum })
    }
}
