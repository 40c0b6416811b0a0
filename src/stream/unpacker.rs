//! Decodes chunks one after another, and keeps those of the window for later ones to copy from.

use std::ops::Range;

use super::chunk::ChunkDecoder;
use super::error::{Damage, Error, Refusal};
use super::history::History;
use super::reader::Chunk;
use crate::base::Bases;
use crate::kernel::Kernel;
use crate::window::{CHUNK_LEN, Window};

#[derive(Clone)]
pub struct Unpacker {
    decoder: ChunkDecoder,
    pub bases: Bases,
    /// The longest window that it takes.
    pub limit: Window,
    history: History,
    held: Held,
}

/// Which chunks the history has. They need not be their window's first, if none depends on those.
#[derive(Clone, Default)]
struct Held {
    window_start: u64,
    slots: Range<usize>,
    /// Those that were lost or failed their checks. A later chunk may not need them, and then passes
    /// its own.
    unsound: Vec<usize>,
}

impl Unpacker {
    /// About the most that it takes beside its window.
    pub const MEMORY: usize = 8 << 20;

    /// It takes windows up to `long`, and any that needs no asking.
    pub fn new(kernel: Kernel, bases: Bases, long: Option<Window>) -> Self {
        let (history, held) = Default::default();
        Self {
            decoder: ChunkDecoder::new(kernel, bases.clone()),
            bases,
            limit: Window::limit(long),
            history,
            held,
        }
    }

    /// A stream's first chunk can show that it is too short to need its window.
    pub fn admit(&self, chunk: &Chunk) -> Result<(), Error> {
        if chunk.window > self.limit
            && chunk.header.start() + chunk.header.len as u64 >= CHUNK_LEN as u64
        {
            Err(Error::WindowTooLong(chunk.window))
        } else {
            Ok(())
        }
    }

    pub fn holds(&self, chunk: &Chunk) -> bool {
        let Held { window_start, slots, unsound } = &self.held;
        *window_start == chunk.window_start()
            && slots.contains(&chunk.slot())
            && !unsound.contains(&chunk.slot())
    }

    /// How many of the chunks just before this one in its window it does not have.
    pub fn missing(&self, chunk: &Chunk) -> usize {
        let Held { window_start, slots, .. } = &self.held;
        let has_start = *window_start == chunk.window_start() && slots.start == 0;
        chunk.slot().saturating_sub(if has_start { slots.end } else { 0 })
    }

    /// Puts zeros in place of those.
    pub fn pad(&mut self, chunk: &Chunk) {
        let (slot, missing) = (chunk.slot(), self.missing(chunk));
        if missing == slot {
            self.held = Held { window_start: chunk.window_start(), ..Held::default() };
        }
        let zeros = (slot - missing) * CHUNK_LEN..slot * CHUNK_LEN;
        self.history.reserve(zeros.end, zeros.start, chunk.window);
        self.history.bytes()[zeros].fill(0);
        self.held.unsound.extend(slot - missing..slot);
        self.held.slots.end = slot;
    }

    /// Decodes and checks the chunk whose body starts `body`.
    pub fn decode(&mut self, chunk: &Chunk, body: &[u8]) -> Result<(), Error> {
        self.admit(chunk)?;
        let (held, slot, len) = (&mut self.held, chunk.slot(), chunk.header.len);
        if held.window_start != chunk.window_start()
            || slot < held.slots.start
            || slot > held.slots.end
        {
            *held =
                Held { window_start: chunk.window_start(), slots: slot..slot, unsound: Vec::new() };
        }
        held.slots.end = slot + 1;
        held.unsound.retain(|&it| it < slot);
        let start = (slot - held.slots.start) * CHUNK_LEN;
        self.history.reserve(start + len, start, chunk.window);
        let window = self.history.bytes();
        self.decoder.decode(&chunk.header, chunk.offset, body, window, start).inspect_err(|error| {
            held.unsound.push(slot);
            // After a wrong checksum, most bytes may still be right.
            if !matches!(error, Error::Refused(Refusal::Damaged { damage: Damage::Checksum, .. })) {
                window[start..start + len].fill(0);
            }
        })
    }

    /// Decodes straight to `start` in a caller's `window`, which has the chunks before and slack.
    pub fn decode_into(
        &mut self,
        chunk: &Chunk,
        body: &[u8],
        window: &mut [u8],
        start: usize,
    ) -> Result<(), Error> {
        self.admit(chunk)?;
        self.decoder.decode(&chunk.header, chunk.offset, body, window, start)
    }

    /// What a chunk that it holds has of `range` of the original.
    pub fn part(&mut self, chunk: &Chunk, range: &Range<u64>) -> &[u8] {
        let within = |at: u64| at.saturating_sub(chunk.start).min(chunk.header.len as u64) as usize;
        let start = (chunk.slot() - self.held.slots.start) * CHUNK_LEN;
        &self.history.bytes()[start..][within(range.start)..within(range.end)]
    }
}
