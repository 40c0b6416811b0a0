//! A directory that is walked, or that an output is made in, on Unix.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use nix::dir::{Dir, Type};
use nix::errno::Errno;
use nix::fcntl::{AT_FDCWD, AtFlags, OFlag, openat, renameat};
use nix::sys::stat::{Mode, SFlag, fstatat};
use nix::unistd::{UnlinkatFlags, linkat, unlinkat};

use super::{Access, EntryKind, FileId};

/// It is held open, so renaming it meanwhile does no harm. No path is ever made absolute, since
/// the directories above the current one may be closed to the user.
#[derive(Debug)]
pub enum Directory {
    Open(File),
    /// One that may be written but not read, like a drop box of mode 733.
    Unreadable(PathBuf),
}

impl Directory {
    pub fn open(path: &Path) -> Self {
        nix::fcntl::open(path, OFlag::O_DIRECTORY | OFlag::O_CLOEXEC, Mode::empty())
            .map_or_else(|_| Self::Unreadable(path.to_owned()), |fd| Self::Open(fd.into()))
    }

    fn fd(&self) -> BorrowedFd<'_> {
        match self {
            Self::Open(file) => file.as_fd(),
            Self::Unreadable(_) => AT_FDCWD,
        }
    }

    /// The way from [`Self::fd`] to an entry.
    fn path(&self, name: &OsStr) -> PathBuf {
        match self {
            Self::Open(_) => name.into(),
            Self::Unreadable(path) => path.join(name),
        }
    }

    fn open_at(&self, name: &OsStr, flags: OFlag, access: Access) -> io::Result<File> {
        let mode = Mode::from_bits_truncate(if access == Access::Owner { 0o600 } else { 0o666 });
        Ok(openat(self.fd(), &self.path(name), flags | OFlag::O_CLOEXEC, mode)?.into())
    }

    /// Opens an entry that is no link, and does not wait if it has become a FIFO.
    pub fn open_file(&self, name: &OsStr) -> io::Result<File> {
        self.open_at(name, OFlag::O_NOFOLLOW | OFlag::O_NOCTTY | OFlag::O_NONBLOCK, Access::Owner)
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
                None => self.kind_of(name)?,
            };
            entries.push((name.to_owned(), kind));
        }
        Ok(entries)
    }

    fn kind_of(&self, name: &OsStr) -> io::Result<EntryKind> {
        let status = fstatat(self.fd(), &self.path(name), AtFlags::AT_SYMLINK_NOFOLLOW)?;
        Ok(match SFlag::from_bits_truncate(status.st_mode) & SFlag::S_IFMT {
            SFlag::S_IFREG => EntryKind::File,
            SFlag::S_IFDIR => EntryKind::Directory,
            SFlag::S_IFLNK => EntryKind::Link,
            _ => EntryKind::Other,
        })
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
            Self::Unreadable(_) => sync_file_system(neighbour),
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

/// Puts a file's bytes on disk.
pub fn sync(file: &File) -> io::Result<()> {
    sync_or_all(file, file)
}

/// The same for a file that is only open for reading.
pub fn sync_unwritable(file: &File, _path: &Path) -> io::Result<()> {
    sync(file)
}

/// File systems have many ways to say that they sync no such thing. Only a failed write counts.
fn sync_or_all(file: &File, neighbour: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| match error.raw_os_error().map(Errno::from_raw) {
        Some(Errno::EIO | Errno::ENOSPC | Errno::EDQUOT | Errno::EROFS | Errno::ESTALE) => {
            Err(error)
        }
        _ => sync_file_system(neighbour),
    })
}

#[cfg(target_os = "linux")]
fn sync_file_system(file: &File) -> io::Result<()> {
    Ok(nix::unistd::syncfs(file)?)
}

#[cfg(not(target_os = "linux"))]
fn sync_file_system(_: &File) -> io::Result<()> {
    nix::unistd::sync();
    Ok(())
}
