//! Writes streams, from a reader or from slices.

use std::io::{self, BufWriter, Read, Write};

use super::chunk::{ChunkEncoder, Unlinked, chunk_room};
use super::filling::Filling;
use super::frame::Frame;
use super::history::History;
use super::pipeline::{Halt, Job, Spares, Workers};
use super::record::{RecordBytes, read_fully};
use super::{Error, Threads};
use crate::base::{BaseError, Bases, Matcher, Matches, Scratch};
use crate::buffer::Buffer;
use crate::kernel::Kernel;
use crate::payload::Preset;
use crate::window::{CHUNK_LEN, Window};

/// What follows a chunk of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Then {
    /// More of its stream. Only a full chunk may say so.
    More,
    NewStream,
    End,
}

/// Input that says where its streams end. Any reader is one stream.
pub trait Original {
    /// Puts the next chunk into `room`, and gives its length.
    fn next_chunk(&mut self, room: &mut [u8]) -> io::Result<(usize, Then)>;

    /// Whether its output is read while it is written, and so must never be empty.
    fn is_live(&self) -> bool {
        false
    }
}

impl<R: Read> Original for R {
    /// A short chunk is the last: a terminal would give more after its end.
    fn next_chunk(&mut self, room: &mut [u8]) -> io::Result<(usize, Then)> {
        let len = read_fully(self, room)?;
        Ok((len, if len == room.len() { Then::More } else { Then::End }))
    }
}

pub struct Compressor {
    shared: Shared,
    workers: Workers<Packer>,
    spares: Spares,
    /// The length that the next input claims, or else 0.
    expected: u64,
}

impl Compressor {
    pub fn new(kernel: Kernel, threads: Threads, preset: Preset) -> Self {
        let (scratch, history) = Default::default();
        let packer = Packer { encoder: ChunkEncoder::new(kernel, preset), scratch, history };
        Self {
            shared: Shared { kernel, preset, matcher: None },
            workers: Workers::new(threads, preset.memory(), packer),
            spares: Spares::default(),
            expected: 0,
        }
    }

    /// Each base that a chunk takes is marked as used.
    pub fn against(mut self, bases: Bases) -> Self {
        let has_use = !bases.is_empty() && !self.shared.preset.huffman_only;
        self.shared.matcher = has_use.then(|| Matcher::new(self.shared.kernel, bases));
        self
    }

    /// Takes a hint of the next input's length, which affects only the speed.
    pub fn expect(&mut self, len: u64) {
        self.expected = len;
    }

    pub fn window(&self) -> Window {
        self.shared.preset.window
    }

    pub fn open_frame(&self) -> (Frame, RecordBytes) {
        Frame::open(self.window())
    }

    pub fn compress(
        &mut self,
        input: &mut dyn Original,
        output: &mut (dyn Write + Send),
        halt: &Halt,
    ) -> Result<(), Error> {
        // The buffer lets a small stream go out in one write.
        let mut output = BufWriter::with_capacity(32 << 10, output);
        let result = self.write_streams(input, &mut output, halt);
        // After a failure, dropping it would write once more.
        let _ = output.into_parts();
        result
    }

    fn write_streams(
        &mut self,
        input: &mut dyn Original,
        output: &mut (impl Write + Send),
        halt: &Halt,
    ) -> Result<(), Error> {
        let (window, expected) = (self.window(), std::mem::take(&mut self.expected));
        let (mut frame, header) = self.open_frame();
        output.write_all(&header).map_err(Error::Write)?;
        if input.is_live() {
            output.flush().map_err(Error::Write)?;
        }
        let (mut next, mut then) = (Place { index: 0, position: 0 }, Then::More);
        self.workers.run(
            halt,
            |worker| loop {
                if then == Then::End {
                    return Ok(None);
                }
                let (place, is_in_history) = (next, worker.is_some());
                let (mut buffer, start) = (self.spares.take(), place.start(window));
                let room = match worker {
                    Some(Packer { history, .. }) => {
                        let likely = expected.max(place.position).clamp(1, CHUNK_LEN as u64);
                        history.reserve(start + likely as usize, start, window);
                        &mut history.bytes()[start..]
                    }
                    None => buffer.get(CHUNK_LEN),
                };
                let len;
                (len, then) = input.next_chunk(&mut room[..CHUNK_LEN]).map_err(Error::Read)?;
                let index = if then == Then::More { place.index + 1 } else { 0 };
                next = Place { index, position: place.position + len as u64 };
                if len > 0 {
                    let fits_a_window = (next.position..=window.len() as u64).contains(&expected);
                    return Ok(Some(Job {
                        task: Uncoded {
                            place,
                            len,
                            buffer,
                            is_in_history,
                            is_last: then == Then::End,
                        },
                        window,
                        starts_window: start == 0,
                        wants_threads: len == CHUNK_LEN
                            && (!fits_a_window || then == Then::NewStream),
                    }));
                }
                self.spares.put(buffer);
            },
            |Packer { encoder, scratch, history }, mut task: Uncoded| {
                let (place, start, len) = (task.place, task.place.start(window), task.len);
                if !task.is_in_history {
                    history.reserve(start + len, start, window);
                    history.bytes()[start..][..len].copy_from_slice(task.buffer.get(len));
                }
                let bytes = &history.bytes()[..start + len];
                let matches =
                    self.shared.matches(place, bytes, scratch).map_err(BaseError::Read)?;
                let room = task.buffer.get(chunk_room(len, &matches));
                Ok((self.shared.encode(encoder, place, bytes, &matches, room), task))
            },
            |_, (chunk, Uncoded { place, mut buffer, is_last, .. })| {
                // A stream ends only when the next starts, so one that is cut off reads as truncated.
                if place.index == 0 && place.position > 0 {
                    output.write_all(&frame.restart()).map_err(Error::Write)?;
                }
                output
                    .write_all(frame.link(&chunk, buffer.get(chunk.size())))
                    .map_err(Error::Write)?;
                self.spares.put(buffer);
                // The last chunk goes out with the end mark.
                if is_last { Ok(()) } else { output.flush().map_err(Error::Write) }
            },
        )?;
        output.write_all(&frame.end_mark()).and_then(|()| output.flush()).map_err(Error::Write)
    }

    /// Writes the stream of `bytes` to the start of `buffer`.
    pub fn compress_slice<'a>(&mut self, bytes: &[u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
        let ((mut frame, header), mut out) = (self.open_frame(), Filling::new(buffer));
        out.put(&header);
        self.append(bytes, &mut frame, &mut out);
        out.put(&frame.end_mark());
        out.into_filled()
    }

    /// How many threads share a slice of `len` bytes.
    pub fn workers_for(&mut self, len: usize) -> usize {
        if len > self.window().len() { self.workers.count(self.window()) } else { 1 }
    }

    /// How many bytes a stream has of a window that is not full.
    pub fn held_for(&self, frame: &Frame) -> usize {
        self.window().slot(frame.next_index()) * CHUNK_LEN
    }

    /// Adds whole chunks to a stream, or its last bytes. `bytes` start with [those that it has of
    /// their window](Self::held_for). A window that takes several calls must have them to itself.
    ///
    /// It cannot fail: a chunk whose base cannot be read is coded without it.
    pub fn append(&mut self, bytes: &[u8], frame: &mut Frame, out: &mut Filling) {
        let (window, first) = (self.window(), frame.next_index());
        let starts = (self.held_for(frame)..bytes.len()).step_by(CHUNK_LEN);
        let mut chunks = (first..).zip(starts).map(|(index, start)| {
            let place = Place { index, position: index * CHUNK_LEN as u64 };
            (place, &bytes[start - place.start(window)..bytes.len().min(start + CHUNK_LEN)])
        });
        if self.workers_for(bytes.len()) == 1 {
            let Packer { encoder, scratch, .. } = &mut self.workers.first;
            for (place, bytes) in chunks {
                let matches = self.shared.matches(place, bytes, scratch).unwrap_or_default();
                let room = out.room(chunk_room(bytes.len() - place.start(window), &matches));
                let chunk = self.shared.encode(encoder, place, bytes, &matches, room);
                let size = frame.link(&chunk, room).len();
                out.advance(size);
            }
            return;
        }
        // A chunk's place is known only once those before it are coded, so threads have to copy.
        let done = self.workers.run(
            &Halt::default(),
            |_| {
                Ok(chunks.next().map(|task| Job {
                    task,
                    window,
                    starts_window: task.0.start(window) == 0,
                    wants_threads: true,
                }))
            },
            |Packer { encoder, scratch, .. }, (place, bytes)| {
                let matches = self.shared.matches(place, bytes, scratch).unwrap_or_default();
                let mut buffer = self.spares.take();
                let room = buffer.get(chunk_room(bytes.len() - place.start(window), &matches));
                Ok((self.shared.encode(encoder, place, bytes, &matches, room), buffer))
            },
            |_, (chunk, mut buffer)| {
                out.put(frame.link(&chunk, buffer.get(chunk.size())));
                self.spares.put(buffer);
                Ok(())
            },
        );
        done.expect("none of the three steps can fail");
    }
}

/// Where a chunk lies: its index in its stream, and its first byte's position in the input.
#[derive(Clone, Copy)]
struct Place {
    index: u64,
    position: u64,
}

impl Place {
    /// Where it starts in its window.
    fn start(self, window: Window) -> usize {
        window.slot(self.index) * CHUNK_LEN
    }
}

/// What all workers go by. Its calls take a `window` up to the end of the chunk at a `place`.
struct Shared {
    kernel: Kernel,
    preset: Preset,
    matcher: Option<Matcher>,
}

impl Shared {
    fn matches<'a>(
        &self,
        place: Place,
        window: &[u8],
        scratch: &'a mut Scratch,
    ) -> io::Result<Matches<'a>> {
        let Some(matcher) = &self.matcher else { return Ok(Matches::default()) };
        matcher.find(place.position, &window[place.start(self.preset.window)..], scratch)
    }

    fn encode(
        &self,
        encoder: &mut ChunkEncoder,
        place: Place,
        window: &[u8],
        matches: &Matches,
        room: &mut [u8],
    ) -> Unlinked {
        let chunk =
            encoder.encode(window, place.start(self.preset.window), matches, place.index, room);
        if let Some(matcher) = &self.matcher {
            chunk.bases(matches).iter().for_each(|&base| matcher.bases.mark_used(base));
        }
        chunk
    }
}

#[derive(Clone)]
struct Packer {
    encoder: ChunkEncoder,
    scratch: Scratch,
    history: History,
}

/// A chunk that has been read: into its worker's history, or else into its buffer. That then takes
/// its header and body.
struct Uncoded {
    place: Place,
    len: usize,
    buffer: Buffer,
    is_in_history: bool,
    is_last: bool,
}
