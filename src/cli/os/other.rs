//! Files without Unix, from the standard library alone. There are no owners, modes or signals.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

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

pub fn read_at(mut file: &File, offset: u64, room: &mut [u8]) -> io::Result<()> {
    static POSITION: Mutex<()> = Mutex::new(());
    let _turn = POSITION.lock();
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(room)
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

pub fn links(_: &Metadata) -> u64 {
    1
}

pub fn can_seek(metadata: &Metadata) -> bool {
    metadata.is_file()
}

pub fn is_memory_limited() -> bool {
    false
}

pub fn copy_access(file: &File, _: &Metadata, _: &File, model: &Metadata) -> io::Result<()> {
    file.set_permissions(model.permissions())
}

pub fn copy_owner(_: &File, _: &Metadata, _: &Metadata) {}

pub fn give_default_access(_: &File) {}

pub fn mirror_directory(path: &Path, _source: &Path) -> io::Result<()> {
    fs::create_dir(path)
}

pub struct Directory(PathBuf);

impl Directory {
    pub fn open(path: &Path) -> Self {
        Self(path.to_owned())
    }

    pub fn create(&self, name: &OsStr) -> io::Result<File> {
        File::create_new(self.0.join(name))
    }

    pub fn create_unnamed(&self) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(&self, _: &File, _: &OsStr) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn remove(&self, name: &OsStr) -> io::Result<()> {
        fs::remove_file(self.0.join(name))
    }

    pub fn rename(&self, old: &OsStr, new: &OsStr) -> io::Result<()> {
        fs::rename(self.0.join(old), self.0.join(new))
    }

    pub fn rename_to_unused(&self, old: &OsStr, new: &OsStr) -> io::Result<()> {
        fs::hard_link(self.0.join(old), self.0.join(new)).map(|()| _ = self.remove(old))
    }

    pub fn sync(&self, _neighbour: &File) -> io::Result<()> {
        Ok(())
    }
}

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// Windows syncs only what is open for writing.
pub fn sync_unwritable(_: &File, path: &Path) -> io::Result<()> {
    sync(&File::options().write(true).open(path)?)
}

pub fn widen_pipe(_: &File) {}

pub fn becomes_readable(_: &File) -> bool {
    true
}

pub fn await_room(_: &File) {
    std::thread::yield_now();
}

pub fn prepare() {}

pub struct DeferredSignals;

impl DeferredSignals {
    pub fn new() -> Self {
        Self
    }
}

pub fn check_signals() -> io::Result<()> {
    Ok(())
}

pub fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
    step()
}

pub fn raise_closed_pipe() {
    std::process::exit(1)
}

pub fn fail_on_abort() {}
