//! Files, pipes and limits on Unix.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::io;
use std::iter;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use nix::fcntl::OFlag;
use nix::sys::select::{FD_SETSIZE, FdSet, select};
use nix::sys::time::{TimeVal, TimeValLike};
use rustix::fs::{FileType, Stat};
use rustix::process::{Resource, getrlimit};

/// Tells a file from all others, whatever its names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    pub fn of(_: &File, metadata: &Metadata) -> Option<Self> {
        Self::at(Path::new(""), metadata)
    }

    /// `None` for terminals, sockets and the like, which can well be both input and output.
    pub fn at(_: &Path, metadata: &Metadata) -> Option<Self> {
        let kind = metadata.file_type();
        let id = Self { device: metadata.dev(), inode: metadata.ino() };
        (!kind.is_char_device() && !kind.is_socket()).then_some(id)
    }

    #[allow(clippy::unnecessary_cast, reason = "the types differ between systems")]
    pub(super) fn in_status(status: &Stat) -> Option<Self> {
        let kind = FileType::from_raw_mode(status.st_mode);
        let id = Self { device: status.st_dev as u64, inode: status.st_ino as u64 };
        (!matches!(kind, FileType::CharacterDevice | FileType::Socket)).then_some(id)
    }
}

pub fn arguments() -> Vec<OsString> {
    std::env::args_os().collect()
}

pub fn strip_suffix(name: &OsStr, suffix: &str) -> Option<OsString> {
    Some(OsStr::from_bytes(name.as_bytes().strip_suffix(suffix.as_bytes())?).to_owned())
}

/// Whether `path` names a device that no directory lists, as `NUL` does on Windows.
pub fn names_device(_: &Path) -> bool {
    false
}

/// Standard input or output as a file, with no buffer in between.
pub fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

pub fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(OFlag::O_NOCTTY.bits()).open(path)
}

/// Fills `room` from `offset` on. Threads can do so side by side.
pub fn read_at(file: &File, offset: u64, room: &mut [u8]) -> io::Result<()> {
    file.read_exact_at(room, offset)
}

/// Makes the next reads of a device go to the device. Writes through a mount pass by what is cached of it.
pub fn forget_cached(_file: &File) {
    #[cfg(target_os = "linux")]
    let _ =
        nix::fcntl::posix_fadvise(_file, 0, 0, nix::fcntl::PosixFadviseAdvice::POSIX_FADV_DONTNEED);
}

/// Some file systems report a failed write only now.
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

/// Whether `path` is like `/dev/stdout`: a name for something already open, and not a file's own.
pub fn names_descriptor(path: &Path) -> bool {
    const FOLDERS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
    /// Systems give up on a chain of more links.
    const MOST_LINKS: usize = 40;
    let id = |folder: &Path| FileId::at(folder, &fs::metadata(folder.join(".")).ok()?);
    let is_descriptor = |path: PathBuf| {
        let folder = path.parent().and_then(id);
        let is_in =
            |&it: &&str| path.starts_with(it) || folder.is_some() && folder == id(it.as_ref());
        FOLDERS.iter().any(is_in)
    };
    // On macOS and FreeBSD, `/dev/stdout` is the relative link `fd/1`.
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    iter::successors(Some(path.to_owned()), target).take(MOST_LINKS).any(is_descriptor)
}

pub fn is_unchanged(before: &Metadata, now: &Metadata) -> bool {
    // The change time moves even if the writer puts the modification time back.
    let state = |m: &Metadata| {
        (m.dev(), m.ino(), m.len(), m.mtime(), m.mtime_nsec(), m.ctime(), m.ctime_nsec())
    };
    state(before) == state(now)
}

pub fn links(metadata: &Metadata) -> u64 {
    metadata.nlink()
}

/// The bits of its mode that no output takes, in words.
pub fn special_bits(metadata: &Metadata) -> Vec<&'static str> {
    let bits = [(0o4000, "setuid"), (0o2000, "setgid"), (0o1000, "sticky")].into_iter();
    bits.filter(|(bit, _)| metadata.mode() & bit != 0).map(|(_, name)| name).collect()
}

pub fn can_seek(metadata: &Metadata) -> bool {
    metadata.is_file() || metadata.file_type().is_block_device()
}

pub fn is_memory_limited() -> bool {
    // OpenBSD has no limit on addresses.
    #[cfg(not(target_os = "openbsd"))]
    if getrlimit(Resource::As).current.is_some() {
        return true;
    }
    getrlimit(Resource::Data).current.is_some()
}

/// Whether so many more can be opened. Only trying shows that, as any number may have been inherited.
pub fn has_descriptors(count: usize) -> bool {
    (0..count).map(|_| duplicate(io::stderr())).collect::<io::Result<Vec<_>>>().is_ok()
}

/// Any file here may have holes.
pub fn allow_holes(_: &File) {}

/// Lets a pipe hold a whole chunk, so that its two ends wake each other less often. Anything else
/// refuses.
#[cfg(target_os = "linux")]
pub fn widen_pipe(file: &File) {
    let _ = nix::fcntl::fcntl(file, nix::fcntl::FcntlArg::F_SETPIPE_SZ(1 << 20));
}

#[cfg(not(target_os = "linux"))]
pub fn widen_pipe(_: &File) {}

/// Waits a tenth of a second at most. If it cannot wait, the read will, or will say why.
pub fn becomes_readable(file: &File) -> bool {
    // Not `poll`, which on macOS sleeps on when the writer of a FIFO closes it.
    let mut patience = TimeVal::milliseconds(100);
    set_of(file).is_none_or(|mut set| {
        !matches!(select(None, &mut set, None, None, &mut patience), Ok(0) | Err(nix::Error::EINTR))
    })
}

pub fn await_room(file: &File) {
    match set_of(file) {
        Some(mut set) => _ = select(None, None, &mut set, None, None),
        None => std::thread::yield_now(),
    }
}

fn set_of(file: &File) -> Option<FdSet<'_>> {
    ((file.as_raw_fd() as usize) < FD_SETSIZE).then(|| {
        let mut set = FdSet::new();
        set.insert(file.as_fd());
        set
    })
}
