//! The base itself, which all threads read from.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

/// An older file to store only the differences from, as `huff --base` does.
///
/// Give it to [`Options::base`](crate::Options::base) to compress, and again to decompress: **the
/// output cannot be read without it.** It is read by seeking, and clones share one reader. A
/// `.huf` file stands for its original. If that needs a base itself, give that too: it is then decoded
/// to a temporary file.
///
/// ```
/// use huff::{Base, ErrorKind, Options, compress_to_vec, decompress_to_vec};
///
/// let old: Vec<u8> = (0..50_000u32).flat_map(|i| i.wrapping_pow(9).to_le_bytes()).collect();
/// let mut new = old.clone();
/// new[1234] ^= 1;
///
/// // A `std::fs::File` does as well.
/// let options = Options::default().base(Base::new(std::io::Cursor::new(old))?);
/// let file = compress_to_vec(&new, &options);
/// assert!(file.len() < new.len() / 20);
/// assert_eq!(decompress_to_vec(&file, new.len(), &options)?, new);
///
/// let error = decompress_to_vec(&file, new.len(), &Options::default()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::WrongBase);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone)]
pub struct Base {
    read_at: Arc<dyn ReadAt>,
    len: u64,
}

/// Fills a slice with the bytes from an offset on.
pub trait ReadAt: Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync + RefUnwindSafe {}

impl<F: Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync + RefUnwindSafe> ReadAt for F {}

impl Base {
    /// Takes all of `reader` as the base, from its position 0 to its end.
    ///
    /// # Errors
    ///
    /// That of `reader`, if it cannot seek.
    pub fn new(mut reader: impl Read + Seek + Send + 'static) -> io::Result<Self> {
        let len = reader.seek(SeekFrom::End(0))?;
        let reader = Mutex::new(reader);
        Ok(Self::with(len, move |offset, room: &mut [u8]| {
            // Each read seeks first, so it does not matter where a panic left the reader.
            let mut reader = reader.lock().unwrap_or_else(PoisonError::into_inner);
            reader.seek(SeekFrom::Start(offset))?;
            reader.read_exact(room)
        }))
    }

    /// The file at `path`, or else each file in that folder and in those below it, as `huff --base` takes them.
    ///
    /// In a folder, what cannot be opened is passed over, and the rest is opened only while it is read.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// std::fs::write(folder.path().join("old"), "happy hip hop")?;
    /// let options = huff::Options::default().bases(huff::Base::open(folder.path())?);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of opening `path` itself, which must be something that seeks.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Vec<Self>> {
        super::folder::open(path.as_ref())
    }

    /// A base of `len` bytes that threads can read side by side.
    pub(crate) fn with(len: u64, read_at: impl ReadAt + 'static) -> Self {
        Self { read_at: Arc::new(read_at), len }
    }

    /// Its length when it was opened.
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// Fills `room` with the bytes from `offset` on, which lie within that length.
    pub(crate) fn read_at(&self, offset: u64, room: &mut [u8]) -> io::Result<()> {
        (self.read_at)(offset, room).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("it has shrunk since it was opened"),
            _ => error,
        })
    }
}

impl fmt::Debug for Base {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Base").field("len", &self.len).finish_non_exhaustive()
    }
}
