//! Walks the records of one or more joined streams, and checks that they belong together.

use std::io::{self, BufRead, BufReader, Read};

use super::error::{Damage, Error, Refusal};
use super::escape::MARKER;
use super::record::{ChunkHeader, Record, Tally, VERSION_WITH_WINDOW, read_fully};
use crate::buffer::Buffer;
use crate::kernel::SLACK;
use crate::window::{CHUNK_LEN, Window};

/// Compressed input.
pub trait Source: Read {
    /// Seeks `len` bytes on, if that can be done and they are known to be there.
    fn seek_past(&mut self, _len: u64) -> io::Result<bool> {
        Ok(false)
    }
}

impl Source for &[u8] {
    fn seek_past(&mut self, len: u64) -> io::Result<bool> {
        Ok(self.split_off(..len as usize).is_some())
    }
}

impl<S: Source + ?Sized> Source for &mut S {
    fn seek_past(&mut self, len: u64) -> io::Result<bool> {
        (**self).seek_past(len)
    }
}

/// Input that can only be read.
pub struct Unseekable<R>(pub R);

impl<R: Read> Read for Unseekable<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.0.read(room)
    }
}

impl<R: Read> Source for Unseekable<R> {}

/// A chunk that is in its right place.
#[derive(Clone, Copy, Debug)]
pub struct Chunk {
    pub header: ChunkHeader,
    /// Where its header is in the input.
    pub offset: u64,
    /// Where its bytes start in the joined originals.
    pub start: u64,
    /// That of its stream.
    pub window: Window,
}

impl Chunk {
    /// How many chunks of its window come before it.
    pub fn slot(&self) -> usize {
        self.window.slot(self.header.index)
    }

    /// Where its window starts in the joined originals.
    pub fn window_start(&self) -> u64 {
        self.start - (self.slot() * CHUNK_LEN) as u64
    }

    /// Where its bytes end in the joined originals.
    pub fn end(&self) -> u64 {
        self.start + self.header.len as u64
    }
}

/// How much a reader has passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    pub compressed: u64,
    pub original: u64,
    pub streams: u64,
    pub chunks: u64,
    pub needs_base: bool,
    /// The longest that any chunk has copied from.
    pub window: Option<Window>,
}

/// All that a reader knows between two records, so that it can go on from there later.
#[derive(Clone, Copy, Default)]
pub struct Bookmark {
    open: Option<(Tally, Window)>,
    pub totals: Totals,
}

/// Gives the chunks of buffered input in turn.
pub struct ChunkReader<B> {
    pub(super) input: B,
    /// The stream that has started and not ended.
    open: Option<(Tally, Window)>,
    totals: Totals,
}

impl<R: Read> ChunkReader<BufReader<R>> {
    pub fn new(input: R) -> Self {
        // Bodies bypass the buffer, and a small one keeps skipping them cheap.
        Self::buffered(BufReader::with_capacity(256, input))
    }

    /// Goes back or on to `bookmark`, and gives the input, which the caller must take there too.
    pub fn resume(&mut self, bookmark: Bookmark) -> &mut R {
        Bookmark { open: self.open, totals: self.totals } = bookmark;
        self.input.consume(self.input.buffer().len());
        self.input.get_mut()
    }
}

impl<S: Source> ChunkReader<BufReader<S>> {
    pub fn skip_body(&mut self, header: &ChunkHeader) -> Result<(), Error> {
        let buffered = self.input.buffer().len().min(header.body_size());
        self.input.consume(buffered);
        self.totals.compressed += buffered as u64;
        let rest = (header.body_size() - buffered) as u64;
        let source = self.input.get_mut();
        if rest == 0 || source.seek_past(rest).map_err(Error::Read)? {
            return self.passed(rest, rest);
        }
        let mut body = BufReader::with_capacity(64 << 10, source.take(rest));
        let read = io::copy(&mut body, &mut io::sink()).map_err(Error::Read)?;
        self.passed(read, rest)
    }
}

impl<'a> ChunkReader<&'a [u8]> {
    /// Passes the last chunk's body, and gives the input from there on: what follows is its slack.
    pub fn borrow_body(&mut self, header: &ChunkHeader) -> Result<&'a [u8], Error> {
        let (rest, size) = (self.input, header.body_size());
        let there = size.min(rest.len());
        self.input = &rest[there..];
        self.passed(there as u64, size as u64).map(|()| rest)
    }
}

impl<B: BufRead> ChunkReader<B> {
    pub fn buffered(input: B) -> Self {
        Self { input, open: None, totals: Totals::default() }
    }

    pub fn totals(&self) -> Totals {
        self.totals
    }

    pub fn bookmark(&self) -> Bookmark {
        Bookmark { open: self.open, totals: self.totals }
    }

    /// The next chunk, whose body must then be read or skipped. `None` at a proper end.
    pub fn next_chunk(&mut self) -> Result<Option<Chunk>, Error> {
        loop {
            let Some((tally, window)) = self.open else {
                if !self.start_stream()? {
                    return Ok(None);
                }
                continue;
            };
            let offset = self.totals.compressed;
            let (record, size) = Record::read(&mut self.input, offset)?;
            check_order(tally, record).map_err(|damage| damage.at(offset))?;
            self.totals.compressed += size as u64;
            self.open = None;
            if let Record::Chunk(header) = record {
                let start = self.totals.original;
                self.open = Some((Tally::after(&header), window));
                self.totals.original += header.len as u64;
                self.totals.chunks += 1;
                self.totals.window = self.totals.window.max(header.is_dependent.then_some(window));
                self.totals.needs_base |= header.form.needs_base();
                return Ok(Some(Chunk { header, offset, start, window }));
            }
        }
    }

    /// Reads the last chunk's body into `buffer`, and gives it with its slack.
    pub fn read_body<'a>(
        &mut self,
        header: &ChunkHeader,
        buffer: &'a mut Buffer,
    ) -> Result<&'a mut [u8], Error> {
        let (size, body) = (header.body_size(), buffer.get(header.body_size() + SLACK));
        let read = read_fully(&mut self.input, &mut body[..size]).map_err(Error::Read)?;
        self.passed(read as u64, size as u64).map(|()| body)
    }

    fn passed(&mut self, read: u64, wanted: u64) -> Result<(), Error> {
        self.totals.compressed += read;
        if read < wanted {
            Err(Refusal::Truncated { offset: self.totals.compressed }.into())
        } else {
            Ok(())
        }
    }

    /// Reads a stream's header, or else to the end of what may follow the last stream.
    fn start_stream(&mut self) -> Result<bool, Error> {
        let (offset, first) = (self.totals.compressed, self.totals.streams == 0);
        if !first {
            match self.peek()? {
                None => return Ok(false),
                Some(0) => return self.skip_padding().map(|()| false),
                Some(_) => {}
            }
        }
        let mut lead = [0; 5];
        let read = read_fully(&mut self.input, &mut lead).map_err(Error::Read)?;
        let lead = &lead[..read];
        let magic = &Record::START.to_bytes()[..=MARKER.len()];
        let wrong = lead.iter().zip(magic).filter(|(found, expected)| found != expected).count();
        let is_longer = wrong == 0 && lead.get(magic.len()) == Some(&VERSION_WITH_WINDOW);
        let rest = (&mut self.input).take(if is_longer { u64::MAX } else { 0 });
        let refusal = match Record::read(lead.chain(rest), offset) {
            Err(Error::Read(error)) => return Err(Error::Read(error)),
            Ok((Record::Start(window), size)) => {
                self.totals.compressed += size as u64;
                self.totals.streams += 1;
                self.open = Some((Tally::default(), window));
                return Ok(true);
            }
            _ if lead.is_empty() => Refusal::Empty,
            Err(Error::Refused(refusal)) if wrong == 0 => refusal,
            _ if first && wrong == 1 && lead.len() > MARKER.len() => Refusal::MagicDamaged,
            _ if first => foreign(lead).unwrap_or(Refusal::NoMagic),
            _ => Refusal::Trailing { offset },
        };
        Err(refusal.into())
    }

    /// tar pads an archive with zeros.
    fn skip_padding(&mut self) -> Result<(), Error> {
        let mut bytes = [0; 4096];
        loop {
            let len = read_fully(&mut self.input, &mut bytes).map_err(Error::Read)?;
            let zeros = bytes[..len].iter().take_while(|&&byte| byte == 0).count();
            self.totals.compressed += zeros as u64;
            if zeros < len {
                return Err(Refusal::Trailing { offset: self.totals.compressed }.into());
            }
            if len < bytes.len() {
                return Ok(());
            }
        }
    }

    fn peek(&mut self) -> Result<Option<u8>, Error> {
        loop {
            match self.input.fill_buf() {
                Ok(bytes) => return Ok(bytes.first().copied()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Read(error)),
            }
        }
    }
}

/// Checks that `record` may come next in a stream that holds `tally`.
pub fn check_order(tally: Tally, record: Record) -> Result<(), Damage> {
    let expected = tally.len / CHUNK_LEN as u64;
    Err(match record {
        Record::Start(_) => Damage::NoEndMark,
        Record::Chunk(_) if tally.is_closed() => Damage::AfterLast,
        Record::Chunk(chunk) if chunk.index != expected => {
            Damage::OutOfOrder { found: chunk.index, expected }
        }
        Record::Chunk(chunk) if chunk.link != tally.chain => Damage::Link,
        Record::End(end) if end.len != tally.len => {
            Damage::Total { stated: end.len, found: tally.len }
        }
        Record::End(end) if end.chain != tally.chain => Damage::EndChain,
        Record::Chunk(_) | Record::End(_) => return Ok(()),
    })
}

/// Names the format of another compressor's file, from its first bytes.
pub fn foreign(lead: &[u8]) -> Option<Refusal> {
    const FORMATS: [(&[u8], &str, &str); 7] = [
        (b"\x1f\x8b", "gzip", "gzip -d"),
        (b"\x28\xb5\x2f\xfd", "zstd", "zstd -d"),
        (b"\xfd7zXZ", "xz", "xz -d"),
        (b"PK\x03\x04", "zip", "unzip"),
        (b"PK\x05\x06", "zip", "unzip"),
        (b"BZh", "bzip2", "bzip2 -d"),
        (b"\x04\x22\x4d\x18", "lz4", "lz4 -d"),
    ];
    let format = FORMATS.iter().find(|(magic, ..)| lead.starts_with(magic));
    format.map(|&(_, name, tool)| Refusal::Foreign { name, tool })
}
