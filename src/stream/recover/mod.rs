//! Recovery: puts every chunk that is still good at its place in the original.
//!
//! [`scan`] finds the records and [`salvage`] writes the output. Between them, a chunk that
//! follows on from the one before is placed at once. Any other is held until the next record shows
//! whether the stream has jumped or the chunk is a stray. A chunk is decoded only once it has a
//! place, so the time is linear in input plus output.

mod salvage;
mod scan;
#[cfg(test)]
mod tests;

use std::io::{Read, Write};

use super::chunk::ChunkDecoder;
use super::error::{Error, Refusal};
use super::reader::{check_order, foreign};
use super::record::{ChunkHeader, LONGEST_RECORD, Record, Tally, starts_chunk};
use crate::buffer::Buffer;
use crate::kernel::{Kernel, SLACK};
pub use salvage::Finding;
use salvage::Salvage;
use scan::{Body, Found, Junk, Next, Scanner};

/// No stream with a byte in it is shorter, so less junk than this cannot have been one.
const SHORTEST_STREAM: u64 = 27;

/// Fails only if reading or writing does, or if the input shows no trace of a stream.
pub fn recover(
    kernel: Kernel,
    input: impl Read,
    output: &mut dyn Write,
    report: &mut dyn FnMut(Finding),
) -> Result<(), Error> {
    let mut scanner = Scanner::new(input);
    let lead = scanner.peek(8)?;
    let mut refusal = Some(if lead.is_empty() {
        Refusal::Empty
    } else {
        foreign(lead).unwrap_or(Refusal::NoMagic)
    });
    let mut recovery = Recovery {
        decoder: ChunkDecoder::new(kernel),
        bytes: Buffer::default(),
        salvage: Salvage::new(output, report),
        open: None,
        held: None,
        rest_of_mark: 0,
    };
    loop {
        match (scanner.next()?, refusal.take()) {
            (Next::Found(found), _) => recovery.meet(found)?,
            (Next::End(_), Some(refusal)) => return Err(refusal.into()),
            (Next::End(junk), None) => return recovery.finish(junk),
        }
    }
}

struct Recovery<'a> {
    decoder: ChunkDecoder,
    bytes: Buffer,
    salvage: Salvage<'a>,
    /// The stream that has started and not ended.
    open: Option<Tally>,
    held: Option<Held>,
    /// What was left over of the last record, if it was an end mark that damage made shorter.
    rest_of_mark: u64,
}

struct Held {
    junk: Junk,
    header: ChunkHeader,
    body: Body,
}

impl Recovery<'_> {
    fn meet(&mut self, Found { junk, record, body }: Found) -> Result<(), Error> {
        self.salvage.allow_for(junk.len);
        self.rest_of_mark = 0;
        if !self.follows(record) {
            self.settle(Some(record))?;
        }
        let follows = self.follows(record);
        let unlinked = self.open.is_some_and(|tally| tally.len == 0);
        if follows && unlinked && junk.len >= SHORTEST_STREAM - size_of_record(Record::Start) {
            // Any stream's first record follows any header, so the junk may be a whole stream.
            self.salvage.report(Finding::Unmeasured { at: self.salvage.len() });
        } else if follows && junk.len > 0 {
            self.salvage.report(Finding::Harmless { offset: junk.offset });
        }
        match record {
            Record::Start => {
                self.leave_stream(junk, 0);
                self.open = Some(Tally::default());
            }
            Record::Chunk(header) if follows => self.place(&header, &body)?,
            Record::Chunk(header) => {
                self.held = Some(Held { junk, header, body });
                return Ok(());
            }
            Record::End(_) if follows => self.open = None,
            Record::End(end) => self.end_stream(junk, end)?,
        }
        // The stream went on without the held chunk, which may only have come one place early.
        match self.held.take() {
            Some(held) if self.follows(Record::Chunk(held.header)) => {
                self.place(&held.header, &held.body)?
            }
            Some(held) => self.salvage.report(Finding::Harmless { offset: held.junk.offset }),
            None => {}
        }
        Ok(())
    }

    fn follows(&self, record: Record) -> bool {
        self.open.is_some_and(|tally| check_order(tally, record).is_ok())
    }

    /// Decides on the held chunk, given that the `next` record does not follow on either.
    fn settle(&mut self, next: Option<Record>) -> Result<(), Error> {
        let Some(held) = self.held.take() else { return Ok(()) };
        let (header, start) = (&held.header, held.header.start());
        let confirmed = next.is_some_and(|next| check_order(Tally::after(header), next).is_ok());
        let believed = |gap: u64| confirmed || self.salvage.can_fill(gap);
        // How far it lies ahead in the open stream, if that has room for more chunks.
        let growing = self.open.filter(|tally| !tally.is_closed());
        match growing.and_then(|tally| Some((start.checked_sub(tally.len)?, tally.chain))) {
            // Its link puts it here and its index elsewhere.
            Some((_, chain)) if header.link == chain => return self.pass_over(&held),
            Some((0, _)) if confirmed => {
                self.salvage.report(Finding::Mismatch { at: self.salvage.len() })
            }
            Some((gap @ 1.., _)) if believed(gap) => self.salvage.gap(gap)?,
            // It can only be of a new stream, whose header the junk must then have been.
            None if believed(start) && (held.junk.len > 0 || confirmed || self.open.is_none()) => {
                if start == 0 {
                    self.leave_stream(held.junk, size_of_record(Record::Start));
                } else {
                    self.leave_lost_stream();
                }
                self.salvage.gap(start)?;
            }
            _ => return self.pass_over(&held),
        }
        self.place(header, &held.body)
    }

    fn pass_over(&mut self, held: &Held) -> Result<(), Error> {
        self.salvage.report(Finding::Stray { offset: held.junk.offset + held.junk.len });
        Ok(())
    }

    fn place(&mut self, header: &ChunkHeader, body: &Body) -> Result<(), Error> {
        self.open = Some(Tally::after(header));
        let bytes = self.bytes.get(header.len + SLACK);
        match body {
            Body::Whole(body) if self.decoder.decode(header, body, bytes).is_ok() => {
                self.salvage.good(&bytes[..header.len])
            }
            Body::Truncated => Ok(()),
            _ => self.salvage.lost(header.len as u64),
        }
    }

    /// Meets an end mark that does not match the chunks before it.
    fn end_stream(&mut self, junk: Junk, end: Tally) -> Result<(), Error> {
        let (at, found) = (self.salvage.len(), Record::End(end).to_bytes());
        match self.open {
            // Its chain vouches for the chunks, or it is so close that only damage explains it.
            Some(tally) if tally.chain == end.chain || is_nearly_mark(&found, tally) => {
                self.rest_of_mark =
                    size_of_record(Record::End(tally)).saturating_sub(found.len() as u64);
                self.salvage.report(Finding::Harmless { offset: junk.offset })
            }
            Some(tally) if tally.len == end.len && junk.len < SHORTEST_STREAM => {
                self.salvage.report(Finding::Mismatch { at })
            }
            Some(tally) if !tally.is_closed() && end.len > tally.len => {
                self.salvage.gap(end.len - tally.len)?
            }
            // A short chunk has ended the stream. The mark may be all that is left of another.
            Some(tally) if tally.is_closed() && junk.len == 0 => {
                self.salvage.report(Finding::Unmeasured { at })
            }
            _ => {
                self.leave_lost_stream();
                self.salvage.gap(end.len)?;
            }
        }
        self.open = None;
        Ok(())
    }

    /// Goes on to the very start of a stream. `header` bytes of the junk were that stream's header.
    fn leave_stream(&mut self, junk: Junk, header: u64) {
        let missing = header + self.open.map_or(0, |tally| size_of_record(Record::End(tally)));
        let harmless = match self.open.take() {
            // More chunks may have followed, unless the junk is plainly the end mark.
            Some(tally) if !tally.is_closed() => {
                junk.len == missing && is_nearly_mark(junk.lead(), tally)
            }
            _ => junk.len < missing + SHORTEST_STREAM,
        };
        if !harmless {
            self.salvage.report(Finding::Unmeasured { at: self.salvage.len() });
        } else if junk.len + missing > 0 {
            self.salvage.report(Finding::Harmless { offset: junk.offset });
        }
    }

    /// Goes on to a stream whose start is lost, which accounts for the junk.
    fn leave_lost_stream(&mut self) {
        if self.open.take().is_some_and(|tally| !tally.is_closed()) {
            self.salvage.report(Finding::Unmeasured { at: self.salvage.len() });
        }
    }

    fn finish(mut self, junk: Junk) -> Result<(), Error> {
        self.settle(None)?;
        let cut_short = |tally: Tally| match starts_chunk(junk.lead()) && !tally.is_closed() {
            true => junk.len < LONGEST_RECORD as u64,
            false => junk.len < size_of_record(Record::End(tally)),
        };
        match self.open {
            Some(tally) if cut_short(tally) => {
                self.salvage.report(Finding::Truncated { at: self.salvage.len() })
            }
            None if junk.all_zeros || junk.len <= self.rest_of_mark => {}
            Some(_) => self.leave_stream(junk, 0),
            // Too long for a header that was cut short, and too short for a stream.
            None if (size_of_record(Record::Start)..SHORTEST_STREAM).contains(&junk.len) => {
                self.salvage.report(Finding::Harmless { offset: junk.offset })
            }
            None => self.salvage.report(Finding::Unmeasured { at: self.salvage.len() }),
        }
        self.salvage.finish()
    }
}

fn size_of_record(record: Record) -> u64 {
    record.to_bytes().len() as u64
}

/// Whether `bytes` start as the end mark of `tally` does, but for one byte.
fn is_nearly_mark(bytes: &[u8], tally: Tally) -> bool {
    let mark = Record::End(tally).to_bytes();
    !starts_chunk(bytes)
        && mark.iter().zip(bytes).filter(|(sound, found)| sound != found).count() <= 1
}
