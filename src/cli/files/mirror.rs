//! The directories that `--output-dir` needs.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use super::walk::Found;
use crate::cli::names::directory;
use crate::cli::os;
use crate::cli::terminal::report::cause;
use crate::text::Escaped;

#[derive(Default)]
pub struct Mirror {
    /// The directories that got a new directory, which is not known to be on disk.
    unsynced: Vec<PathBuf>,
}

impl Mirror {
    /// Makes the directories above `target`. Those that stand for directories above `source` are no
    /// more open than those are.
    pub fn make_way(&mut self, target: &Path, source: &Found) -> Result<()> {
        let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.is_dir();
        let mut models = source.mirrored();
        let missing = target.ancestors().skip(1).take_while(is_missing);
        let missing: Vec<_> = missing.map(|path| (path, models.next())).collect();
        for (path, source_file) in missing.into_iter().rev() {
            match make(path, source_file) {
                Ok(()) => self.unsynced.push(directory(path).to_owned()),
                // Another process was quicker, or the path has `..` in it.
                Err(_) if path.is_dir() => {}
                Err(error) => {
                    let name = Escaped::name(path);
                    return Err(anyhow!("{name}: cannot create: {}", cause(&error)));
                }
            }
        }
        Ok(())
    }

    /// The directories to sync before a file under them is safe.
    pub fn unsynced(&self) -> &[PathBuf] {
        &self.unsynced
    }

    pub fn mark_synced(&mut self) {
        self.unsynced.clear();
    }
}

fn make(path: &Path, source_file: Option<&Path>) -> io::Result<()> {
    source_file
        .map_or_else(|| fs::create_dir(path), |source_file| os::mirror_directory(path, source_file))
}
