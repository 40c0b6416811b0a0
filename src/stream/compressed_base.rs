//! A base that is a `.huf` file stands for its original, and is read by seeking.

use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex};

use super::bookmarks::Bookmarks;
use super::error::Error;
use super::reader::{ChunkReader, Source};
use super::{Cursor, Decompressor, Halt, Threads, Unpacker, WHOLE};
use crate::base::{Base, BaseError, Bases, Damaged, Given, Link, Original};
use crate::kernel::Kernel;
use crate::window::{CHUNK_LEN, Window};
use crate::{lock, memory};

/// How many chunks the cache holds at first: two threads that each straddle two need this many.
const FEWEST_CACHED: usize = 3;
/// It grows to this while chunks are asked for again soon after they were dropped.
const MOST_CACHED: usize = 64;
/// A chunk that depends on its window is dear to reach, so up to so many after it are kept with it.
const READ_AHEAD: usize = 7;
/// A link up to this long is decoded to memory, and any other to a temporary file.
const LONGEST_IN_MEMORY: u64 = 512 << 10;

/// Opens bases. However many are compressed, they share one decoder and one cache.
pub struct BaseOpener {
    kernel: Kernel,
    long: Option<Window>,
    cache: Arc<Cache>,
    opened: usize,
}

struct Cache {
    /// It holds no memory, and each cursor starts with a clone.
    unpacker: Mutex<Unpacker>,
    /// In the base that was decoded last, with its number.
    cursor: Mutex<Option<(usize, Cursor<Reader>)>>,
    chunks: Mutex<Chunks>,
}

#[derive(Default)]
struct Chunks {
    /// The latest is last.
    kept: VecDeque<Arc<Decoded>>,
    /// The base and the start of those that went last.
    dropped: VecDeque<(usize, u64)>,
    /// How many more than the fewest may be kept.
    more: usize,
}

struct Decoded {
    base: usize,
    start: u64,
    bytes: Vec<u8>,
}

impl BaseOpener {
    pub fn new(kernel: Kernel, long: Option<Window>) -> Self {
        let (unpacker, (cursor, chunks)) =
            (Unpacker::new(kernel, Bases::default(), long), Default::default());
        Self {
            kernel,
            long,
            cache: Arc::new(Cache { unpacker: unpacker.into(), cursor, chunks }),
            opened: 0,
        }
    }

    /// `name` goes before what is said of a fault in its chunks.
    pub fn open(&mut self, base: Base, name: String) -> Given {
        let (mut reader, mut bookmarks) =
            (ChunkReader::new(Reader::new(&base)), Bookmarks::default());
        let mut refusal = None;
        let mut pass = || -> Result<(), Error> {
            let mut before = reader.bookmark();
            while let Some(chunk) = reader.next_chunk()? {
                refusal = refusal.take().or_else(|| lock(&self.cache.unpacker).admit(&chunk).err());
                bookmarks.add(before);
                reader.skip_body(&chunk.header)?;
                before = reader.bookmark();
            }
            Ok(())
        };
        let (passed, totals) = (pass(), reader.totals());
        if let Err(error) = passed {
            let is_huff = matches!(&error, Error::Refused(refusal) if !refusal.is_foreign());
            return Given { fault: is_huff.then(|| format!("{name}{error}")), ..base.into() };
        }
        let refusal = refusal.map(|error| format!("{name}{error}"));
        if totals.needs_base {
            let (kernel, long, len, raw) =
                (self.kernel, self.long, totals.original, Some(base.clone()));
            let decode =
                move |bases| decode_link(Unpacker::new(kernel, bases, long), &base, len, &name);
            return Given {
                original: Original::Linked(Link { len, decode: Box::new(decode) }),
                raw,
                fault: None,
                refusal,
            };
        }
        self.opened += 1;
        let (cache, number, raw) = (Arc::clone(&self.cache), self.opened, base.clone());
        let original = Base::with(totals.original, move |mut offset, mut room: &mut [u8]| {
            while !room.is_empty() {
                let chunk = cache.chunk(number, offset, |unpacker| {
                    Cursor::new(Reader::new(&base), unpacker).with_bookmarks(bookmarks.clone())
                });
                let chunk = chunk.map_err(|error| unreadable(error, &name))?;
                let len = (&chunk.bytes[(offset - chunk.start) as usize..]).read(room)?;
                (offset, room) = (offset + len as u64, &mut room[len..]);
            }
            Ok(())
        });
        Given { original: Original::Ready(original), raw: Some(raw), fault: None, refusal }
    }
}

fn unreadable(error: Error, name: &str) -> io::Error {
    match error {
        Error::Read(error) | Error::Base(BaseError::Read(error)) => error,
        Error::Write(error) => {
            let place = std::env::temp_dir();
            io::Error::other(format!(
                "{name}cannot decode it to a temporary file in {place:?}: {error}"
            ))
        }
        Error::Refused(refusal) => io::Error::other(Damaged(format!("{name}{refusal}"))),
        error => io::Error::other(format!("{name}{error}")),
    }
}

/// The whole original of a base that needs bases itself.
fn decode_link(unpacker: Unpacker, link: &Base, len: u64, name: &str) -> Result<Base, BaseError> {
    let decode = |output: &mut (dyn Write + Send)| {
        Decompressor::new(Threads(1), unpacker).decompress(
            &mut Reader::new(link),
            WHOLE,
            output,
            &Halt::default(),
        )
    };
    let original = if len <= LONGEST_IN_MEMORY {
        let mut bytes = Vec::new();
        decode(&mut bytes).map(|()| Base::new(io::Cursor::new(bytes)))
    } else {
        tempfile::tempfile()
            .map_err(Error::Write)
            .and_then(|mut file| decode(&mut file).map(|()| Base::new(file)))
    };
    match original {
        Err(Error::Base(error)) => Err(error),
        original => Ok(original.map_err(|error| unreadable(error, name))??),
    }
}

impl Cache {
    /// The chunk that has `position`. If that is not at hand, it may have to `open` the base.
    fn chunk(
        &self,
        base: usize,
        position: u64,
        open: impl FnOnce(Unpacker) -> Cursor<Reader>,
    ) -> Result<Arc<Decoded>, Error> {
        if let Some(chunk) = lock(&self.chunks).find(base, position) {
            return Ok(chunk);
        }
        let mut slot = lock(&self.cursor);
        // The thread that had the cursor may have been after the same chunk.
        if let Some(chunk) = lock(&self.chunks).find(base, position) {
            return Ok(chunk);
        }
        slot.take_if(|it| it.0 != base);
        let (_, cursor) = slot.get_or_insert_with(|| (base, open(lock(&self.unpacker).clone())));
        let (wanted, ahead) = self.decode(base, position, cursor)?;
        let mut next = wanted.start + wanted.bytes.len() as u64;
        for _ in 0..ahead {
            let is_new = lock(&self.chunks).find(base, next).is_none();
            let Some(Ok((chunk, _))) = is_new.then(|| self.decode(base, next, cursor)) else {
                break;
            };
            next += chunk.bytes.len() as u64;
        }
        Ok(wanted)
    }

    /// Decodes a chunk and keeps it. Also says how many are worth decoding after it.
    fn decode(
        &self,
        base: usize,
        position: u64,
        cursor: &mut Cursor<Reader>,
    ) -> Result<(Arc<Decoded>, usize), Error> {
        cursor.seek(position)?;
        cursor.load()?;
        let (chunk, bytes) =
            cursor.chunk().ok_or(Error::Read(io::ErrorKind::UnexpectedEof.into()))?;
        let rest = chunk.window.chunks() - 1 - chunk.slot();
        let ahead = if chunk.header.is_dependent { rest.min(READ_AHEAD) } else { 0 };
        let mut room = lock(&self.chunks).make_room(base, chunk.start, ahead);
        bytes.clone_into(&mut room);
        let decoded = Arc::new(Decoded { base, start: chunk.start, bytes: room });
        lock(&self.chunks).kept.push_back(Arc::clone(&decoded));
        Ok((decoded, ahead))
    }
}

impl Chunks {
    fn find(&mut self, base: usize, position: u64) -> Option<Arc<Decoded>> {
        let has = |it: &Arc<Decoded>| {
            it.base == base && position.wrapping_sub(it.start) < it.bytes.len() as u64
        };
        let chunk = self.kept.remove(self.kept.iter().rposition(has)?)?;
        self.kept.push_back(Arc::clone(&chunk));
        Some(chunk)
    }

    /// For a chunk and so many `ahead` of it. Gives the memory of one that it drops.
    fn make_room(&mut self, base: usize, start: u64, ahead: usize) -> Vec<u8> {
        let more = self.more + usize::from(self.dropped.contains(&(base, start)));
        let more = more.max(ahead).min(MOST_CACHED - FEWEST_CACHED);
        if more > self.more && memory::has_room(MOST_CACHED * CHUNK_LEN) {
            self.more = more;
        }
        let is_full = self.kept.len() >= FEWEST_CACHED + self.more;
        let Some(oldest) = self.kept.pop_front_if(|_| is_full) else { return Vec::new() };
        self.dropped.push_front((oldest.base, oldest.start));
        self.dropped.truncate(MOST_CACHED);
        Arc::into_inner(oldest).map(|it| it.bytes).unwrap_or_default()
    }
}

struct Reader {
    base: Base,
    offset: u64,
}

impl Reader {
    fn new(base: &Base) -> Self {
        Self { base: base.clone(), offset: 0 }
    }
}

impl Seek for Reader {
    fn seek(&mut self, goal: SeekFrom) -> io::Result<u64> {
        self.offset = match goal {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(step) => self.offset.saturating_add_signed(step),
            SeekFrom::End(step) => self.base.len().saturating_add_signed(step),
        };
        Ok(self.offset)
    }
}

impl Read for Reader {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let len = self.base.len().saturating_sub(self.offset).min(room.len() as u64) as usize;
        self.base.read_at(self.offset, &mut room[..len])?;
        self.offset += len as u64;
        Ok(len)
    }
}

impl Source for Reader {
    fn seek_past(&mut self, len: u64) -> io::Result<bool> {
        let is_there = self.offset + len <= self.base.len();
        self.offset += if is_there { len } else { 0 };
        Ok(is_there)
    }
}
