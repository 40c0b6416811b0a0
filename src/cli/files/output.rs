//! Where the bytes go: to a new file, into something that is there already, or nowhere.

use std::fs::File;
use std::io::{self, IsTerminal, Seek, Write};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};

use super::draft::Existing;
use super::input::SourceFile;
use super::new_file::{Durability, Made, NewFile, create_error};
use crate::cli::os::sink::{STANDARD_OUTPUT, Sink};
use crate::cli::os::{self, Directory, EntryKind, Follow, Status};
use crate::cli::terminal::report::{cause, write_error};
use crate::text::Escaped;

pub enum Target {
    Nowhere,
    Stdout,
    /// Given with `-o`, so it may be a device or a FIFO.
    Explicit(PathBuf),
    /// Made from the input's name. If it goes beside an input that a walk met, that is its directory.
    Derived(PathBuf, Option<Arc<Directory>>),
}

impl Target {
    /// What is there now. After a walk, the time that this takes does not grow with the depth.
    pub fn look(&self, follow: Follow) -> io::Result<Status> {
        match self {
            Self::Nowhere | Self::Stdout => Err(io::ErrorKind::NotFound.into()),
            Self::Derived(path, Some(place)) => {
                place.status(path.file_name().unwrap_or_default(), follow)
            }
            Self::Derived(path, None) | Self::Explicit(path) => {
                Directory::current().status(path.as_os_str(), follow)
            }
        }
    }

    /// Whether the bytes may end up on the screen, through a pager or another program.
    pub fn is_stdout(&self) -> bool {
        match self {
            Self::Stdout => true,
            Self::Explicit(path) => os::names_descriptor(path),
            Self::Nowhere | Self::Derived(..) => false,
        }
    }
}

pub struct Output {
    /// For messages.
    pub name: String,
    pub written: u64,
    destination: Destination,
}

enum Destination {
    /// The bytes are only counted.
    Nowhere,
    Old(Sink),
    New(Box<NewFile>),
}

impl Output {
    pub fn open(target: Target, existing: Existing) -> Result<Self> {
        let entry = target.look(Follow::No);
        let kind = entry.as_ref().ok().and_then(|_| Some(target.look(Follow::Yes).ok()?.kind));
        let (path, place, explicit) = match target {
            Target::Nowhere => return Ok(Self::nowhere()),
            Target::Stdout => return Self::in_place(STANDARD_OUTPUT.to_owned(), Sink::stdout()),
            Target::Explicit(path) if os::names_device(&path) => {
                let file = File::options().write(true).open(&path);
                return Self::in_place(Escaped::name(&path).to_string(), file.map(Sink));
            }
            Target::Explicit(path) => (path, None, true),
            Target::Derived(path, place) => (path, place, false),
        };
        let name = Escaped::name(&path).to_string();
        ensure!(kind != Some(EntryKind::Directory), "{name} is a directory, and is never replaced");
        // A descriptor that is closed leaves its name a link to nothing, which must stay as well.
        if explicit && (kind == Some(EntryKind::Other) || os::names_descriptor(&path)) {
            let file =
                File::options().write(true).append(kind == Some(EntryKind::File)).open(&path);
            return Self::in_place(name, file.map(Sink));
        }
        match entry {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(create_error(&path, error));
            }
            Ok(_) if existing == Existing::Refuse => {
                return Err(create_error(&path, io::ErrorKind::AlreadyExists.into()));
            }
            _ => {}
        }
        Ok(Self {
            name,
            written: 0,
            destination: Destination::New(Box::new(NewFile::create(path, place, existing)?)),
        })
    }

    pub fn nowhere() -> Self {
        Self { name: String::new(), written: 0, destination: Destination::Nowhere }
    }

    fn in_place(name: String, sink: io::Result<Sink>) -> Result<Self> {
        let sink = sink.map_err(|error| anyhow!("{name}: cannot open: {}", cause(&error)))?;
        os::widen_pipe(&sink.0);
        Ok(Self { name, written: 0, destination: Destination::Old(sink) })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.destination, Destination::Old(sink) if sink.0.is_terminal())
    }

    /// On every system, a pipe or a socket is known by having no position.
    pub fn is_pipe(&self) -> bool {
        matches!(&self.destination, Destination::Old(sink) if (&sink.0).stream_position().is_err())
    }

    /// Gives a new file its name before its bytes, so that what is written outlasts a kill.
    pub fn name_at_once(&mut self) -> Result<()> {
        if let Destination::New(file) = &mut self.destination {
            file.name_at_once()
        } else {
            Ok(())
        }
    }

    pub fn is_new_file(&self) -> bool {
        matches!(self.destination, Destination::New(_))
    }

    /// Completes the output. A new file takes after `source_file`, and then gets its name.
    pub fn commit(
        self,
        source_file: Option<SourceFile>,
        durability: Durability,
    ) -> Result<Option<Made>> {
        match self.destination {
            Destination::Nowhere => Ok(None),
            Destination::Old(Sink(file)) => {
                os::close(file).map(|()| None).map_err(|error| write_error(self.name, error))
            }
            Destination::New(file) => file.commit(source_file, durability).map(Some),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = match &mut self.destination {
            Destination::Nowhere => bytes.len(),
            Destination::Old(sink) => sink.write(bytes)?,
            Destination::New(file) => file.write(bytes)?,
        };
        self.written += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
