//! A position in the original of joined streams, with the chunk around it decoded.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use super::bookmarks::Bookmarks;
use super::error::Error;
use super::reader::{Chunk, ChunkReader, Source};
use super::{Decompressor, Unpacker, WHOLE};
use crate::buffer::Buffer;
use crate::window::CHUNK_LEN;

pub struct Cursor<R> {
    reader: ChunkReader<BufReader<Tracked<R>>>,
    unpacker: Unpacker,
    body: Buffer,
    bookmarks: Bookmarks,
    position: u64,
    /// The chunk in the unpacker. The position lies in it or at its end, and the reader after it.
    current: Option<Chunk>,
    /// What the reader gave for the next chunk, if it has been asked already.
    ahead: Option<Result<Option<Chunk>, Error>>,
    /// The length of the original, once the end has been reached.
    len: Option<u64>,
    /// Someone who seeks may never read on to the record that shows a chunk to be from another
    /// file. So from the first seek on, that record is read before the chunk is given out.
    looks_ahead: bool,
    /// Only a seek can leave a chunk without the earlier ones of its window. It also sets this, so
    /// that reading need not ask for input that seeks.
    go_back: Option<Find<R>>,
}

type Find<R> = fn(&mut Cursor<R>, u64) -> Result<(), SeekError>;

/// Why a seek has failed.
pub enum SeekError {
    /// The input refused, and all is as it was.
    Unmoved(io::Error),
    Lost(Error),
}

impl From<SeekError> for Error {
    fn from(error: SeekError) -> Self {
        match error {
            SeekError::Unmoved(error) => Self::Read(error),
            SeekError::Lost(error) => error,
        }
    }
}

impl<R> Cursor<R> {
    pub fn get_ref(&self) -> &R {
        &self.reader.input.get_ref().input
    }

    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader.input.get_mut().input
    }

    pub fn into_inner(self) -> R {
        self.reader.input.into_inner().input
    }
}

impl<R: Read> Cursor<R> {
    pub fn new(input: R, unpacker: Unpacker) -> Self {
        Self {
            reader: ChunkReader::new(Tracked { input, offset: 0, extent: None }),
            unpacker,
            bookmarks: Bookmarks::default(),
            position: 0,
            current: None,
            ahead: None,
            len: None,
            looks_ahead: false,
            body: Buffer::default(),
            go_back: None,
        }
    }

    /// Spares it the headers that another reader of the file has passed.
    pub(super) fn with_bookmarks(self, bookmarks: Bookmarks) -> Self {
        Self { bookmarks, ..self }
    }

    /// The chunk that was loaded, and all its bytes.
    pub(super) fn chunk(&mut self) -> Option<(Chunk, &[u8])> {
        self.current.map(|chunk| (chunk, self.unpacker.part(&chunk, &WHOLE)))
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// Decodes the chunk at the position. After an error, only a seek may follow.
    pub fn load(&mut self) -> Result<(), Error> {
        let has_more = self.current.is_some_and(|chunk| self.position < chunk.end());
        if has_more || self.len.is_some_and(|len| self.position >= len) {
            return Ok(());
        }
        self.current = None;
        let Some(chunk) = self.ahead.take().unwrap_or_else(|| self.next_chunk())? else {
            return Ok(());
        };
        self.unpacker.admit(&chunk)?;
        let fault = self.catch_up(&chunk)?;
        let body = self.reader.read_body(&chunk.header, &mut self.body)?;
        if !self.unpacker.holds(&chunk) {
            self.unpacker.decode(&chunk, body).map_err(|own| fault.unwrap_or(own))?;
        }
        if self.looks_ahead {
            match self.next_chunk() {
                Err(error) if error.casts_doubt_back() => return Err(error),
                next => self.ahead = Some(next),
            }
        }
        self.current = Some(chunk);
        Ok(())
    }

    /// Writes the whole windows that come next and end by `end`, if there are two or more for threads
    /// to share. After an error, only a seek may follow.
    pub fn copy_windows(
        &mut self,
        threads: &mut Decompressor,
        end: u64,
        output: &mut (impl Write + Send),
    ) -> Result<(), Error> {
        if !self.loaded().is_empty() || self.len.is_some_and(|len| self.position >= len) {
            return Ok(());
        }
        let first = self.ahead.take().unwrap_or_else(|| self.next_chunk());
        let fits =
            |chunk: &Chunk, windows: u64| chunk.start + windows * chunk.window.len() as u64 <= end;
        let is_due = matches!(&first, Ok(Some(it)) if it.start == self.position && it.slot() == 0 && fits(it, 2));
        self.ahead = Some(first);
        if !is_due {
            return Ok(());
        }
        let mut position = self.position;
        self.current = None;
        let next = |body: &mut Buffer| {
            let is_next = |it: &mut Result<Option<Chunk>, _>| matches!(it, Ok(Some(it)) if it.slot() > 0 || fits(it, 1));
            let Some(Ok(Some(chunk))) = self.ahead.take_if(is_next) else { return Ok(None) };
            self.unpacker.admit(&chunk)?;
            self.reader.read_body(&chunk.header, body)?;
            match self.next_chunk() {
                Err(error) if self.looks_ahead && error.casts_doubt_back() => return Err(error),
                next => self.ahead = Some(next),
            }
            Ok(Some(chunk))
        };
        let write = |bytes: &[u8]| {
            output.write_all(bytes).map(|()| position += bytes.len() as u64).map_err(Error::Write)
        };
        let result = threads.run(next, write);
        self.position = position;
        result
    }

    /// Decodes the earlier chunks that `goal` may copy from, and comes back to its body. Gives the
    /// first fault in them, which matters only if `goal` fails too.
    fn catch_up(&mut self, goal: &Chunk) -> Result<Option<Error>, Error> {
        let missing = if goal.header.is_dependent { self.unpacker.missing(goal) } else { 0 };
        let Some(go_back) = self.go_back.filter(|_| missing > 0) else { return Ok(None) };
        go_back(self, goal.start - (missing * CHUNK_LEN) as u64)?;
        let (mut next, mut fault) = (self.ahead.take().transpose()?.flatten(), None);
        while let Some(chunk) = next.filter(|chunk| chunk.start < goal.start) {
            let body = self.reader.read_body(&chunk.header, &mut self.body)?;
            fault = fault.or(self.unpacker.decode(&chunk, body).err());
            next = self.next_chunk()?;
        }
        Ok(fault)
    }

    /// The decoded bytes from the position on. After [`load`](Self::load), none means the end.
    pub fn loaded(&mut self) -> &[u8] {
        match &self.current {
            Some(chunk) => self.unpacker.part(chunk, &(self.position..u64::MAX)),
            None => &[],
        }
    }

    pub fn consume(&mut self, len: usize) {
        self.position += len.min(self.loaded().len()) as u64;
    }

    fn next_chunk(&mut self) -> Result<Option<Chunk>, Error> {
        let before = self.reader.bookmark();
        let next = self.reader.next_chunk()?;
        match next {
            Some(_) => self.bookmarks.add(before),
            None => self.len = Some(before.totals.original),
        }
        Ok(next)
    }
}

impl<R: Read + Seek> Cursor<R> {
    /// The length of the original. It leaves the position as it is.
    pub fn measure(&mut self) -> Result<u64, SeekError> {
        if let Some(len) = self.len {
            return Ok(len);
        }
        self.find(u64::MAX)?;
        let len = self.reader.totals().original;
        // The search for the end has left the place, so any failure now loses it.
        self.seek(self.position).map(|()| len).map_err(|error| SeekError::Lost(error.into()))
    }

    pub fn seek(&mut self, position: u64) -> Result<(), SeekError> {
        if self.len.is_some_and(|len| position >= len) {
            self.current = None;
        } else if !self.current.is_some_and(|chunk| (chunk.start..chunk.end()).contains(&position))
        {
            self.find(position)?;
        }
        (self.position, self.looks_ahead) = (position, true);
        self.go_back = Some(Self::find);
        Ok(())
    }

    /// Takes the reader to the body of the chunk that has `position`, or else to the end.
    fn find(&mut self, position: u64) -> Result<(), SeekError> {
        let bookmark = self.bookmarks.before(position);
        self.reader.input.get_mut().first_go_to(bookmark.totals.compressed)?;
        (self.current, self.ahead) = (None, None);
        self.reader.resume(bookmark);
        self.pass_to(position).map_err(SeekError::Lost)
    }

    fn pass_to(&mut self, position: u64) -> Result<(), Error> {
        loop {
            match self.next_chunk()? {
                Some(chunk) if chunk.end() <= position => self.reader.skip_body(&chunk.header)?,
                next => {
                    self.ahead = Some(Ok(next));
                    return Ok(());
                }
            }
        }
    }
}

/// Input that knows how far it has come, since the file need not start at its position 0.
struct Tracked<R> {
    input: R,
    offset: u64,
    /// Where the file starts and ends in the input, once a seek has had to ask.
    extent: Option<(u64, u64)>,
}

impl<R: Seek> Tracked<R> {
    /// Starts a move, which the input may refuse. A seek that fails is taken not to move.
    fn first_go_to(&mut self, offset: u64) -> Result<(), SeekError> {
        if self.extent.is_some() {
            return self.go_to(offset).map_err(SeekError::Unmoved);
        }
        let here = self.input.stream_position().map_err(SeekError::Unmoved)?;
        let end = self.input.seek(SeekFrom::End(0)).map_err(SeekError::Unmoved)?;
        self.extent = Some((here.saturating_sub(self.offset), end));
        self.go_to(offset).map_err(|error| match self.input.seek(SeekFrom::Start(here)) {
            Ok(_) => SeekError::Unmoved(error),
            Err(_) => SeekError::Lost(Error::Read(error)),
        })
    }

    fn go_to(&mut self, offset: u64) -> io::Result<()> {
        let start = self.extent.map_or(0, |(start, _)| start);
        self.input.seek(SeekFrom::Start(start + offset))?;
        self.offset = offset;
        Ok(())
    }
}

impl<R: Read> Read for Tracked<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.input.read(room).inspect(|&len| self.offset += len as u64)
    }
}

impl<R: Read + Seek> Source for Tracked<R> {
    fn seek_past(&mut self, len: u64) -> io::Result<bool> {
        let goal = self.offset + len;
        // Past the end, the file is truncated or has grown. Reading will tell which.
        let is_there = self.extent.is_some_and(|(start, end)| start + goal <= end);
        if is_there { self.go_to(goal).map(|()| true) } else { Ok(false) }
    }
}
