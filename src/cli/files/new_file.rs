//! An output that is a file of its own: how it is written, takes after its source, and is named.

use std::ffi::{OsStr, OsString};
use std::fs::{File, FileTimes, Metadata};
use std::io::{self, BufReader, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow};

use super::draft::{Draft, Existing, Naming};
use super::holes::Holes;
use super::input::SourceFile;
use crate::cli::names::directory;
use crate::cli::os::{self, Directory, FileId};
use crate::cli::terminal::report::{cause, write_error};
use crate::text::Escaped;

pub struct NewFile {
    draft: Draft,
    holes: Holes,
    path: PathBuf,
    /// The last part of the path.
    entry: OsString,
    existing: Existing,
    is_named: bool,
}

/// What must be on disk by the time that a file is complete.
#[derive(Clone, Copy)]
pub enum Durability<'a> {
    Nothing,
    /// Its bytes and its name, and these directories on the way to it.
    Synced(&'a [PathBuf]),
}

/// A file that has its name.
pub struct Made {
    path: PathBuf,
    /// Where it was made, whatever the path has come to lead to.
    place: Arc<Directory>,
    /// Some file systems give a file another number with its name, so this tells it.
    len: u64,
    pub id: Option<FileId>,
    /// What it could not take from its source, in words.
    pub warnings: Vec<String>,
}

impl Made {
    /// Whether its name still leads to it. One that cannot be opened is taken to be there.
    pub fn is_there(&self) -> bool {
        match self.open() {
            Ok(file) => file.metadata().is_ok_and(|now| now.len() == self.len),
            Err(error) => error.kind() != io::ErrorKind::NotFound,
        }
    }

    pub fn open(&self) -> io::Result<File> {
        self.place.open_file(self.path.file_name().unwrap_or_default())
    }
}

impl NewFile {
    /// It is made in `place` if that is given, whatever the path has come to lead to.
    pub fn create(
        path: PathBuf,
        place: Option<Arc<Directory>>,
        existing: Existing,
    ) -> Result<Self> {
        let failed = |error| create_error(&path, error);
        // `file_name` overlooks a slash at the end, which asks for a directory.
        let is_last = |entry: &&OsStr| {
            path.as_os_str().as_encoded_bytes().ends_with(entry.as_encoded_bytes())
        };
        let entry = path.file_name().filter(is_last).map(OsStr::to_owned);
        let entry = entry.ok_or_else(|| failed(io::ErrorKind::NotADirectory.into()))?;
        let draft = Draft::new(place.unwrap_or_else(|| Directory::open(directory(&path)).into()))
            .map_err(failed)?;
        Ok(Self { draft, holes: Holes::default(), path, entry, existing, is_named: false })
    }

    pub fn commit(
        mut self,
        source_file: Option<SourceFile>,
        durability: Durability,
    ) -> Result<Made> {
        let made = loop {
            let failed = |path: &Path, error| write_error(Escaped::name(path), error);
            let made = self.complete(source_file).map_err(|error| failed(&self.path, error))?;
            if let Durability::Synced(_) = durability {
                os::sync(&self.draft.file).map_err(|error| failed(&self.path, error))?;
            }
            if self.take_name()? {
                break made;
            }
        };
        if let Durability::Synced(above) = durability {
            // Naming it has changed the file too: on disk it still counts no link.
            os::sync(&self.draft.file)
                .map_err(|error| write_error(Escaped::name(&self.path), error))?;
            self.sync_directories(above).map_err(|error| {
                let name = Escaped::name(&self.path);
                anyhow!("{name}: cannot sync its directory: {}", cause(&error))
            })?;
        }
        let (metadata, warnings) = made;
        let (id, place) = (FileId::at(&self.path, &metadata), Arc::clone(&self.draft.directory));
        Ok(Made { path: self.path, place, len: metadata.len(), id, warnings })
    }

    pub fn name_at_once(&mut self) -> Result<()> {
        self.take_after(
            &self.draft.file.metadata().map_err(|error| create_error(&self.path, error))?,
            None,
        );
        while !self.take_name()? {}
        Ok(())
    }

    /// Says whether it has its name. If not, it has become a draft that can get one.
    fn take_name(&mut self) -> Result<bool> {
        if !self.is_named {
            let named = self.draft.name(&self.entry, self.existing);
            self.is_named = named.map_err(|error| create_error(&self.path, error))? == Naming::Done;
        }
        if !self.is_named {
            self.copy_to_new_draft().map_err(|error| create_error(&self.path, error))?;
        }
        Ok(self.is_named)
    }

    /// Does all that comes before the name. Gives its metadata, and any warnings.
    fn complete(&mut self, source_file: Option<SourceFile>) -> io::Result<(Metadata, Vec<String>)> {
        self.holes.finish(&self.draft.file)?;
        let file = &self.draft.file;
        // Each close reports late write errors. This one comes first, as it may also set the time.
        os::close(file.try_clone()?)?;
        let own = file.metadata()?;
        let warnings = self.take_after(&own, source_file);
        Ok((own, warnings))
    }

    /// What cannot be set stays as it is, which is private.
    fn take_after(&self, own: &Metadata, source_file: Option<SourceFile>) -> Vec<String> {
        let file = &self.draft.file;
        let Some(SourceFile { file: source, metadata, accessed }) = source_file else {
            let _ = self.draft.default_permissions().and_then(|it| file.set_permissions(it));
            return Vec::new();
        };
        let copy_times = || {
            let times = FileTimes::new().set_accessed(accessed.ok_or(io::ErrorKind::Unsupported)?);
            file.set_times(times.set_modified(metadata.modified()?))
        };
        let copied = [
            ("times", copy_times()),
            ("permissions", os::copy_access(file, own, source, metadata)),
        ];
        os::copy_owner(file, own, metadata);
        let name = Escaped::name(&self.path);
        let warning = |(what, copied): (_, io::Result<()>)| {
            Some(format!("{name}: cannot copy the source's {what}: {}", cause(&copied.err()?)))
        };
        copied.into_iter().filter_map(warning).collect()
    }

    fn copy_to_new_draft(&mut self) -> io::Result<()> {
        let mut old = self.draft.start_again()?;
        old.rewind()?;
        self.holes = Holes::default();
        io::copy(&mut BufReader::with_capacity(1 << 20, old), self).map(drop)
    }

    fn sync_directories(&self, above: &[PathBuf]) -> io::Result<()> {
        let file = &self.draft.file;
        self.draft.directory.sync(file)?;
        above.iter().try_for_each(|path| Directory::open(path).sync(file))
    }
}

impl Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let had_hole = self.holes.has_any;
        let len = self.holes.write(&self.draft.file, bytes)?;
        if self.holes.has_any && !had_hole {
            os::allow_holes(&self.draft.file);
        }
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn create_error(path: &Path, error: io::Error) -> anyhow::Error {
    let name = Escaped::name(path);
    match error.kind() {
        io::ErrorKind::AlreadyExists => anyhow!("{name} already exists; use --force to replace it"),
        _ => anyhow!("{name}: cannot create: {}", cause(&error)),
    }
}
