//! Files and pipes on Unix.

use std::fs::{self, File, FileTimes, Metadata, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use nix::fcntl::OFlag;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::stat::{Mode, umask};

/// Tells a file from all others, whatever its names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    /// `None` for terminals, sockets and the like, which can well be both input and output.
    pub fn of(_path: Option<&Path>, metadata: &Metadata) -> Option<Self> {
        let kind = metadata.file_type();
        let id = Self { device: metadata.dev(), inode: metadata.ino() };
        (!kind.is_char_device() && !kind.is_socket()).then_some(id)
    }
}

/// Standard input or output as a file, with no buffer in between.
pub fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

pub fn open(path: &Path, follow_link: bool) -> io::Result<File> {
    let flags = if follow_link { OFlag::O_NOCTTY } else { OFlag::O_NOCTTY | OFlag::O_NOFOLLOW };
    File::options().read(true).custom_flags(flags.bits()).open(path)
}

pub fn read_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, room, offset)
}

pub fn create_private(path: &Path) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(0o600).open(path)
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

/// Gives a new file, which is as `own` says, the group, mode, times and owner of `model`. With no
/// model the umask decides. What cannot be set stays as it is, which is private.
pub fn take_after(file: &File, own: &Metadata, model: Option<&Metadata>) {
    let Some(model) = model else {
        let mask = umask(Mode::all());
        umask(mask);
        let allowed = Mode::from_bits_truncate(0o666) - mask;
        let _ = nix::sys::stat::fchmod(file, allowed);
        return;
    };
    let group_kept = own.gid() == model.gid() || fchown(file, None, Some(model.gid())).is_ok();
    let _ = file.set_permissions(Permissions::from_mode(safe_mode(model.mode(), group_kept)));
    if let (Ok(accessed), Ok(modified)) = (model.accessed(), model.modified()) {
        let _ = file.set_times(FileTimes::new().set_accessed(accessed).set_modified(modified));
    }
    // Last, since a file that is given away may no longer be changed.
    if own.uid() != model.uid() {
        let _ = fchown(file, Some(model.uid()), None);
    }
}

/// Under another group people move between "group" and "others", so both get only what both had.
fn safe_mode(mode: u32, group_kept: bool) -> u32 {
    let both = mode >> 3 & mode & 0o7;
    if group_kept { mode & 0o777 } else { mode & 0o700 | both << 3 | both }
}

/// A directory that is to be synced.
pub struct Directory(File);

impl Directory {
    pub fn open(path: &Path) -> io::Result<Self> {
        File::open(path).map(Self)
    }

    pub fn sync(self) -> io::Result<()> {
        match self.0.sync_all() {
            // Not every file system has directories to sync.
            Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(()),
            result => result,
        }
    }
}

/// Lets a pipe hold a whole chunk, so that its two ends wake each other less often.
#[cfg(target_os = "linux")]
pub fn widen_pipe(file: &File, metadata: &Metadata) {
    if metadata.file_type().is_fifo() {
        let _ = nix::fcntl::fcntl(file, nix::fcntl::FcntlArg::F_SETPIPE_SZ(1 << 20));
    }
}

#[cfg(not(target_os = "linux"))]
pub fn widen_pipe(_: &File, _: &Metadata) {}

/// Waits a tenth of a second at most. If the wait itself fails, the read will say why.
pub fn becomes_readable(file: &File) -> bool {
    poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)], 100u8) != Ok(0)
}

pub fn await_room(file: &File) {
    let _ = poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLOUT)], PollTimeout::NONE);
}
