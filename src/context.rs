//! Whole streams in memory: one call, or a context for many.

use std::fmt;

use crate::base::Bases;
use crate::kernel::SLACK;
use crate::stream::{Compressor, Decompressor, stated_len};
use crate::{Error, Options};

/// Compresses `bytes` to the stream that the command would write.
///
/// ```
/// let text = b"happy hip hop ".repeat(100);
/// let file = huff::compress_to_vec(&text, &huff::Options::default());
/// assert!(file.len() < text.len() / 2);
/// ```
#[must_use]
pub fn compress_to_vec(bytes: &[u8], options: &Options) -> Vec<u8> {
    let mut file = Vec::new();
    let size = Context::new(options).compress(bytes, &mut file).len();
    trimmed(file, size)
}

/// Decompresses one or more joined streams, if their original has at most `limit` bytes.
///
/// ```
/// let options = huff::Options::default();
/// let file = huff::compress_to_vec(&[7; 5000], &options);
/// assert_eq!(huff::decompress_to_vec(&file, 5000, &options)?, [7; 5000]);
///
/// let error = huff::decompress_to_vec(&file, 4999, &options).unwrap_err();
/// assert_eq!(error.kind(), huff::ErrorKind::TooLarge);
/// # Ok::<(), huff::Error>(())
/// ```
///
/// # Errors
///
/// Any kind of [`Error`]. A sound file can be 50,000 times smaller than its original, so the length
/// is checked against `limit` before memory is taken for it.
pub fn decompress_to_vec(bytes: &[u8], limit: usize, options: &Options) -> Result<Vec<u8>, Error> {
    let mut original = Vec::new();
    let len = Context::new(options).decompress(bytes, limit, &mut original)?.len();
    Ok(trimmed(original, len))
}

fn trimmed(mut buffer: Vec<u8>, len: usize) -> Vec<u8> {
    buffer.truncate(len);
    buffer.shrink_to_fit();
    buffer
}

/// Compresses and decompresses slices, and keeps its working memory between calls.
///
/// Each call writes to the start of a buffer of yours, and returns that part. The buffer grows as
/// needed and never shrinks, so the next call has nothing to allocate or zero: pass it again as it
/// is, and ignore what lies after the returned part. With one thread, each chunk is coded straight
/// from the input to its place in the buffer.
///
/// ```
/// let mut context = huff::Context::new(&huff::Options::default().threads(1));
/// let (mut packed, mut unpacked) = (Vec::new(), Vec::new());
/// for message in ["happy hip hop", "hop"] {
///     let file = context.compress(message.as_bytes(), &mut packed);
///     assert_eq!(context.decompress(file, 100, &mut unpacked)?, message.as_bytes());
/// }
/// # Ok::<(), huff::Error>(())
/// ```
pub struct Context {
    compressor: Compressor,
    decompressor: Decompressor,
    /// Those of the decompressor.
    bases: Bases,
}

impl Context {
    /// A context that holds no memory until it is used.
    #[must_use]
    pub fn new(options: &Options) -> Self {
        let bases = options.opened_bases();
        let decompressor = options.decompressor_with(options.unpacker_with(bases.clone()));
        Self { compressor: options.compressor(), decompressor, bases }
    }

    /// Gives the same bytes as [`compress_to_vec`], at the start of `buffer`.
    #[must_use = "the buffer is longer than the stream"]
    pub fn compress<'a>(&mut self, bytes: &[u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
        self.compressor.compress_slice(bytes, buffer)
    }

    /// Gives the same bytes as [`decompress_to_vec`], at the start of `buffer`. The buffer grows to
    /// their length and under 1 KiB more.
    ///
    /// # Errors
    ///
    /// Those of [`decompress_to_vec`]. The context and the buffer can be used again after one.
    pub fn decompress<'a>(
        &mut self,
        bytes: &[u8],
        limit: usize,
        buffer: &'a mut Vec<u8>,
    ) -> Result<&'a [u8], Error> {
        let len = stated_len(bytes);
        if len > limit as u64 {
            return Err(Error::too_large(len, format_args!("the limit of {limit}")));
        }
        // Reserving touches no memory, so forged headers cost little before their chunks fail.
        let more = (len as usize).saturating_add(SLACK).saturating_sub(buffer.len());
        buffer
            .try_reserve_exact(more)
            .map_err(|_| Error::too_large(len, "what memory can hold"))?;
        let original = self.decompressor.decompress_slice(bytes, buffer);
        self.bases.end_input();
        original.map_err(|error| Error::of_input(&error))
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Context").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;
    use crate::{Base, samples};

    #[test]
    fn no_base_counts_as_used_once_a_call_has_ended() {
        let old = samples::noise(1, 5000);
        let options = Options::default().base(Base::new(Cursor::new(old.clone())).unwrap());
        let (file, mut context) = (compress_to_vec(&old, &options), Context::new(&options));
        assert!(context.decompress(&file, old.len(), &mut Vec::new()).unwrap() == old);
        assert!(context.bases.end_input().is_empty());
    }
}
