//! A directory that is walked, or that an output is made in, on Unix.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use nix::dir::{Dir, Type};
#[cfg(target_os = "linux")]
use nix::errno::Errno;
use nix::fcntl::{AT_FDCWD, AtFlags, OFlag, openat, renameat};
use nix::sys::stat::Mode;
use nix::unistd::{UnlinkatFlags, linkat, unlinkat};
use rustix::fs::{FileType, statat};

use super::sync::{sync_file_system, sync_or_all};
use super::{Access, EntryKind, FileId, Follow, Status};

/// A 32-bit Linux needs to be told that a file may pass 2 GiB.
#[cfg(target_os = "linux")]
const ALWAYS: OFlag = OFlag::O_CLOEXEC.union(OFlag::O_LARGEFILE);
#[cfg(not(target_os = "linux"))]
const ALWAYS: OFlag = OFlag::O_CLOEXEC;

/// Linux takes a lease away 45 seconds after it was first asked for, unless it is set otherwise.
const LONGEST_LEASE: Duration = Duration::from_secs(60);
const LEASE_PAUSE: Duration = Duration::from_millis(5);

/// It is held open, so renaming it meanwhile does no harm. No path is ever made absolute, since
/// the directories above the current one may be closed to the user.
#[derive(Debug)]
pub enum Directory {
    Open(File),
    /// One that is reached by its path, like a drop box of mode 733, which cannot be read.
    Unopened(PathBuf),
}

impl Directory {
    pub fn open(path: &Path) -> Self {
        nix::fcntl::open(path, OFlag::O_DIRECTORY | ALWAYS, Mode::empty())
            .map_or_else(|_| Self::Unopened(path.to_owned()), |fd| Self::Open(fd.into()))
    }

    /// Any path is a name in this one.
    pub fn current() -> Self {
        Self::Unopened(PathBuf::new())
    }

    fn fd(&self) -> BorrowedFd<'_> {
        match self {
            Self::Open(file) => file.as_fd(),
            Self::Unopened(_) => AT_FDCWD,
        }
    }

    /// The way from [`Self::fd`] to an entry.
    fn path(&self, name: &OsStr) -> PathBuf {
        match self {
            Self::Open(_) => name.into(),
            Self::Unopened(path) => path.join(name),
        }
    }

    fn open_at(&self, name: &OsStr, flags: OFlag, access: Access) -> io::Result<File> {
        let mode = Mode::from_bits_truncate(if access == Access::Owner { 0o600 } else { 0o666 });
        Ok(openat(self.fd(), &self.path(name), flags | ALWAYS, mode)?.into())
    }

    /// Opens an entry that is no link, and does not wait if it has become a FIFO.
    pub fn open_file(&self, name: &OsStr) -> io::Result<File> {
        let (flags, start) =
            (OFlag::O_NOFOLLOW | OFlag::O_NOCTTY | OFlag::O_NONBLOCK, Instant::now());
        loop {
            match self.open_at(name, flags, Access::Owner) {
                // A file server holds a lease on it, and has now been asked to give that up.
                Err(error)
                    if error.kind() == io::ErrorKind::WouldBlock
                        && start.elapsed() < LONGEST_LEASE =>
                {
                    thread::sleep(LEASE_PAUSE)
                }
                opened => return opened,
            }
        }
    }

    pub fn parent(&self) -> io::Result<Self> {
        self.enter("..".as_ref())
    }

    /// Opens a directory in it that is no link.
    pub fn enter(&self, name: &OsStr) -> io::Result<Self> {
        self.open_at(name, OFlag::O_NOFOLLOW | OFlag::O_DIRECTORY, Access::Owner).map(Self::Open)
    }

    pub fn id(&self) -> Option<FileId> {
        let Self::Open(file) = self else { return None };
        FileId::of(file, &file.metadata().ok()?)
    }

    /// In no order.
    pub fn entries(&self) -> io::Result<Vec<(OsString, EntryKind)>> {
        let own = self.open_at(".".as_ref(), OFlag::O_DIRECTORY, Access::Owner)?;
        let mut entries = Vec::new();
        for entry in Dir::from_fd(own.into())? {
            let entry = entry?;
            let name = OsStr::from_bytes(entry.file_name().to_bytes());
            let kind = match entry.file_type() {
                _ if name == "." || name == ".." => continue,
                Some(Type::File) => EntryKind::File,
                Some(Type::Directory) => EntryKind::Directory,
                Some(Type::Symlink) => EntryKind::Link,
                Some(_) => EntryKind::Other,
                // Some file systems do not say.
                None => self.status(name, Follow::No)?.kind,
            };
            entries.push((name.to_owned(), kind));
        }
        Ok(entries)
    }

    /// Unlike the C library's call, this one knows large files on a 32-bit system.
    pub fn status(&self, name: &OsStr, follow: Follow) -> io::Result<Status> {
        let flags = match follow {
            Follow::No => rustix::fs::AtFlags::SYMLINK_NOFOLLOW,
            Follow::Yes => rustix::fs::AtFlags::empty(),
        };
        let status = statat(self.fd(), self.path(name), flags)?;
        let kind = match FileType::from_raw_mode(status.st_mode) {
            FileType::RegularFile => EntryKind::File,
            FileType::Directory => EntryKind::Directory,
            FileType::Symlink => EntryKind::Link,
            _ => EntryKind::Other,
        };
        Ok(Status { id: FileId::in_status(&status), kind })
    }

    pub fn create(&self, name: &OsStr, access: Access) -> io::Result<File> {
        self.open_at(name, OFlag::O_RDWR | OFlag::O_CREAT | OFlag::O_EXCL, access)
    }

    pub fn remove(&self, name: &OsStr) -> io::Result<()> {
        Ok(unlinkat(self.fd(), &self.path(name), UnlinkatFlags::NoRemoveDir)?)
    }

    pub fn rename(&self, old: &OsStr, new: &OsStr) -> io::Result<()> {
        Ok(renameat(self.fd(), &self.path(old), self.fd(), &self.path(new))?)
    }

    /// Renames in one step unless `new` exists. Not every file system can.
    pub fn rename_to_unused(&self, old: &OsStr, new: &OsStr) -> io::Result<()> {
        let (fd, from, to) = (self.fd(), self.path(old), self.path(new));
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        {
            use nix::fcntl::{RenameFlags, renameat2};
            let renamed = renameat2(fd, &from, fd, &to, RenameFlags::RENAME_NOREPLACE);
            if matches!(renamed, Ok(()) | Err(Errno::EEXIST)) {
                return Ok(renamed?);
            }
        }
        linkat(fd, &from, fd, &to, AtFlags::empty())?;
        // The output is in place, whatever becomes of its old name.
        let _ = self.remove(old);
        Ok(())
    }

    /// Puts its entries on disk. `neighbour` is any open file on the same file system.
    pub fn sync(&self, neighbour: &File) -> io::Result<()> {
        match self {
            Self::Open(file) => sync_or_all(file, neighbour),
            Self::Unopened(_) => sync_file_system(neighbour),
        }
    }
}

#[cfg(target_os = "linux")]
impl Directory {
    /// A file that vanishes with the process, however that ends, unless it is linked first.
    pub fn create_unnamed(&self, access: Access) -> io::Result<File> {
        self.open_at(".".as_ref(), OFlag::O_RDWR | OFlag::O_TMPFILE, access)
    }

    /// Gives an unnamed file a name that is unused.
    pub fn link(&self, file: &File, name: &OsStr) -> io::Result<()> {
        use std::os::fd::AsRawFd;
        let (fd, to) = (self.fd(), self.path(name));
        Ok(match linkat(file, "", fd, &to, AtFlags::AT_EMPTY_PATH) {
            // Before Linux 6.10, that was for root alone.
            Err(Errno::ENOENT) => {
                let from = format!("/proc/self/fd/{}", file.as_raw_fd());
                linkat(AT_FDCWD, from.as_str(), fd, &to, AtFlags::AT_SYMLINK_FOLLOW)
            }
            linked => linked,
        }?)
    }
}

#[cfg(not(target_os = "linux"))]
impl Directory {
    pub fn create_unnamed(&self, _: Access) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(&self, _: &File, _: &OsStr) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
