//! Files without Unix, from the standard library alone. There are no owners, modes or signals.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileId(PathBuf);

impl FileId {
    pub fn of(path: Option<&Path>, _: &Metadata) -> Option<Self> {
        fs::canonicalize(path?).ok().map(Self)
    }
}

#[cfg(windows)]
pub fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

#[cfg(not(windows))]
pub fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

pub fn open(path: &Path, _follow_link: bool) -> io::Result<File> {
    File::open(path)
}

pub fn read_at(mut file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    file.seek(SeekFrom::Start(offset))?;
    file.read(room)
}

pub fn create_private(path: &Path) -> io::Result<File> {
    File::create_new(path)
}

pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub fn names_descriptor(_: &Path) -> bool {
    false
}

pub fn is_unchanged(before: &Metadata, now: &Metadata) -> bool {
    before.len() == now.len() && before.modified().ok() == now.modified().ok()
}

pub fn take_after(file: &File, _own: &Metadata, model: Option<&Metadata>) {
    if let Some(model) = model {
        let _ = model.modified().and_then(|time| file.set_modified(time));
        let _ = file.set_permissions(model.permissions());
    }
}

pub struct Directory;

impl Directory {
    pub fn open(_: &Path) -> io::Result<Self> {
        Ok(Self)
    }

    pub fn sync(self) -> io::Result<()> {
        Ok(())
    }
}

pub fn widen_pipe(_: &File, _: &Metadata) {}

pub fn becomes_readable(_: &File) -> bool {
    true
}

pub fn await_room(_: &File) {
    std::thread::yield_now();
}

pub fn prepare() {}

pub fn end_for_closed_pipe() -> ! {
    std::process::exit(1)
}

pub struct HeldSignals;

impl HeldSignals {
    pub fn new() -> Self {
        Self
    }

    pub fn watch(&self, _clean_up: fn()) {}
}
