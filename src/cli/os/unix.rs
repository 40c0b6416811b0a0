//! Files, pipes and limits on Unix.

use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use nix::fcntl::OFlag;
use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
use nix::sys::select::{FD_SETSIZE, FdSet, select};
use nix::sys::time::{TimeVal, TimeValLike};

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
}

pub fn arguments() -> Vec<OsString> {
    std::env::args_os().collect()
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
    let is_descriptor =
        |path: &Path| path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd");
    is_descriptor(path) || fs::read_link(path).is_ok_and(|target| is_descriptor(&target))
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
    let is_limited = |resource| getrlimit(resource).is_ok_and(|(soft, _)| soft != RLIM_INFINITY);
    is_limited(Resource::RLIMIT_AS) || is_limited(Resource::RLIMIT_DATA)
}

pub fn most_descriptors() -> u64 {
    getrlimit(Resource::RLIMIT_NOFILE).map_or(0, |(soft, _)| soft)
}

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
