//! The files that `--base` names: finds and opens them, and puts their names to faults.

use std::collections::HashSet;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};
use walkdir::WalkDir;

use super::base_file::{BaseFile, MOST_OPEN};
use crate::base::{BaseError, Bases, Original, Unfit};
use crate::cli::os::{FileId, HIDDEN};
use crate::cli::terminal::report::cause;
use crate::stream::BaseOpener;
use crate::text::Escaped;

#[derive(Default)]
pub struct BaseFiles {
    /// In the order of `bases`.
    pub files: Vec<Arc<BaseFile>>,
    pub bases: Bases,
    /// What `--base` said, for messages.
    pub given: String,
    /// The numbers of those that it named outright.
    named: Vec<usize>,
    /// Those that lay in a folder and need a base themselves.
    pub found_links: HashSet<FileId>,
    /// Why the first thing in a folder that could not be opened was passed over.
    pub unopened: Option<String>,
    /// The same for the first compressed file whose original cannot be reached.
    unsound: Option<String>,
}

impl BaseFiles {
    /// In folders, it passes over the files that `excluded` gives, and over all that cannot serve.
    /// They `are_vital` if a source is to be removed for their sake.
    pub fn open(
        mut opener: BaseOpener,
        paths: &[PathBuf],
        are_vital: bool,
        excluded: impl FnOnce() -> HashSet<FileId>,
    ) -> Result<Self> {
        let (mut found, mut given, open) = (Self::default(), Vec::new(), Arc::default());
        let mut add = |path: &Path, is_named: bool, files: &mut Vec<_>| -> Result<bool> {
            let (file, raw) = BaseFile::open(path, &open, are_vital)?;
            let opened = opener.open(raw, format!("{}: cannot read the base: ", file.name));
            if let Some(refusal) = opened.refusal.as_ref().filter(|_| !is_named) {
                bail!("{refusal}");
            }
            let is_link = matches!(opened.original, Original::Linked(_));
            files.push(file);
            given.push(opened);
            Ok(is_link)
        };
        let mut seen = std::cell::LazyCell::new(excluded);
        for path in paths {
            if path.as_os_str() == "-" || !path.is_dir() {
                found.named.push(found.files.len());
                add(path, true, &mut found.files)?;
                continue;
            }
            for entry in WalkDir::new(path).max_open(MOST_OPEN).sort_by_file_name() {
                let added = entry.map_err(|error| unwalked(&error, path)).and_then(|entry| {
                    // Such a file is about to lose its name.
                    if are_vital
                        && entry.file_name().as_encoded_bytes().starts_with(HIDDEN.as_bytes())
                    {
                        return Ok(());
                    }
                    let metadata = fs::metadata(entry.path()).ok().filter(Metadata::is_file);
                    let id = metadata.and_then(|it| FileId::at(entry.path(), &it));
                    let Some(id) = id.filter(|id| seen.insert(id.clone())) else { return Ok(()) };
                    found
                        .found_links
                        .extend(add(entry.path(), false, &mut found.files)?.then_some(id));
                    Ok(())
                });
                found.unopened = found.unopened.or(added.err().map(|error| error.to_string()));
            }
        }
        let names = paths.iter().map(|path| Escaped::name(path).to_string());
        let unsound = given.iter().find_map(|it| it.fault.clone());
        Ok(Self { bases: Bases::new(given), given: listed(names), unsound, ..found })
    }

    /// For an encoder, which would otherwise pass over a named one in silence.
    pub fn decode_links(&self) -> Result<()> {
        self.bases.decode_links(&self.named).map_err(|error| match error {
            BaseError::Read(error) => anyhow!("{}", cause(&error)),
            BaseError::Unfit(unfit) => anyhow!("{}: {}", self.given, self.explained(unfit)),
        })
    }

    /// Gives those that the input has used, and all that these need.
    pub fn end_input(&self) -> Vec<&BaseFile> {
        self.bases.end_input().into_iter().map(|i| &*self.files[i]).collect()
    }

    /// Puts names to a fault of the bases.
    pub fn error(&self, error: BaseError, input: &str) -> anyhow::Error {
        match error {
            BaseError::Read(error) => anyhow!("{}", cause(&error)),
            unfit if self.given.is_empty() => anyhow!("{input}: {unfit}; name it with --base"),
            BaseError::Unfit(unfit) => {
                anyhow!("{input} against {}: {}", self.given, self.explained(unfit))
            }
        }
    }

    fn explained(&self, unfit: Unfit) -> String {
        use Unfit::*;
        match (unfit, self.unopened.as_ref().or(self.unsound.as_ref())) {
            (
                Missing { expected }
                | Wrong { expected }
                | NotAmong { expected, .. }
                | MissingLink { expected, .. },
                Some(unopened),
            ) => {
                format!(
                    "it needs a file of {expected} bytes, which may be one that was passed over: {unopened}"
                )
            }
            (
                TooShort { .. } | Changed { .. } | Circle | MissingLinkOrCircle { .. },
                Some(unopened),
            ) => {
                format!("{unfit}; the right one may have been passed over: {unopened}")
            }
            (MissingLink { link, expected }, _) => {
                let name = &self.files[link].name;
                format!(
                    "a link of the chain is missing: {name} needs a base of its own, a file of {expected} bytes"
                )
            }
            _ => unfit.to_string(),
        }
    }
}

fn unwalked(error: &walkdir::Error, top: &Path) -> anyhow::Error {
    let cause = error.io_error().map_or_else(|| error.to_string(), cause);
    anyhow!("{}: cannot open the base: {cause}", Escaped::name(error.path().unwrap_or(top)))
}

/// `a`, `a and b`, or `a, b and c`.
pub fn listed(names: impl Iterator<Item = String>) -> String {
    let mut names: Vec<_> = names.collect();
    match (names.pop().unwrap_or_default(), names.join(", ")) {
        (last, others) if others.is_empty() => last,
        (last, others) => format!("{others} and {last}"),
    }
}
