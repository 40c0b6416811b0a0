//! A new file until it is complete. Whatever goes wrong before then, it leaves nothing behind.
//!
//! Where it can, a draft has no name at all. Otherwise it has a hidden one, and signals wait until
//! it is gone.

use std::ffi::{OsStr, OsString};
use std::fs::{File, Permissions};
use std::io::{self, ErrorKind::AlreadyExists};
use std::sync::Arc;

use crate::cli::os::memory;
use crate::cli::os::{self, Access, DeferredSignals, Directory};

/// Whether an existing file may be replaced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Refuse,
    Replace,
}

pub struct Draft {
    /// Only its owner can read it.
    pub file: File,
    pub directory: Arc<Directory>,
    hidden: Option<Hidden>,
}

struct Hidden {
    name: OsString,
    _signals: DeferredSignals,
}

/// How an attempt to name a draft ended, short of an error.
#[derive(PartialEq, Eq)]
pub enum Naming {
    Done,
    /// The draft has no name and cannot get one. [`Draft::start_again`] makes one that can.
    NeedsCopy,
}

impl Draft {
    pub fn new(directory: Arc<Directory>) -> io::Result<Self> {
        let (file, hidden) = match directory.create_unnamed(Access::Owner) {
            Ok(file) => (file, None),
            Err(_) => create_hidden(&directory)?,
        };
        Ok(Self { file, directory, hidden })
    }

    /// What any new file beside it would get. Only the system knows what the umask and a default
    /// ACL come to, so an empty file is made to see.
    pub fn default_permissions(&self) -> io::Result<Permissions> {
        let probe = self
            .directory
            .create_unnamed(Access::Default)
            .and_then(|file| file.metadata())
            .or_else(|_| {
                os::uninterrupted(|| {
                    let (name, file) =
                        with_hidden_name(|name| self.directory.create(name, Access::Default))?;
                    // Some file systems cannot speak of a file that has lost its name.
                    let metadata = file.metadata();
                    drop(file);
                    self.directory.remove(&name).and(metadata)
                })
            });
        Ok(probe?.permissions())
    }

    /// Becomes an empty draft with a hidden name, and gives the file that it was.
    pub fn start_again(&mut self) -> io::Result<File> {
        let file;
        (file, self.hidden) = create_hidden(&self.directory)?;
        Ok(std::mem::replace(&mut self.file, file))
    }

    /// Gives it its name in one step, so that the name never leads to a part of it.
    pub fn name(&mut self, name: &OsStr, existing: Existing) -> io::Result<Naming> {
        // The same signal may have ended the program that fed huff, and so cut the input short.
        os::check_signals()?;
        let Some(hidden) = &self.hidden else { return self.link(name, existing) };
        match existing {
            Existing::Replace => self.directory.rename(&hidden.name, name),
            Existing::Refuse => self.rename_to_unused(&hidden.name, name),
        }?;
        self.hidden = None;
        Ok(Naming::Done)
    }

    fn link(&self, name: &OsStr, existing: Existing) -> io::Result<Naming> {
        match self.directory.link(&self.file, name) {
            Ok(()) => Ok(Naming::Done),
            Err(error) if error.kind() != AlreadyExists => Ok(Naming::NeedsCopy),
            Err(error) if existing == Existing::Refuse => Err(error),
            // A link cannot replace a file, but a rename can.
            Err(_) => os::uninterrupted(|| {
                let Ok((hidden, ())) = with_hidden_name(|at| self.directory.link(&self.file, at))
                else {
                    return Ok(Naming::NeedsCopy);
                };
                self.rename_or_remove(&hidden, name, &hidden).map(|()| Naming::Done)
            }),
        }
    }

    fn rename_to_unused(&self, old: &OsStr, new: &OsStr) -> io::Result<()> {
        match self.directory.rename_to_unused(old, new) {
            // Any file system can claim the name with an empty file, and replace that.
            Err(error) if error.kind() != AlreadyExists => {
                self.directory.create(new, Access::Owner)?;
                self.rename_or_remove(old, new, new)
            }
            renamed => renamed,
        }
    }

    fn rename_or_remove(&self, old: &OsStr, new: &OsStr, spare: &OsStr) -> io::Result<()> {
        self.directory.rename(old, new).inspect_err(|_| _ = self.directory.remove(spare))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(hidden) = &self.hidden {
            let _ = self.directory.remove(&hidden.name);
        }
    }
}

fn create_hidden(directory: &Directory) -> io::Result<(File, Option<Hidden>)> {
    // A failed allocation would end the process with no chance to remove the file.
    if memory::is_short() {
        return Err(io::ErrorKind::OutOfMemory.into());
    }
    let signals = DeferredSignals::new();
    let (name, file) = with_hidden_name(|name| directory.create(name, Access::Owner))?;
    Ok((file, Some(Hidden { name, _signals: signals })))
}

/// Tries random names until one is free. They owe nothing to the target's, which may be as long as
/// a name can be.
fn with_hidden_name<T>(make: impl Fn(&OsStr) -> io::Result<T>) -> io::Result<(OsString, T)> {
    for _ in 0..100 {
        let letters: String = std::iter::repeat_with(fastrand::alphanumeric).take(6).collect();
        let name = OsString::from(format!("{}{letters}", os::HIDDEN));
        match make(&name) {
            Err(error) if error.kind() == AlreadyExists => {}
            made => return made.map(|made| (name, made)),
        }
    }
    Err(io::Error::other("every temporary name is taken"))
}
