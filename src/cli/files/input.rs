//! A file or standard input, open for reading.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Result, anyhow, ensure};

use super::relay::Relay;
use super::walk::Origin;
use crate::cli::names::directory;
use crate::cli::os::{self, Directory, FileId};
use crate::cli::terminal::progress::Progress;
use crate::cli::terminal::report::cause;
use crate::stream::{Halt, Source};
use crate::text::Escaped;

pub struct Input {
    /// For messages.
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// The directory in which a walk met it.
    directory: Option<Arc<Directory>>,
    /// As it was when opened. Windows has none for a console or a pipe.
    metadata: Option<Metadata>,
    /// When it was last read, before huff did.
    pub accessed: Option<SystemTime>,
    pub(super) file: File,
}

/// A source that its output takes after.
#[derive(Clone, Copy)]
pub struct SourceFile<'a> {
    pub file: &'a File,
    pub metadata: &'a Metadata,
    pub accessed: Option<SystemTime>,
}

impl Input {
    pub fn open(origin: &Origin) -> Result<Self> {
        let (name, path, file) = match origin {
            Origin::Stdin => ("standard input".to_owned(), None, os::duplicate(io::stdin())),
            Origin::File(found) => {
                let name = Escaped::name(&found.path).to_string();
                (name, Some(found.path.clone()), found.open())
            }
        };
        let failed = |error| anyhow!("{name}: cannot open: {}", cause(&error));
        let is_directory = || {
            anyhow!(
                "{name} is a directory; use -r for each file in it, or `tar -I huff` for one archive"
            )
        };
        // Windows does not open a directory at all.
        let file = file.map_err(|error| {
            if path.as_ref().is_some_and(|path| path.is_dir()) {
                is_directory()
            } else {
                failed(error)
            }
        })?;
        let metadata = match file.metadata() {
            Err(error) if path.is_some() => return Err(failed(error)),
            metadata => metadata.ok(),
        };
        if metadata.as_ref().is_some_and(Metadata::is_dir) {
            return Err(is_directory());
        }
        let directory =
            if let Origin::File(found) = origin { found.directory.clone() } else { None };
        let accessed = metadata.as_ref().and_then(|metadata| metadata.accessed().ok());
        let input = Self { name, path, directory, metadata, accessed, file };
        ensure!(
            input.directory.is_none() || input.regular().is_some(),
            "{} is no longer a regular file",
            input.name
        );
        if input.regular().is_none() {
            os::widen_pipe(&input.file);
        }
        Ok(input)
    }

    /// Its metadata, if it is a regular file.
    fn regular(&self) -> Option<&Metadata> {
        self.metadata.as_ref().filter(|metadata| metadata.is_file())
    }

    pub fn is_regular(&self) -> bool {
        self.regular().is_some()
    }

    pub fn id(&self) -> Option<FileId> {
        FileId::of(&self.file, self.metadata.as_ref()?)
    }

    /// The length that it claims, if that can be believed. Either way it is read to its end.
    pub fn len(&self) -> Option<u64> {
        self.regular().map(Metadata::len).filter(|&len| len > 0)
    }

    /// An output takes after a regular file that was named, and after no other input.
    pub fn source_file(&self) -> Option<SourceFile<'_>> {
        let metadata = self.regular().filter(|_| self.path.is_some())?;
        Some(SourceFile { file: &self.file, metadata, accessed: self.accessed })
    }

    /// Whether its name is like `/dev/stdin`, and so is not the file's own.
    pub fn names_descriptor(&self) -> bool {
        self.directory.is_none() && self.path.as_deref().is_some_and(os::names_descriptor)
    }

    /// All the bytes of a named file, if they are at `most` so many. It can then be read from its start.
    pub fn peek(&self, most: usize) -> io::Result<Option<Vec<u8>>> {
        let mut file = &self.file;
        let len = self.len().filter(|&len| len <= most as u64 && file.rewind().is_ok());
        let Some(len) = len else { return Ok(None) };
        let mut bytes = Vec::with_capacity(len as usize + 1);
        let read = file.take(most as u64 + 1).read_to_end(&mut bytes);
        file.rewind()?;
        Ok(read.is_ok_and(|len| len <= most).then_some(bytes))
    }

    /// Takes its first bytes, if they can be had without waiting, and otherwise gives zeros.
    pub fn take_lead(&self) -> [u8; 8] {
        let mut lead = [0; 8];
        if self.regular().is_some() {
            let _ = (&self.file).read(&mut lead);
        }
        lead
    }

    pub fn is_terminal(&self) -> bool {
        self.regular().is_none() && self.file.is_terminal()
    }

    pub fn refuse_terminal(&self) -> Result<()> {
        let name = &self.name;
        ensure!(
            !self.is_terminal(),
            "{name} is a terminal; use --force to read compressed data from it"
        );
        Ok(())
    }

    pub fn reader<'a>(&'a self, progress: &'a Progress, halt: &'a Halt) -> Feed<'a> {
        Feed { input: self, progress, halt, position: 0, origin: None, relay: None, deadline: None }
    }

    /// `None` for standard input.
    pub fn entry(&self, is_locked: bool) -> Option<Entry> {
        let (name, directory) = (self.name.clone(), self.directory.clone());
        Some(Entry {
            name,
            path: self.path.clone()?,
            directory,
            metadata: self.metadata.clone()?,
            is_locked,
        })
    }
}

/// An input's name in its directory, which outlasts its descriptor.
pub struct Entry {
    pub name: String,
    path: PathBuf,
    directory: Option<Arc<Directory>>,
    pub metadata: Metadata,
    /// Whether the input's own descriptor holds a lock on it.
    pub is_locked: bool,
}

impl Entry {
    /// Only what is still the same regular file is opened, since a FIFO would wait.
    pub fn open(&self) -> io::Result<File> {
        if self.is_unchanged() { self.reopen() } else { Err(io::ErrorKind::NotFound.into()) }
    }

    fn reopen(&self) -> io::Result<File> {
        match &self.directory {
            Some(place) => place.open_file(self.path.file_name().unwrap_or_default()),
            None => os::open(&self.path),
        }
    }

    fn is_unchanged(&self) -> bool {
        let now = match self.directory {
            Some(_) => self.reopen().and_then(|file| file.metadata()),
            None => fs::metadata(&self.path),
        };
        now.is_ok_and(|now| os::is_unchanged(&self.metadata, &now))
    }

    /// Deletes the file, if its name still leads to just the `len` bytes that were read. Says
    /// whether they live on under other hard links.
    pub fn remove(&self, len: u64) -> Result<bool> {
        let Self { name, path, metadata: before, .. } = self;
        ensure!(
            before.len() == len && self.is_unchanged(),
            "{name} changed while it was being read, so it was not removed"
        );
        let shared = os::links(before) > 1 && !path.is_symlink();
        let place =
            self.directory.clone().unwrap_or_else(|| Directory::open(directory(path)).into());
        place
            .remove(path.file_name().unwrap_or_default())
            .map_err(|error| anyhow!("{name}: cannot remove: {}", cause(&error)))?;
        Ok(shared)
    }
}

/// Reads an input, shows its progress, and stops waiting for it once the work has failed.
pub struct Feed<'a> {
    pub input: &'a Input,
    progress: &'a Progress,
    halt: &'a Halt,
    /// How many bytes it has read or skipped.
    pub position: u64,
    /// Where in the file it began, once it has had to ask.
    origin: Option<u64>,
    relay: Option<Relay>,
    /// From then on, a read fails with `WouldBlock`. It needs the relay.
    pub deadline: Option<Instant>,
}

/// How often a wait for the relay looks whether the work has stopped.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

impl Feed<'_> {
    /// That of its input.
    pub fn len(&self) -> Option<u64> {
        self.input.len()
    }

    pub fn start_relay(&mut self) -> io::Result<()> {
        Relay::start(&self.input.file).map(|relay| self.relay = Some(relay))
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let mut file = &self.input.file;
        loop {
            self.progress.reach(self.position);
            os::check_signals()?;
            if self.halt.is_set() {
                return Err(io::Error::other("the work has stopped"));
            }
            let left = self
                .deadline
                .map_or(LONGEST_WAIT, |it| it.saturating_duration_since(Instant::now()));
            let read = match &mut self.relay {
                Some(_) if left.is_zero() => return Err(io::ErrorKind::WouldBlock.into()),
                Some(relay) => relay.read(room, left.min(LONGEST_WAIT)),
                None if self.input.is_regular() => file.read(room),
                // Windows cannot wait for a pipe without reading it.
                None if cfg!(windows) => {
                    self.start_relay()?;
                    continue;
                }
                None if os::becomes_readable(file) => file.read(room),
                None => continue,
            };
            match read {
                // Another program may have left a shared pipe non-blocking.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                read => return read.inspect(|&len| self.position += len as u64),
            }
        }
    }
}

impl Source for Feed<'_> {
    /// Whatever stands in the way of a seek, the bytes can still be read through.
    fn seek_past(&mut self, len: u64) -> io::Result<bool> {
        let (mut file, Some(end)) = (&self.input.file, self.input.len()) else { return Ok(false) };
        self.origin =
            self.origin.or_else(|| file.stream_position().ok()?.checked_sub(self.position));
        // Past the end, the file is truncated or has grown. Reading will tell which.
        let goal = self.origin.map(|origin| origin + self.position + len).filter(|&at| at <= end);
        let moved = goal.is_some_and(|goal| file.seek(SeekFrom::Start(goal)).ok() == Some(goal));
        self.position += if moved { len } else { 0 };
        Ok(moved)
    }
}
