//! Recovery: puts every chunk that is still good at its place in the original.
//!
//! [`scan`] finds the records and [`salvage`] writes the output. Between them stands a machine of
//! three [`State`]s, which each record moves on:
//!
//! | State | The record follows on | It does not |
//! |---|---|---|
//! | between streams | never | `jump` |
//! | inside a stream | `follow` | `jump` |
//! | holding a chunk | `follow`, then `reconsider` the chunk | `settle` the chunk, then as above |
//!
//! A chunk is decoded only once it has a place, so the time is linear in input plus output.

mod salvage;
mod scan;
#[cfg(test)]
mod tests;

use std::io::{Read, Write};

use super::error::{Error, Refusal};
use super::reader::{Chunk, check_order, foreign};
use super::record::{ChunkHeader, LONGEST_RECORD, Record, Tally, starts_chunk};
use super::{Unpacker, WHOLE};
use crate::base::{BaseError, Damaged, Unfit};
use crate::window::{CHUNK_LEN, Window};
pub use salvage::Finding;
use salvage::Salvage;
use scan::{Body, Junk, Next, Scanner, Sighting};

/// No stream with a byte in it is shorter, so less junk than this cannot have been one.
const SHORTEST_STREAM: u64 = 27;

/// Fails only if reading or writing does, if the input shows no trace of a stream, or if none of the
/// bases is one that it needs. A base that is lost, damaged, changed or too short costs only the chunks
/// that miss it.
pub fn recover(
    unpacker: Unpacker,
    input: impl Read,
    output: &mut dyn Write,
    report: &mut dyn FnMut(Finding),
) -> Result<(), Error> {
    let mut scanner = Scanner::new(input);
    let refusal = match scanner.peek(8)? {
        [] => Refusal::Empty,
        lead => foreign(lead).unwrap_or(Refusal::NoMagic),
    };
    let Next::Record(first) = scanner.next()? else { return Err(refusal.into()) };
    let mut recovery = Recovery {
        unpacker,
        window: None,
        stream_start: None,
        decoded_to: 0,
        unfit: None,
        has_a_base: false,
        salvage: Salvage::new(output, report),
    };
    let (mut state, mut next) = (State::BETWEEN, Next::Record(first));
    loop {
        match next {
            Next::Record(sighting) => {
                recovery.salvage.allow_for(sighting.junk.len);
                state = recovery.meet(state, sighting)?;
            }
            Next::End(junk) => return recovery.finish(state, junk),
        }
        next = scanner.next()?;
    }
}

enum State {
    /// Before the first stream, or after an end mark. If damage made that mark read as a shorter
    /// one, `rest_of_mark` bytes of it are still to come.
    Between { rest_of_mark: u64 },
    /// In a stream that holds this much so far.
    Inside(Tally),
    /// A chunk did not follow on from the `open` stream, if there is one. The next record will show
    /// whether the stream has jumped or the chunk is a stray.
    Holding { open: Option<Tally>, held: Held },
}

impl State {
    const BETWEEN: Self = Self::Between { rest_of_mark: 0 };
}

struct Held {
    junk: Junk,
    header: ChunkHeader,
    body: Body,
}

struct Recovery<'a> {
    unpacker: Unpacker,
    /// That of the stream, unless its header is lost.
    window: Option<Window>,
    /// Where in the output the stream of the last chunk starts.
    stream_start: Option<u64>,
    /// The output's length after the last chunk that went through the unpacker.
    decoded_to: u64,
    /// Why a chunk missed its base before any had shown one of the bases to be right, and whether any has.
    unfit: Option<Unfit>,
    has_a_base: bool,
    salvage: Salvage<'a>,
}

impl Recovery<'_> {
    fn meet(&mut self, state: State, sighting: Sighting) -> Result<State, Error> {
        let record = sighting.record;
        match state {
            State::Between { .. } => self.jump(None, sighting),
            State::Inside(tally) if follows(tally, record) => self.follow(tally, sighting),
            State::Inside(tally) => self.jump(Some(tally), sighting),
            State::Holding { open: Some(tally), held } if follows(tally, record) => {
                let state = self.follow(tally, sighting)?;
                self.reconsider(state, &held)
            }
            State::Holding { open, held } => {
                let state = self.settle(open, &held, Some(record))?;
                self.meet(state, sighting)
            }
        }
    }

    /// Takes the chunk or end mark that the stream expects.
    fn follow(&mut self, tally: Tally, sighting: Sighting) -> Result<State, Error> {
        let Sighting { junk, record, body } = sighting;
        if tally.len == 0 && junk.len >= SHORTEST_STREAM - size_of_record(Record::START) {
            // Any stream's first record follows any header, so the junk may be a whole stream.
            self.report_unmeasured();
        } else if junk.len > 0 {
            self.report_harmless(junk);
        }
        match record {
            Record::Chunk(header) => self.place(&header, &body),
            _ => Ok(State::BETWEEN),
        }
    }

    /// Takes a record that does not follow on from the `open` stream.
    fn jump(&mut self, open: Option<Tally>, sighting: Sighting) -> Result<State, Error> {
        let Sighting { junk, record, body } = sighting;
        match record {
            Record::Start(window) => {
                self.window = Some(window);
                self.leave_stream(open, junk, 0);
                Ok(State::Inside(Tally::default()))
            }
            Record::Chunk(header) => Ok(State::Holding { open, held: Held { junk, header, body } }),
            Record::End(end) => self.end_stream(open, junk, end),
        }
    }

    /// The stream went on without the held chunk, which may only have come one place early.
    fn reconsider(&mut self, state: State, held: &Held) -> Result<State, Error> {
        if matches!(state, State::Inside(tally) if follows(tally, Record::Chunk(held.header))) {
            return self.place(&held.header, &held.body);
        }
        self.report_harmless(held.junk);
        Ok(state)
    }

    /// Decides on the held chunk, given that the `next` record does not follow on either.
    fn settle(
        &mut self,
        open: Option<Tally>,
        held: &Held,
        next: Option<Record>,
    ) -> Result<State, Error> {
        let (header, start) = (&held.header, held.header.start());
        let confirmed = next.is_some_and(|next| follows(Tally::after(header), next));
        let believed = |gap: u64| confirmed || self.salvage.can_fill(gap);
        // How far it lies ahead in the open stream, if that has room for more chunks.
        let growing = open.filter(|tally| !tally.is_closed());
        match growing.and_then(|tally| Some((start.checked_sub(tally.len)?, tally.chain))) {
            // Its link puts it here and its index elsewhere.
            Some((_, chain)) if header.link == chain => return Ok(self.pass_over(open, held)),
            Some((0, _)) if confirmed => {
                self.salvage.report(Finding::Mismatch { at: self.salvage.len() })
            }
            Some((gap @ 1.., _)) if believed(gap) => self.salvage.gap(gap)?,
            // It can only be of a new stream, whose header the junk must then have been.
            None if believed(start) && (held.junk.len > 0 || confirmed || open.is_none()) => {
                self.window = None;
                if start == 0 {
                    self.leave_stream(open, held.junk, size_of_record(Record::START));
                } else {
                    self.leave_lost_stream(open);
                }
                self.salvage.gap(start)?;
            }
            _ => return Ok(self.pass_over(open, held)),
        }
        self.place(header, &held.body)
    }

    fn pass_over(&mut self, open: Option<Tally>, held: &Held) -> State {
        self.salvage.report(Finding::Stray { offset: held.junk.offset + held.junk.len });
        open.map_or(State::BETWEEN, State::Inside)
    }

    fn place(&mut self, header: &ChunkHeader, body: &Body) -> Result<State, Error> {
        match body {
            Body::Whole(body) => match self.decode(header, body) {
                Ok(chunk) => {
                    self.has_a_base |= header.form.needs_base();
                    self.salvage.good(self.unpacker.part(&chunk, &WHOLE))?
                }
                Err(Error::Refused(_)) => self.salvage.lost(header.len as u64)?,
                Err(Error::Base(BaseError::Unfit(unfit)))
                    if !matches!(unfit, Unfit::Missing { .. }) =>
                {
                    self.has_a_base |= unfit.is_partial();
                    if self.has_a_base {
                        self.salvage.lost_to_base(header.len as u64, unfit)?
                    } else {
                        self.unfit = Some(unfit);
                        self.salvage.lost(header.len as u64)?
                    }
                }
                Err(Error::Base(BaseError::Read(error))) if Damaged::is(&error) => {
                    self.salvage.lost_to_base(header.len as u64, error)?
                }
                Err(error) => return Err(error),
            },
            Body::Broken => self.salvage.lost(header.len as u64)?,
            Body::Truncated => {}
        }
        Ok(State::Inside(Tally::after(header)))
    }

    /// A chunk is tried even if some before it in its window are lost, since it may not copy from those.
    fn decode(&mut self, header: &ChunkHeader, body: &[u8]) -> Result<Chunk, Error> {
        // A longer window holds all that a shorter one does.
        let window = self.window.unwrap_or(self.unpacker.limit);
        // Damage is told by its place in the output, so the offset in the input is not needed.
        let chunk = Chunk { header: *header, offset: 0, start: header.start(), window };
        self.unpacker.admit(&chunk)?;
        // A stream's header and first chunks may be lost, so only its place tells it from the last.
        let stream_start = self.salvage.len().saturating_sub(header.start());
        if self.stream_start.replace(stream_start) != Some(stream_start) {
            self.unpacker.bases.start_recovering_stream();
        }
        // Only zeros that went to the output go to the window, so a forged index costs nothing.
        let zeros = self.salvage.len() - self.decoded_to;
        if (1..=zeros / CHUNK_LEN as u64).contains(&(self.unpacker.missing(&chunk) as u64)) {
            self.unpacker.pad(&chunk);
        }
        self.decoded_to = self.salvage.len() + header.len as u64;
        self.unpacker.decode(&chunk, body).map(|()| chunk)
    }

    /// Meets an end mark that does not match the chunks before it.
    fn end_stream(&mut self, open: Option<Tally>, junk: Junk, end: Tally) -> Result<State, Error> {
        let found = Record::End(end).to_bytes();
        match open {
            // Its chain vouches for the chunks, or it is so close that only damage explains it.
            Some(tally) if tally.chain == end.chain || is_nearly_mark(&found, tally) => {
                self.report_harmless(junk);
                let sound = size_of_record(Record::End(tally));
                return Ok(State::Between {
                    rest_of_mark: sound.saturating_sub(found.len() as u64),
                });
            }
            Some(tally) if tally.len == end.len && junk.len < SHORTEST_STREAM => {
                self.salvage.report(Finding::Mismatch { at: self.salvage.len() })
            }
            Some(tally) if !tally.is_closed() && end.len > tally.len => {
                self.salvage.gap(end.len - tally.len)?
            }
            // A short chunk has ended the stream. The mark may be all that is left of another.
            Some(tally) if tally.is_closed() && junk.len == 0 => self.report_unmeasured(),
            _ => {
                self.leave_lost_stream(open);
                self.salvage.gap(end.len)?;
            }
        }
        Ok(State::BETWEEN)
    }

    /// Goes on to the very start of a stream. `header` bytes of the junk were that stream's header.
    fn leave_stream(&mut self, open: Option<Tally>, junk: Junk, header: u64) {
        let missing = header + open.map_or(0, |tally| size_of_record(Record::End(tally)));
        let harmless = match open {
            // More chunks may have followed, unless the junk is plainly the end mark.
            Some(tally) if !tally.is_closed() => {
                junk.len == missing && is_nearly_mark(junk.lead(), tally)
            }
            _ => junk.len < missing + SHORTEST_STREAM,
        };
        if !harmless {
            self.report_unmeasured();
        } else if junk.len + missing > 0 {
            self.report_harmless(junk);
        }
    }

    /// Goes on to a stream whose start is lost, which accounts for the junk.
    fn leave_lost_stream(&mut self, open: Option<Tally>) {
        if open.is_some_and(|tally| !tally.is_closed()) {
            self.report_unmeasured();
        }
    }

    /// Meets the end of the input, after `junk`.
    fn finish(mut self, state: State, junk: Junk) -> Result<(), Error> {
        let cut_short = |tally: Tally| match starts_chunk(junk.lead()) && !tally.is_closed() {
            true => junk.len < LONGEST_RECORD as u64,
            false => junk.len < size_of_record(Record::End(tally)),
        };
        // Too long for a header that was cut short, and too short for a stream.
        let no_stream = size_of_record(Record::START)..SHORTEST_STREAM;
        match state {
            State::Holding { open, held } => {
                let state = self.settle(open, &held, None)?;
                return self.finish(state, junk);
            }
            State::Inside(tally) if cut_short(tally) => {
                self.salvage.report(Finding::Truncated { at: self.salvage.len() })
            }
            State::Inside(tally) => self.leave_stream(Some(tally), junk, 0),
            State::Between { rest_of_mark } if junk.all_zeros || junk.len <= rest_of_mark => {}
            State::Between { .. } if no_stream.contains(&junk.len) => self.report_harmless(junk),
            State::Between { .. } => self.report_unmeasured(),
        }
        match self.unfit {
            Some(unfit) if !self.has_a_base => return Err(BaseError::from(unfit).into()),
            Some(unfit) => self.salvage.report(Finding::Base(unfit.to_string())),
            None => {}
        }
        self.salvage.finish()
    }

    fn report_unmeasured(&mut self) {
        self.salvage.report(Finding::Unmeasured { at: self.salvage.len() });
    }

    fn report_harmless(&mut self, junk: Junk) {
        self.salvage.report(Finding::Harmless { offset: junk.offset });
    }
}

fn follows(tally: Tally, record: Record) -> bool {
    check_order(tally, record).is_ok()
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
