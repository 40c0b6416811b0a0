//! Turns the names on the command line into the files to work on.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, anyhow};
use walkdir::WalkDir;

use super::args::Inputs;
use super::names::{directory, has_suffix};
use super::report::cause;
use crate::text::Escaped;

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
}

impl Found {
    pub fn is_walked(&self) -> bool {
        self.depth > 0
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
        Self::File(Found { layout: layout(&path), path, depth: 0 })
    }
}

/// Each input in turn. In directories it takes the regular files that have the suffix if
/// `compressed`, and otherwise those that lack it.
pub fn origins(inputs: &Inputs, compressed: bool) -> impl Iterator<Item = Result<Origin>> {
    let stdin = inputs.files.is_empty().then_some(Ok(Origin::Stdin));
    let named = inputs.files.iter().flat_map(move |word| -> Box<dyn Iterator<Item = _>> {
        match Origin::named(word) {
            Origin::File(root) if inputs.recursive && root.path.is_dir() => {
                Box::new(walk(root, compressed))
            }
            origin => Box::new(std::iter::once(Ok(origin))),
        }
    });
    stdin.into_iter().chain(named)
}

fn walk(root: Found, compressed: bool) -> impl Iterator<Item = Result<Origin>> {
    // Sorting reads a directory whole before anything is written into it.
    let entries = WalkDir::new(&root.path).sort_by_file_name().into_iter();
    entries.filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_file() && has_suffix(entry.path()) == compressed => {
            let layout = root.layout.join(entry.path().strip_prefix(&root.path).ok()?);
            Some(Ok(Origin::File(Found { depth: entry.depth(), path: entry.into_path(), layout })))
        }
        Ok(_) => None,
        Err(error) => {
            let name = Escaped::name(error.path().unwrap_or(&root.path));
            Some(Err(anyhow!("{name}: cannot read: {}", error.io_error().map(cause)?)))
        }
    })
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
