//! Compression as a [`Write`] adapter.

use std::fmt;
use std::io::{self, Write};

use crate::Options;
use crate::stream::{Compressor, Filling, Frame};
use crate::window::CHUNK_LEN;

/// Compresses what is written to it, to the stream that the command would write.
///
/// Call [`finish`](Self::finish) at the end. An encoder that is only dropped leaves a stream that
/// reads as truncated, so that work which failed half-way cannot pass for complete.
///
/// The stream does not depend on how writes and flushes fall. So [`flush`](Write::flush) passes on
/// whole chunks of 1 MiB only, and the rest waits for more bytes or for the end.
/// [`flush_all`](Self::flush_all) does not wait.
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
    /// Original bytes from a window's start on. Those that the frame has are kept to be copied from,
    /// and the others wait until there is work for each thread.
    held: Vec<u8>,
}

impl<W> Encoder<W> {
    /// The writer.
    pub fn get_ref(&self) -> &W {
        &self.outbox.writer
    }

    /// The writer. Bytes that are written to it directly damage the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.outbox.writer
    }

    /// Gives the writer back and sends nothing more, so the stream reads as truncated.
    /// [`finish`](Self::finish) completes it first.
    pub fn into_inner(self) -> W {
        self.outbox.writer
    }
}

impl<W: Write> Encoder<W> {
    /// Starts a stream, and writes its header.
    pub fn new(writer: W, options: &Options) -> Self {
        let compressor = options.compressor();
        let (frame, header) = compressor.open_frame();
        let mut outbox = Outbox { writer, bytes: header.to_vec(), sent: 0, len: header.len() };
        // Without its header, a dropped stream would leave no trace. If the writer fails, the
        // header stays in the outbox, and the next call tries again and reports that.
        let _ = outbox.send();
        Self { outbox, compressor, frame, held: Vec::new() }
    }

    /// Writes the rest of the stream, flushes the writer and gives it back.
    ///
    /// # Errors
    ///
    /// Those of the writer. The stream is then incomplete.
    pub fn finish(mut self) -> io::Result<W> {
        self.pass_on(self.held.len())?;
        let Outbox { mut writer, .. } = self.outbox;
        writer.write_all(&self.frame.end_mark())?;
        writer.flush().map(|()| writer)
    }

    /// Sends everything that has been written, so that a reader has it at once, and flushes the
    /// writer. This is for sockets and logs.
    ///
    /// It ends the stream and starts another, and the two read as one. So each call costs about 30
    /// bytes, and what follows finds no repeats in what came before. An encoder that is then dropped
    /// still reads as truncated, after those bytes.
    ///
    /// ```
    /// use std::io::{Read, Write};
    ///
    /// let options = huff::Options::default();
    /// let mut encoder = huff::Encoder::new(Vec::new(), &options);
    /// encoder.write_all(b"hop")?;
    /// encoder.flush_all()?;
    ///
    /// let mut word = [0; 3];
    /// huff::Decoder::new(&encoder.get_ref()[..], &options).read_exact(&mut word)?;
    /// assert_eq!(&word, b"hop");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of the writer. Nothing is lost, and the call can be made again.
    pub fn flush_all(&mut self) -> io::Result<()> {
        self.outbox.send()?;
        self.fill_outbox(self.held.len());
        // A short chunk must be its stream's last.
        if self.frame.is_closed() {
            self.held.clear();
            self.outbox.bytes.truncate(self.outbox.len);
            self.outbox.bytes.extend(self.frame.restart());
            self.outbox.len = self.outbox.bytes.len();
        }
        self.outbox.send()?;
        self.outbox.writer.flush()
    }

    /// Codes and writes what waits among the first `len` bytes that are held.
    fn pass_on(&mut self, len: usize) -> io::Result<()> {
        self.outbox.send()?;
        self.fill_outbox(len);
        self.outbox.send()
    }

    fn fill_outbox(&mut self, len: usize) {
        let (mut out, window) =
            (Filling::new(&mut self.outbox.bytes), self.compressor.window().len());
        // The parser's tables of a window that is coded bit by bit must stay with one worker.
        let begun = if self.compressor.held_for(&self.frame) > 0 { window.min(len) } else { 0 };
        let is_last = !len.is_multiple_of(CHUNK_LEN);
        let whole = if is_last { len } else { begun.max(len / window * window) };
        for range in [0..begun, begun..whole, whole..len] {
            self.compressor.append(&self.held[range], &mut self.frame, &mut out);
        }
        (self.outbox.sent, self.outbox.len) = (0, out.into_filled().len());
        self.held.drain(..len / window * window);
    }

    /// How many bytes are held before more are coded, if `len` are at hand.
    fn batch_len(&mut self, len: usize) -> usize {
        match self.compressor.workers_for(if len > CHUNK_LEN { usize::MAX } else { len }) {
            1 => self.compressor.held_for(&self.frame) + CHUNK_LEN,
            workers => workers.saturating_mul(self.compressor.window().len()),
        }
    }
}

/// After an error from the writer, none of that call's bytes are taken and it can be made again.
impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.outbox.send()?;
        let len = self.held.len() + bytes.len();
        if self.held.len() >= self.batch_len(len) {
            self.pass_on(self.held.len())?;
        }
        let batch = self.batch_len(len);
        let taken = &bytes[..bytes.len().min(batch - self.held.len())];
        self.held.extend_from_slice(taken);
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass_on(self.held.len() / CHUNK_LEN * CHUNK_LEN)?;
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
