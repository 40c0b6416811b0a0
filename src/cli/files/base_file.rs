//! One file that serves as a base: reads it, and tells whether it can be relied on.

use std::collections::{HashSet, VecDeque};
use std::fs::{self, File, Metadata};
use std::io::{self, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use anyhow::{Result, anyhow, ensure};

use crate::base::Base;
use crate::cli::names::directory;
use crate::cli::os::{self, Directory};
use crate::cli::terminal::report::cause;
use crate::lock;
use crate::text::Escaped;

/// So many of the files are open at a time, however many there are.
pub const MOST_OPEN: usize = 16;

/// Each with the address of its [`BaseFile`]. The latest is first.
pub type OpenFiles = Mutex<VecDeque<(usize, Arc<File>)>>;

pub struct BaseFile {
    /// For messages.
    pub name: String,
    pub path: PathBuf,
    /// As it was when first opened.
    metadata: Metadata,
    open: Arc<OpenFiles>,
    /// The offset, length and CRC-32 of each read since the last check, if those are to be made again.
    reads: Option<Mutex<HashSet<(u64, usize, u32)>>>,
}

impl BaseFile {
    /// Times do not show a write through a mount or a memory map. So the bytes of a device are checked
    /// again, and so are those of a base that `is_vital`.
    pub fn open(path: &Path, open: &Arc<OpenFiles>, is_vital: bool) -> Result<(Arc<Self>, Base)> {
        let name = Escaped::name(path).to_string();
        let failed = |error| anyhow!("{name}: cannot open the base: {}", cause(&error));
        // Before it is opened, since a FIFO would wait there for a writer.
        ensure!(
            path.as_os_str() != "-" && os::can_seek(&fs::metadata(path).map_err(failed)?),
            "{name} cannot be the base: that must be a regular file, a folder or a block device, in which huff can seek"
        );
        let mut opened = open_among(path, open).map_err(failed)?;
        let metadata = opened.metadata().map_err(failed)?;
        let len = if metadata.is_file() {
            metadata.len()
        } else {
            opened.seek(SeekFrom::End(0)).map_err(failed)?
        };
        let reads = (is_vital || !metadata.is_file()).then(Mutex::default);
        let file =
            Arc::new(Self { name, path: path.to_owned(), metadata, open: Arc::clone(open), reads });
        file.keep_open(Arc::new(opened));
        let shared = Arc::clone(&file);
        Ok((file, Base::with(len, move |offset, room: &mut [u8]| shared.read_at(offset, room))))
    }

    fn read_at(&self, offset: u64, room: &mut [u8]) -> io::Result<()> {
        self.file().and_then(|file| os::read_at(&file, offset, room)).map_err(|error| {
            let has_shrunk = error.kind() == io::ErrorKind::UnexpectedEof;
            let cause = if has_shrunk {
                "it has shrunk since it was opened".to_owned()
            } else {
                cause(&error)
            };
            io::Error::other(format!("{}: cannot read the base: {cause}", self.name))
        })?;
        if let Some(reads) = &self.reads {
            let read = (offset, room.len(), crc32fast::hash(room));
            lock(reads).insert(read);
        }
        Ok(())
    }

    /// Whether what was read since the last call is still there.
    fn has_same_bytes(&self) -> io::Result<bool> {
        let Some(reads) = &self.reads else { return Ok(true) };
        let (file, mut reads, mut room) =
            (self.file()?, Vec::from_iter(lock(reads).drain()), Vec::new());
        if !self.metadata.is_file() {
            os::forget_cached(&file);
        }
        reads.sort_unstable();
        for (offset, len, checksum) in reads {
            room.resize(len, 0);
            os::read_at(&file, offset, &mut room)?;
            if crc32fast::hash(&room) != checksum {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn key(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    fn keep_open(&self, file: Arc<File>) {
        let mut open = lock(&self.open);
        open.retain(|other| other.0 != self.key());
        open.truncate(MOST_OPEN - 1);
        open.push_front((self.key(), file));
    }

    pub fn file(&self) -> io::Result<Arc<File>> {
        let open = lock(&self.open);
        if let Some((_, file)) = open.iter().find(|other| other.0 == self.key()) {
            return Ok(Arc::clone(file));
        }
        drop(open);
        let file = self.is_unchanged().then(|| open_among(&self.path, &self.open));
        let file = Arc::new(file.ok_or_else(|| io::Error::other("it has changed meanwhile"))??);
        self.keep_open(Arc::clone(&file));
        Ok(file)
    }

    fn is_unchanged(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|now| os::is_unchanged(&self.metadata, &now))
    }

    /// Fails for `input`, and says what follows, unless the base's name still leads to its bytes.
    pub fn check(&self, input: &str, so: &str) -> Result<()> {
        let is_same = self.is_unchanged() && self.has_same_bytes().unwrap_or(false);
        ensure!(is_same, "{input}: the base {} changed meanwhile, so {so}", self.name);
        Ok(())
    }

    /// Whether it can be found again once huff and its caller have ended.
    pub fn has_name(&self) -> bool {
        !os::names_descriptor(&self.path) && os::links(&self.metadata) > 0
    }

    /// Puts its bytes and its name on disk. One that was just written may not be there yet, and is
    /// needed as much as the output.
    pub fn sync(&self) -> io::Result<()> {
        let file = self.file()?;
        os::sync_unwritable(&file, &self.path)?;
        let target = self.path.is_symlink().then(|| fs::canonicalize(&self.path)).transpose()?;
        let mut names = target.iter().chain([&self.path]);
        names.try_for_each(|path| Directory::open(directory(path)).sync(&file))
    }
}

/// If descriptors have run out, those of the other bases are given up.
fn open_among(path: &Path, open: &OpenFiles) -> io::Result<File> {
    os::open(path).or_else(|_| {
        lock(open).clear();
        os::open(path)
    })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_change_that_the_times_do_not_show_is_found_in_the_bytes_that_were_read() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, b"happy hip hop").unwrap();
        let (base, bytes) = BaseFile::open(file.path(), &Arc::default(), true).unwrap();
        bytes.read_at(6, &mut [0; 3]).unwrap();
        drop(bytes);
        let mut base = Arc::into_inner(base).unwrap();
        fs::write(&file, b"happy HIP hop").unwrap();
        // So it is with a device, whose times are those of its name.
        base.metadata = fs::metadata(&file).unwrap();
        assert!(base.check("new", "").is_err());
    }
}
