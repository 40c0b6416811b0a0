//! Bases by their path, for the library. The command also guards and syncs its own.

use std::fs::{self, DirEntry, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::Base;

pub fn open(path: &Path) -> io::Result<Vec<Base>> {
    let kind = fs::metadata(path)?.file_type();
    if !kind.is_dir() {
        // Opening a FIFO would wait for a writer.
        #[cfg(unix)]
        if std::os::unix::fs::FileTypeExt::is_fifo(&kind) {
            return Err(io::Error::new(io::ErrorKind::NotSeekable, "a base must be able to seek"));
        }
        return Ok(vec![Base::new(File::open(path)?)?]);
    }
    // The program may change its directory before a file is read.
    let (mut waiting, mut bases) = (entries(&std::path::absolute(path)?)?, Vec::new());
    while let Some(entry) = waiting.pop() {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            waiting.extend(entries(&entry.path()).unwrap_or_default());
        } else {
            bases.extend(closed(entry.path()));
        }
    }
    Ok(bases)
}

/// From the last name to the first.
fn entries(folder: &Path) -> io::Result<Vec<DirEntry>> {
    let mut entries: Vec<_> = fs::read_dir(folder)?.flatten().collect();
    entries.sort_by_cached_key(|entry| std::cmp::Reverse(entry.file_name()));
    Ok(entries)
}

/// It holds no descriptor, since a folder may have more files than a process has of those.
fn closed(path: PathBuf) -> Option<Base> {
    let len =
        fs::metadata(&path).ok().filter(|it| it.is_file() && File::open(&path).is_ok())?.len();
    Some(Base::with(len, move |offset, room: &mut [u8]| {
        let mut file = File::open(&path)?;
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(room)
    }))
}
