//! A file or standard input, open for reading.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek};
use std::path::PathBuf;

use anyhow::{Result, anyhow, bail, ensure};

use super::os::{self, FileId};
use super::progress::Progress;
use super::report::cause;
use super::walk::Origin;
use crate::stream::{Halt, Source};
use crate::text::Escaped;

pub struct Input {
    /// For messages.
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// As it was when opened.
    pub metadata: Metadata,
    file: File,
}

impl Input {
    pub fn open(origin: &Origin) -> Result<Self> {
        let (name, path, file) = match origin {
            Origin::Stdin => ("standard input".to_owned(), None, os::duplicate(io::stdin())),
            Origin::File(found) => {
                let name = Escaped::name(&found.path).to_string();
                (name, Some(found.path.clone()), os::open(&found.path, !found.walked))
            }
        };
        let opened = file.and_then(|file| Ok((file.metadata()?, file)));
        let (metadata, file) =
            opened.map_err(|error| anyhow!("{name}: cannot open: {}", cause(&error)))?;
        if metadata.is_dir() {
            bail!(
                "{name} is a directory; use -r for each file in it, or `tar -I huff` for one archive"
            );
        }
        os::widen_pipe(&file, &metadata);
        Ok(Self { name, path, metadata, file })
    }

    pub fn id(&self) -> Option<FileId> {
        FileId::of(self.path.as_deref(), &self.metadata)
    }

    /// The length that it claims, if that can be believed. Either way it is read to its end.
    pub fn len(&self) -> Option<u64> {
        Some(self.metadata.len()).filter(|&len| self.metadata.is_file() && len > 0)
    }

    /// Its metadata, if it is a regular file that was named: an output takes after no other.
    pub fn model(&self) -> Option<&Metadata> {
        Some(&self.metadata).filter(|metadata| self.path.is_some() && metadata.is_file())
    }

    /// Its first bytes, if they can be had without waiting, and otherwise zeros.
    pub fn lead(&self) -> [u8; 8] {
        let mut lead = [0; 8];
        if self.metadata.is_file() {
            let _ = os::read_at(&self.file, &mut lead, 0);
        }
        lead
    }

    pub fn is_terminal(&self) -> bool {
        !self.metadata.is_file() && self.file.is_terminal()
    }

    pub fn refuse_terminal(&self) -> Result<()> {
        let name = &self.name;
        ensure!(
            !self.is_terminal(),
            "{name} is a terminal; use --force to read compressed data from it"
        );
        Ok(())
    }

    pub fn reader<'a>(&'a self, progress: &'a Progress, halt: &'a Halt) -> Reader<'a> {
        Reader { input: self, progress, halt, position: 0, origin: None }
    }

    /// Deletes the file, if its name still leads to just the `len` bytes that were read.
    pub fn remove(&self, len: u64) -> Result<()> {
        let (name, Some(path)) = (&self.name, &self.path) else { return Ok(()) };
        let same = |now: Metadata| now.len() == len && os::is_unchanged(&self.metadata, &now);
        ensure!(
            fs::metadata(path).is_ok_and(same),
            "{name} changed while it was being read, so it was not removed"
        );
        fs::remove_file(path).map_err(|error| anyhow!("{name}: cannot remove: {}", cause(&error)))
    }
}

/// Reads an input, shows its progress, and stops waiting for it once the work has failed.
pub struct Reader<'a> {
    input: &'a Input,
    progress: &'a Progress,
    halt: &'a Halt,
    /// How many bytes it has read or skipped.
    pub position: u64,
    /// Where in the file it began, once it has skipped. Reading at an offset then saves the seeks.
    origin: Option<u64>,
}

impl Read for Reader<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let mut file = &self.input.file;
        loop {
            self.progress.reach(self.position);
            if self.halt.is_set() {
                return Err(io::Error::other("the work has stopped"));
            }
            if self.input.metadata.is_file() || os::becomes_readable(file) {
                let read = match self.origin {
                    Some(origin) => os::read_at(file, room, origin + self.position),
                    None => file.read(room),
                };
                match read {
                    // Another program may have left a shared pipe non-blocking.
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                    read => return read.inspect(|&len| self.position += len as u64),
                }
            }
        }
    }
}

impl Source for Reader<'_> {
    fn seek_past(&mut self, len: u64) -> io::Result<bool> {
        let (mut file, Some(end)) = (&self.input.file, self.input.len()) else { return Ok(false) };
        let origin = match self.origin {
            Some(origin) => origin,
            None => file.stream_position()?.saturating_sub(self.position),
        };
        if origin + self.position + len > end {
            // It is truncated, or has grown. Reading will tell which.
            return Ok(false);
        }
        (self.origin, self.position) = (Some(origin), self.position + len);
        Ok(true)
    }
}
