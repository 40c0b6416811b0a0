//! The files that `--base` names: finds and opens them, and tells whether they can be relied on.

use std::collections::{HashSet, VecDeque};
use std::fs::{self, File, Metadata};
use std::io::{self, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Result, anyhow, bail, ensure};
use walkdir::WalkDir;

use super::names::directory;
use crate::base::{Base, BaseError, Bases, Given};
use crate::cli::os::{self, Directory, FileId};
use crate::cli::terminal::report::cause;
use crate::stream::{BaseOpener, Nature};
use crate::text::Escaped;

/// So many of the files are open at a time, however many there are.
const MOST_OPEN: usize = 16;

pub struct BaseFile {
    /// For messages.
    pub name: String,
    pub path: PathBuf,
    /// As it was when first opened.
    metadata: Metadata,
    open: Arc<OpenFiles>,
}

/// Each with the address of its [`BaseFile`]. The latest is first.
type OpenFiles = Mutex<VecDeque<(usize, Arc<File>)>>;

#[derive(Default)]
pub struct BaseFiles {
    /// In the order of `bases`.
    pub files: Vec<Arc<BaseFile>>,
    pub bases: Bases,
    /// What `--base` said, for messages.
    pub given: String,
    /// The first that was named and needs a base itself.
    dependent: Option<String>,
}

/// Gathers [`BaseFiles`].
struct Collector {
    opener: BaseOpener,
    open: Arc<OpenFiles>,
    found: Vec<(Arc<BaseFile>, Given)>,
}

impl BaseFiles {
    /// In folders, it passes over the files that `excluded` gives, and over all that cannot serve.
    pub fn open(
        opener: BaseOpener,
        paths: &[PathBuf],
        excluded: impl FnOnce() -> HashSet<FileId>,
    ) -> Result<Self> {
        if paths.is_empty() {
            return Ok(Self::default());
        }
        let mut collector = Collector { opener, open: Arc::default(), found: Vec::new() };
        let (mut seen, mut dependent) = (std::cell::LazyCell::new(excluded), None);
        for path in paths {
            if path.as_os_str() == "-" || !path.is_dir() {
                let (file, given, nature) = collector.open(path)?;
                dependent = dependent.or((nature == Nature::Dependent).then(|| file.name.clone()));
                collector.found.push((file, given));
                continue;
            }
            let entries =
                WalkDir::new(path).max_open(MOST_OPEN).sort_by_file_name().into_iter().flatten();
            for path in entries.map(walkdir::DirEntry::into_path) {
                let metadata = fs::metadata(&path).ok().filter(Metadata::is_file);
                if metadata.and_then(|it| FileId::at(&path, &it)).is_some_and(|id| seen.insert(id))
                    && let Ok((file, given, Nature::Plain | Nature::Compressed)) =
                        collector.open(&path)
                {
                    collector.found.push((file, given));
                }
            }
        }
        let (files, given): (_, Vec<_>) = collector.found.into_iter().unzip();
        let names = paths.iter().map(|path| Escaped::name(path).to_string());
        Ok(Self { files, bases: Bases::new(given), given: listed(names), dependent })
    }

    /// Refuses a base that stands for no original. A reader tries its own bytes first, since an
    /// earlier release may have used those.
    pub fn refuse_dependent(&self) -> Result<()> {
        match &self.dependent {
            Some(name) => {
                bail!("{name} needs a base of its own, so it cannot be one; decompress it first")
            }
            None => Ok(()),
        }
    }

    /// Those that a chunk has used since the last call.
    pub fn take_used(&self) -> Vec<&BaseFile> {
        self.bases.take_used().into_iter().map(|i| &*self.files[i]).collect()
    }

    /// Puts names to a fault of the bases.
    pub fn error(&self, error: BaseError, input: &str) -> anyhow::Error {
        match (error, self.refuse_dependent()) {
            (BaseError::Read(error), _) => anyhow!("{}", cause(&error)),
            (_, Err(dependent)) => anyhow!("{input}: {dependent}"),
            (unfit, _) if self.given.is_empty() => anyhow!("{input}: {unfit}; name it with --base"),
            (unfit, _) => anyhow!("{input} against {}: {unfit}", self.given),
        }
    }
}

/// `a`, `a and b`, or `a, b and c`.
pub fn listed(names: impl Iterator<Item = String>) -> String {
    let mut names: Vec<_> = names.collect();
    match (names.pop().unwrap_or_default(), names.join(", ")) {
        (last, others) if others.is_empty() => last,
        (last, others) => format!("{others} and {last}"),
    }
}

impl Collector {
    fn open(&mut self, path: &Path) -> Result<(Arc<BaseFile>, Given, Nature)> {
        let name = Escaped::name(path).to_string();
        let failed = |error| anyhow!("{name}: cannot open the base: {}", cause(&error));
        // Before it is opened, since a FIFO would wait there for a writer.
        ensure!(
            path.as_os_str() != "-" && os::can_seek(&fs::metadata(path).map_err(failed)?),
            "{name} cannot be the base: that must be a regular file, a folder or a block device, in which huff can seek"
        );
        let mut opened = os::open(path).map_err(failed)?;
        let metadata = opened.metadata().map_err(failed)?;
        let len = if metadata.is_file() {
            metadata.len()
        } else {
            opened.seek(SeekFrom::End(0)).map_err(failed)?
        };
        let file = Arc::new(BaseFile {
            name: name.clone(),
            path: path.to_owned(),
            metadata,
            open: Arc::clone(&self.open),
        });
        file.keep_open(Arc::new(opened));
        let shared = Arc::clone(&file);
        let raw = Base::with(len, move |offset, room: &mut [u8]| {
            os::read_at(&*shared.file()?, offset, room)
        });
        let (Given { original, raw }, nature) = self.opener.open(raw);
        let named = |base: Base| {
            let name = name.clone();
            Base::with(base.len(), move |offset, room: &mut [u8]| {
                let failed = |error| {
                    io::Error::other(format!("{name}: cannot read the base: {}", cause(&error)))
                };
                base.read_at(offset, room).map_err(failed)
            })
        };
        Ok((file, Given { original: named(original), raw: raw.map(named) }, nature))
    }
}

impl BaseFile {
    fn key(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    fn keep_open(&self, file: Arc<File>) {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        open.retain(|other| other.0 != self.key());
        open.truncate(MOST_OPEN - 1);
        open.push_front((self.key(), file));
    }

    fn file(&self) -> io::Result<Arc<File>> {
        let open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, file)) = open.iter().find(|other| other.0 == self.key()) {
            return Ok(Arc::clone(file));
        }
        drop(open);
        let file = self.is_unchanged().then(|| os::open(&self.path));
        let file = Arc::new(file.ok_or_else(|| io::Error::other("it has changed meanwhile"))??);
        self.keep_open(Arc::clone(&file));
        Ok(file)
    }

    fn is_unchanged(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|now| os::is_unchanged(&self.metadata, &now))
    }

    /// Fails for `input`, and says what follows, unless the base's name still leads to its bytes.
    pub fn check(&self, input: &str, so: &str) -> Result<()> {
        ensure!(self.is_unchanged(), "{input}: the base {} changed meanwhile, so {so}", self.name);
        Ok(())
    }

    /// Whether it can be found again once huff and its caller have ended.
    pub fn has_name(&self) -> bool {
        !os::names_descriptor(&self.path) && os::links(&self.metadata) > 0
    }

    /// Puts its bytes and its name on disk. One that was just written may not be there yet, and is
    /// needed as much as the output.
    pub fn sync(&self) -> io::Result<()> {
        let file = self.file()?;
        os::sync_unwritable(&file, &self.path)?;
        let target = self.path.is_symlink().then(|| fs::canonicalize(&self.path)).transpose()?;
        let mut names = target.iter().chain([&self.path]);
        names.try_for_each(|path| Directory::open(directory(path)).sync(&file))
    }
}
