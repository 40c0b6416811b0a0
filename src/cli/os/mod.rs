//! What differs between operating systems. `windows` offers the same items as the Unix modules.

#[cfg(unix)]
mod access;
#[cfg(unix)]
mod directory;
pub mod memory;
#[cfg(unix)]
mod signals;
pub mod sink;
#[cfg(unix)]
mod sync;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

/// What the names of unfinished outputs start with, and on Windows those of files that are being removed.
pub const HIDDEN: &str = ".huff-";

/// What an entry of a directory is, before any link is followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EntryKind {
    File,
    Directory,
    Link,
    Other,
}

/// What a name leads to.
pub struct Status {
    pub id: Option<FileId>,
    pub kind: EntryKind,
}

/// Whether a link stands for what it points to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follow {
    No,
    Yes,
}

/// Who may use a new file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Owner,
    /// Whoever the system lets use any new file in that place.
    Default,
}

#[cfg(windows)]
pub use windows::*;
#[cfg(unix)]
pub use {access::*, directory::*, signals::*, sync::*, unix::*};
