//! Compression as a [`Write`] adapter.

use std::fmt;
use std::io::{self, Write};

use crate::Options;
use crate::stream::{CHUNK_LEN, Compressor, Filling, Frame};

/// Compresses what is written to it, to the stream that the command would write.
///
/// Call [`finish`](Self::finish) at the end. An encoder that is only dropped leaves a stream that
/// reads as truncated, so that work which failed half-way cannot pass for complete.
///
/// The stream does not depend on how writes and flushes fall. So [`flush`](Write::flush) passes on
/// whole chunks of 1 MiB only, and the rest waits for more bytes or for the end.
///
/// ```
/// use std::io::Write;
///
/// let options = huff::Options::default();
/// let mut encoder = huff::Encoder::new(Vec::new(), &options);
/// write!(encoder, "happy {} hop", "hip")?;
/// let file = encoder.finish()?;
/// assert_eq!(file, huff::compress_to_vec(b"happy hip hop", &options));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Encoder<W> {
    outbox: Outbox<W>,
    compressor: Compressor,
    frame: Frame,
    /// Original bytes that wait until there is a chunk for each thread.
    waiting: Vec<u8>,
}

impl<W: Write> Encoder<W> {
    /// Starts a stream, and writes its header.
    pub fn new(writer: W, options: &Options) -> Self {
        let (frame, header) = Frame::open();
        let mut outbox = Outbox { writer, bytes: header.to_vec(), sent: 0, len: header.len() };
        // Without its header, a dropped stream would leave no trace. If the writer fails, the
        // header stays in the outbox, and the next call tries again and reports that.
        let _ = outbox.send();
        Self { outbox, compressor: options.compressor(), frame, waiting: Vec::new() }
    }

    /// Writes the rest of the stream, flushes the writer and gives it back.
    ///
    /// # Errors
    ///
    /// Those of the writer. The stream is then incomplete.
    pub fn finish(mut self) -> io::Result<W> {
        self.pass_on(self.waiting.len())?;
        let Outbox { mut writer, .. } = self.outbox;
        writer.write_all(&self.frame.end_mark())?;
        writer.flush().map(|()| writer)
    }

    /// Codes and writes the first `len` bytes that wait.
    fn pass_on(&mut self, len: usize) -> io::Result<()> {
        self.outbox.send()?;
        self.outbox.fill(&mut self.compressor, &mut self.frame, &self.waiting[..len]);
        self.waiting.drain(..len);
        self.outbox.send()
    }

    /// How many bytes are coded at a time, if `len` are at hand.
    fn batch_len(&mut self, len: usize) -> usize {
        CHUNK_LEN * self.compressor.workers_for(len)
    }
}

/// After an error from the writer, none of that call's bytes are taken and it can be made again.
impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.outbox.send()?;
        let batch = self.batch_len(self.waiting.len() + bytes.len());
        if self.waiting.len() >= batch {
            self.pass_on(batch)?;
        }
        let taken = &bytes[..bytes.len().min(batch - self.waiting.len())];
        if taken.len() == batch {
            self.outbox.fill(&mut self.compressor, &mut self.frame, taken);
        } else {
            self.waiting.extend_from_slice(taken);
        }
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass_on(self.waiting.len() / CHUNK_LEN * CHUNK_LEN)?;
        self.outbox.writer.flush()
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}

/// Coded bytes on their way to the writer. Those from `sent` to `len` have yet to go.
struct Outbox<W> {
    writer: W,
    bytes: Vec<u8>,
    sent: usize,
    len: usize,
}

impl<W: Write> Outbox<W> {
    /// Codes `original` in place of what has been sent.
    fn fill(&mut self, compressor: &mut Compressor, frame: &mut Frame, original: &[u8]) {
        let mut out = Filling::new(&mut self.bytes);
        compressor.append(original, frame, &mut out);
        (self.sent, self.len) = (0, out.into_filled().len());
    }

    /// Unlike `write_all`, it knows after an error how far it got.
    fn send(&mut self) -> io::Result<()> {
        while self.sent < self.len {
            match self.writer.write(&self.bytes[self.sent..self.len]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(len) => self.sent += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
