//! A base that is a `.huf` file stands for its original, and is read by seeking.

use std::io::{self, BufReader, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::bookmarks::Bookmarks;
use super::decompress::{Unpacker, WHOLE};
use super::error::Error;
use super::reader::{ChunkReader, Source};
use crate::base::{Base, Bases, Given};
use crate::kernel::Kernel;

/// Two threads that each straddle two chunks need this many.
const CACHED_CHUNKS: usize = 3;

/// What a base turns out to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nature {
    /// Any file but a `.huf` file whose headers are sound.
    Plain,
    Compressed,
    /// A `.huf` file that needs a base itself. It stands only for its own bytes.
    Dependent,
}

/// Opens bases. However many are compressed, they share one decoder and one cache.
pub struct BaseOpener {
    cache: Arc<Cache>,
    opened: usize,
}

struct Cache {
    unpacker: Mutex<Unpacker>,
    /// The latest is last.
    chunks: Mutex<Vec<Arc<Decoded>>>,
}

struct Decoded {
    base: usize,
    start: u64,
    bytes: Vec<u8>,
}

impl BaseOpener {
    pub fn new(kernel: Kernel) -> Self {
        let unpacker = Mutex::new(Unpacker::new(kernel, Bases::default()));
        Self { cache: Arc::new(Cache { unpacker, chunks: Mutex::default() }), opened: 0 }
    }

    pub fn open(&mut self, base: Base) -> (Given, Nature) {
        let (mut reader, mut bookmarks) =
            (ChunkReader::new(Reader { base: &base, offset: 0 }), Bookmarks::default());
        let mut pass = || -> Result<(), Error> {
            let mut before = reader.bookmark();
            while let Some(chunk) = reader.next_chunk()? {
                bookmarks.add(before);
                reader.skip_body(&chunk.header)?;
                before = reader.bookmark();
            }
            Ok(())
        };
        let (is_sound, totals) = (pass().is_ok(), reader.totals());
        if !is_sound || totals.needs_base {
            return (
                Given { original: base, raw: None },
                if is_sound { Nature::Dependent } else { Nature::Plain },
            );
        }
        self.opened += 1;
        let (cache, number, raw) = (Arc::clone(&self.cache), self.opened, base.clone());
        let original = Base::with(totals.original, move |mut offset, mut room: &mut [u8]| {
            while !room.is_empty() {
                let chunk = cache.chunk(number, offset, |unpacker, bytes| {
                    decode(&base, &bookmarks, offset, unpacker, bytes)
                })?;
                let len = (&chunk.bytes[(offset - chunk.start) as usize..]).read(room)?;
                (offset, room) = (offset + len as u64, &mut room[len..]);
            }
            Ok(())
        });
        (Given { original, raw: Some(raw) }, Nature::Compressed)
    }
}

impl Cache {
    /// The chunk that has `position`. If that is not at hand, `decode` gives its bytes and its start.
    fn chunk(
        &self,
        base: usize,
        position: u64,
        decode: impl FnOnce(&mut Unpacker, &mut Vec<u8>) -> Result<u64, Error>,
    ) -> io::Result<Arc<Decoded>> {
        let find = || {
            let mut chunks = lock(&self.chunks);
            let has = |it: &Arc<Decoded>| {
                it.base == base && position.wrapping_sub(it.start) < it.bytes.len() as u64
            };
            let at = chunks.iter().position(has)?;
            chunks[at..].rotate_left(1);
            chunks.last().cloned()
        };
        if let Some(chunk) = find() {
            return Ok(chunk);
        }
        let mut unpacker = lock(&self.unpacker);
        // The thread that had the decoder may have been after the same chunk.
        if let Some(chunk) = find() {
            return Ok(chunk);
        }
        let oldest = Some(lock(&self.chunks))
            .filter(|it| it.len() == CACHED_CHUNKS)
            .map(|mut it| it.remove(0));
        let mut bytes = oldest.and_then(Arc::into_inner).map(|it| it.bytes).unwrap_or_default();
        let start = decode(&mut unpacker, &mut bytes).map_err(|error| match error {
            Error::Read(error) => error,
            error => io::Error::other(error.to_string()),
        })?;
        let chunk = Arc::new(Decoded { base, start, bytes });
        lock(&self.chunks).push(Arc::clone(&chunk));
        Ok(chunk)
    }
}

fn decode(
    base: &Base,
    bookmarks: &Bookmarks,
    position: u64,
    unpacker: &mut Unpacker,
    bytes: &mut Vec<u8>,
) -> Result<u64, Error> {
    let (mut reader, bookmark): (ChunkReader<BufReader<_>>, _) =
        (ChunkReader::new(Reader { base, offset: 0 }), bookmarks.before(position));
    reader.resume(bookmark).offset = bookmark.totals.compressed;
    loop {
        let chunk = reader.next_chunk()?.ok_or(Error::Read(io::ErrorKind::UnexpectedEof.into()))?;
        if chunk.end() > position {
            unpacker.read(&chunk, &mut reader)?;
            unpacker.decode(&chunk)?;
            unpacker.part(&chunk, &WHOLE).clone_into(bytes);
            return Ok(chunk.start);
        }
        reader.skip_body(&chunk.header)?;
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Reader<'a> {
    base: &'a Base,
    offset: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let len = self.base.len().saturating_sub(self.offset).min(room.len() as u64) as usize;
        self.base.read_at(self.offset, &mut room[..len])?;
        self.offset += len as u64;
        Ok(len)
    }
}

impl Source for Reader<'_> {
    fn seek_past(&mut self, len: u64) -> io::Result<bool> {
        let is_there = self.offset + len <= self.base.len();
        self.offset += if is_there { len } else { 0 };
        Ok(is_there)
    }
}
