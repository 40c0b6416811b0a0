//! Decompression as a [`Read`] adapter.

use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};

use crate::stream::{self, Cursor, Decompressor, SeekError};
use crate::{Error, Options};

/// Reads the original of one or more joined streams. Each byte has passed its checksum.
///
/// It decodes a chunk of 1 MiB at a time on the calling thread, and needs no buffer on either side.
/// [`copy_to`](Self::copy_to) uses threads.
///
/// ```
/// use std::io::BufRead;
///
/// let options = huff::Options::default();
/// let file = huff::compress_to_vec(b"happy\nhip\nhop\n", &options);
/// let lines = huff::Decoder::new(&file[..], &options).lines();
/// assert_eq!(lines.collect::<Result<Vec<_>, _>>()?, ["happy", "hip", "hop"]);
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// If the reader seeks, so does the decoder, by positions in the original. A seek passes over the
/// headers before its goal and remembers them. Only the chunks that are read are decoded.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let options = huff::Options::default();
/// let file = huff::compress_to_vec(b"happy hip hop", &options);
/// let (mut decoder, mut word) = (huff::Decoder::new(Cursor::new(file), &options), [0; 3]);
/// decoder.seek(SeekFrom::End(-7))?;
/// decoder.read_exact(&mut word)?;
/// assert_eq!(&word, b"hip");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`decompress`](crate::decompress). After one, every read fails until a seek succeeds.
/// Sound chunks can then be read, but the end gives the error again in place of 0 bytes. A seek
/// that the reader refuses, as a pipe does, is no such error: reading goes on where it was.
pub struct Decoder<R> {
    cursor: Cursor<R>,
    threads: Decompressor,
    /// The last one, if there has been any.
    failure: Option<Failure>,
    /// Whether the cursor has lost its place through that failure.
    is_stuck: bool,
}

impl<R> Decoder<R> {
    /// The reader.
    pub fn get_ref(&self) -> &R {
        self.cursor.get_ref()
    }

    /// The reader. Reading from it or seeking in it makes the decoder lose its place.
    pub fn get_mut(&mut self) -> &mut R {
        self.cursor.get_mut()
    }

    /// Gives the reader back. It may stand past the last chunk that was decoded.
    pub fn into_inner(self) -> R {
        self.cursor.into_inner()
    }
}

impl<R: Read> Decoder<R> {
    /// Reads nothing yet. The file starts where `reader` stands, and runs to its end.
    pub fn new(reader: R, options: &Options) -> Self {
        let unpacker = options.unpacker();
        let threads = options.decompressor_with(unpacker.clone());
        Self { cursor: Cursor::new(reader, unpacker), threads, failure: None, is_stuck: false }
    }

    /// Writes the next `len` bytes, or all that are left, and gives how many that is. Where they take in two
    /// windows or more, threads share those.
    ///
    /// ```
    /// let options = huff::Options::default();
    /// let file = huff::compress_to_vec(b"happy hip hop", &options);
    /// let (mut decoder, mut word) = (huff::Decoder::new(&file[..], &options), Vec::new());
    /// assert_eq!(decoder.copy_to(&mut word, 5)?, 5);
    /// assert_eq!(word, b"happy");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of reading, and those of `output`, which count as those do.
    pub fn copy_to(&mut self, mut output: impl Write + Send, len: u64) -> io::Result<u64> {
        let start = self.cursor.position();
        let end = start.saturating_add(len);
        while self.cursor.position() < end {
            if !self.is_stuck {
                let copied = self.cursor.copy_windows(&mut self.threads, end, &mut output);
                copied.map_err(|error| self.fail(error))?;
            }
            let left = usize::try_from(end - self.cursor.position()).unwrap_or(usize::MAX);
            let bytes = if left > 0 { self.fill_buf()? } else { &[] };
            let len = bytes.len().min(left);
            if len == 0 {
                break;
            }
            output
                .write_all(&bytes[..len])
                .map_err(|error| self.fail(stream::Error::Write(error)))?;
            self.consume(len);
        }
        Ok(self.cursor.position() - start)
    }

    fn fail_to_seek(&mut self, error: SeekError) -> io::Error {
        match error {
            SeekError::Unmoved(error) => error,
            SeekError::Lost(error) => self.fail(error),
        }
    }

    fn fail(&mut self, error: stream::Error) -> io::Error {
        let error = io::Error::from(error);
        (self.failure, self.is_stuck) = (Some(Failure::of(&error)), true);
        error
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if !self.is_stuck {
            self.cursor.load().map_err(|error| self.fail(error))?;
        }
        let bytes = self.cursor.loaded();
        match &self.failure {
            Some(failure) if self.is_stuck || bytes.is_empty() => Err(failure.again()),
            _ => Ok(bytes),
        }
    }

    fn consume(&mut self, len: usize) {
        self.cursor.consume(len);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(room)?;
        self.consume(len);
        Ok(len)
    }
}

/// As in a file, a position past the end is allowed, and has nothing to read.
impl<R: Read + Seek> Seek for Decoder<R> {
    fn seek(&mut self, goal: SeekFrom) -> io::Result<u64> {
        let position = match goal {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.cursor.position().checked_add_signed(step),
            SeekFrom::End(step) => self
                .cursor
                .measure()
                .map_err(|error| self.fail_to_seek(error))?
                .checked_add_signed(step),
        };
        let position = position.ok_or_else(|| {
            io::Error::new(io::ErrorKind::InvalidInput, "cannot seek before byte 0 or past 2^64")
        })?;
        self.cursor.seek(position).map_err(|error| self.fail_to_seek(error))?;
        self.is_stuck = false;
        Ok(position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.cursor.position())
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}

/// What is kept of an [`io::Error`], which cannot be cloned.
enum Failure {
    Refused(Error),
    Unreadable(String),
}

impl Failure {
    fn of(error: &io::Error) -> Self {
        match error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
            Some(refusal) => Self::Refused(refusal.clone()),
            None => Self::Unreadable(error.to_string()),
        }
    }

    fn again(&self) -> io::Error {
        match self {
            Self::Refused(error) => error.clone().into(),
            // With the first one's kind, such as `WouldBlock`, a caller might try again for ever.
            Self::Unreadable(cause) => io::Error::other(format!("an earlier read failed: {cause}")),
        }
    }
}
