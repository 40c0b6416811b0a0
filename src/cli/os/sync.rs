//! Puts what was written on disk, on Unix.

use std::fs::File;
use std::io;
use std::path::Path;

use nix::errno::Errno;

/// The ways in which file systems say that they sync no such thing. Any other error may mean lost bytes.
const UNSUPPORTED: [Errno; 7] = [
    Errno::EINVAL,
    Errno::ENOTSUP,
    Errno::EOPNOTSUPP,
    Errno::ENOSYS,
    Errno::ENOTTY,
    Errno::EBADF,
    Errno::EISDIR,
];
/// These say so only where nothing was written. Otherwise they may report a refused write, which is done just once.
const FORBIDDEN: [Errno; 2] = [Errno::EACCES, Errno::EPERM];

pub fn sync(file: &File) -> io::Result<()> {
    sync_excusing(&[], file, file)
}

/// The same for a file that is only open for reading.
pub fn sync_unwritable(file: &File, _path: &Path) -> io::Result<()> {
    sync_or_all(file, file)
}

/// For what huff has not written to. `neighbour` is any open file on the same file system.
pub(super) fn sync_or_all(file: &File, neighbour: &File) -> io::Result<()> {
    sync_excusing(&FORBIDDEN, file, neighbour)
}

fn sync_excusing(more: &[Errno], file: &File, neighbour: &File) -> io::Result<()> {
    let is_excused = |error: &io::Error| {
        UNSUPPORTED.iter().chain(more).any(|&it| error.raw_os_error() == Some(it as i32))
    };
    let or_else = |synced: io::Result<()>, next: &dyn Fn() -> io::Result<()>| match synced {
        Err(error) if is_excused(&error) => next(),
        synced => synced,
    };
    // On macOS the first is `F_FULLFSYNC`, which network file systems lack. There the last may return early.
    let synced = or_else(file.sync_all(), &|| Ok(nix::unistd::fsync(file)?));
    or_else(synced, &|| sync_file_system(neighbour))
}

#[cfg(target_os = "linux")]
pub(super) fn sync_file_system(file: &File) -> io::Result<()> {
    Ok(nix::unistd::syncfs(file)?)
}

#[cfg(not(target_os = "linux"))]
pub(super) fn sync_file_system(_: &File) -> io::Result<()> {
    nix::unistd::sync();
    Ok(())
}
