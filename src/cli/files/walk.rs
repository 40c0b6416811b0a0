//! Turns the names on the command line into the files to work on.
//!
//! A walk goes from each directory's descriptor to the next. So a directory that is swapped for a
//! link meanwhile cannot lead it out of the tree.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow};

use crate::cli::args::Inputs;
use crate::cli::names::{Suffix, directory};
use crate::cli::os::{self, Directory, EntryKind, FileId};
use crate::cli::terminal::report::cause;
use crate::text::Escaped;

/// Besides the one that was named, so many of the directories above a file stay open.
const MOST_OPEN: usize = 8;
/// The most that a walk has open: those, and two more while it enters and reads a directory.
pub const DESCRIPTORS: usize = 1 + MOST_OPEN + 2;

/// What the names on the command line lead to, in their order.
pub enum Met {
    Input(Result<Origin>),
    Warning(String),
}

pub enum Origin {
    Stdin,
    File(Found),
}

pub struct Found {
    pub path: PathBuf,
    /// Its place under `--output-dir`.
    pub layout: PathBuf,
    /// How far below a directory of the command line it was met. 0 if it was named itself.
    depth: usize,
    /// The one that holds it, if a walk met it.
    pub directory: Option<Arc<Directory>>,
}

impl Found {
    pub fn is_walked(&self) -> bool {
        self.depth > 0
    }

    pub fn open(&self) -> io::Result<File> {
        match (&self.directory, self.path.file_name()) {
            (Some(directory), Some(name)) => directory.open_file(name),
            _ => os::open(&self.path),
        }
    }

    /// Its path, or its likeness under an `--output-dir`.
    pub fn under(&self, output_dir: Option<&Path>) -> PathBuf {
        output_dir.map_or_else(|| self.path.clone(), |root| root.join(&self.layout))
    }

    /// The directories between it and the one that was named.
    pub fn walked_through(&self) -> impl Iterator<Item = &Path> {
        self.path.ancestors().take(self.depth).skip(1)
    }

    /// The directories above it that have a likeness under `--output-dir`, the nearest first.
    /// After `-r .` the last one's likeness is the output directory itself.
    pub fn mirrored(&self) -> impl Iterator<Item = &Path> {
        let count = self.layout.components().count().saturating_sub(1).max(self.depth);
        self.path.ancestors().take(count).map(directory)
    }
}

impl Origin {
    pub fn named(word: &OsString) -> Self {
        if word == "-" {
            return Self::Stdin;
        }
        let path = PathBuf::from(word);
        Self::File(Found { layout: layout(&path), path, depth: 0, directory: None })
    }
}

/// Each input in turn. In directories it takes the regular files that have the suffix if
/// `compressed`, and otherwise those that lack it.
pub fn origins(inputs: &Inputs, compressed: bool) -> impl Iterator<Item = Met> {
    let stdin = inputs.files.is_empty().then_some(Met::Input(Ok(Origin::Stdin)));
    let named = inputs.files.iter().flat_map(move |word| -> Box<dyn Iterator<Item = _>> {
        match Origin::named(word) {
            Origin::File(root) if inputs.recursive && root.path.is_dir() => {
                Box::new(Walk::new(root, &inputs.suffix, compressed))
            }
            origin => Box::new(std::iter::once(Met::Input(Ok(origin)))),
        }
    });
    stdin.into_iter().chain(named)
}

struct Walk<'a> {
    root: PathBuf,
    /// The directory that is being walked.
    here: Found,
    suffix: &'a Suffix,
    compressed: bool,
    has_begun: bool,
    /// From the root to there.
    levels: Vec<Level>,
    /// How many links it has passed, and how many other things that are no regular files.
    skipped: [u64; 2],
}

struct Level {
    name: OsString,
    directory: Option<Arc<Directory>>,
    id: Option<FileId>,
    /// Those that are still to come, the next last. All are read before any file is written there.
    entries: Vec<(OsString, EntryKind)>,
}

impl<'a> Walk<'a> {
    fn new(here: Found, suffix: &'a Suffix, compressed: bool) -> Self {
        let root = here.path.clone();
        Self {
            root,
            here,
            suffix,
            compressed,
            has_begun: false,
            levels: Vec::new(),
            skipped: [0; 2],
        }
    }

    fn descend(&mut self, name: OsString, directory: Directory) -> io::Result<()> {
        let mut entries = directory.entries()?;
        entries.sort_unstable_by(|a, b| b.cmp(a));
        if !self.levels.is_empty() {
            self.here.path.push(&name);
            self.here.layout.push(&name);
        }
        self.levels.push(Level {
            name,
            id: directory.id(),
            directory: Some(directory.into()),
            entries,
        });
        if let Some(far @ 1..) = self.levels.len().checked_sub(MOST_OPEN + 1) {
            self.levels[far].directory = None;
        }
        Ok(())
    }

    /// A parent that was closed is opened from its child, unless that has been moved out of it.
    fn ascend(&mut self) {
        let child = self.levels.pop().and_then(|level| level.directory);
        let Some(parent) = self.levels.last_mut() else { return };
        if parent.directory.is_none() {
            let above = child.and_then(|child| child.parent().ok());
            parent.directory = above.filter(|above| above.id() == parent.id).map(Arc::new);
        }
        self.here.layout.pop();
        // Unlike `pop`, this leaves the root as it was spelt.
        match self.levels.len() {
            1 => self.here.path.clone_from(&self.root),
            _ => _ = self.here.path.pop(),
        }
    }

    /// The current directory. If it is closed, it is reached again from the root.
    fn current(&mut self) -> io::Result<Arc<Directory>> {
        let open = self.levels.iter().rposition(|level| level.directory.is_some()).unwrap_or(0);
        let mut directory = self.levels[open].directory.clone().expect("the root stays open");
        for level in &self.levels[open + 1..] {
            directory = directory.enter(&level.name)?.into();
            if directory.id() != level.id {
                return Err(io::Error::other("it has been replaced meanwhile"));
            }
        }
        self.levels.last_mut().expect("it has a level").directory = Some(Arc::clone(&directory));
        Ok(directory)
    }

    /// Takes the next entry of the current directory, and gives it if it is a file to work on.
    fn visit(&mut self, name: OsString, kind: EntryKind) -> Result<Option<Origin>> {
        let wanted = kind == EntryKind::Directory
            || kind == EntryKind::File && self.suffix.is_on(name.as_ref()) == self.compressed;
        self.skipped[0] += u64::from(kind == EntryKind::Link);
        self.skipped[1] += u64::from(kind == EntryKind::Other);
        if !wanted {
            return Ok(None);
        }
        let path = self.here.path.join(&name);
        let current = self.current().map_err(|error| {
            self.ascend();
            unreadable(directory(&path), &error)
        })?;
        if kind == EntryKind::Directory {
            let entered = current.enter(&name).and_then(|directory| self.descend(name, directory));
            return entered.map(|()| None).map_err(|error| unreadable(&path, &error));
        }
        let (layout, depth) = (self.here.layout.join(name), self.levels.len());
        Ok(Some(Origin::File(Found { path, layout, depth, directory: Some(current) })))
    }

    fn skipped(&mut self) -> Option<Met> {
        let counts = std::mem::take(&mut self.skipped).into_iter().zip(["link", "special file"]);
        let counts = counts.filter(|&(count, _)| count > 0);
        let counts: Vec<_> = counts
            .map(|(count, what)| format!("{count} {what}{}", if count > 1 { "s" } else { "" }))
            .collect();
        let (name, counts) = (Escaped::name(&self.root), counts.join(" and "));
        (!counts.is_empty()).then(|| {
            Met::Warning(format!("{name}: skipped {counts}, as -r takes only regular files"))
        })
    }
}

impl Iterator for Walk<'_> {
    type Item = Met;

    fn next(&mut self) -> Option<Self::Item> {
        if !std::mem::replace(&mut self.has_begun, true)
            && let Err(error) = self.descend(OsString::new(), Directory::open(&self.root))
        {
            return Some(Met::Input(Err(unreadable(&self.root, &error))));
        }
        while let Some(level) = self.levels.last_mut() {
            match level.entries.pop() {
                None => self.ascend(),
                Some((name, kind)) => {
                    if let Some(found) = self.visit(name, kind).transpose() {
                        return Some(Met::Input(found));
                    }
                }
            }
        }
        self.skipped()
    }
}

fn unreadable(path: &Path, error: &io::Error) -> anyhow::Error {
    anyhow!("{}: cannot read: {}", Escaped::name(path), cause(error))
}

/// A path below the current directory keeps all its parts. Any other keeps only its last, so that
/// no output can leave `--output-dir`.
fn layout(path: &Path) -> PathBuf {
    let parts = path.components().filter(|part| *part != Component::CurDir);
    if parts.clone().all(|part| matches!(part, Component::Normal(_))) {
        parts.collect()
    } else {
        path.file_name().unwrap_or_default().into()
    }
}
