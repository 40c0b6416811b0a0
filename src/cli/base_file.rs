//! The file that `--base` names: opens it, and tells whether it can still be relied on.

use std::fs::{self, File, Metadata};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};

use super::os;
use super::report::cause;
use crate::base::{Base, BaseError};
use crate::text::Escaped;

pub struct BaseFile {
    /// For messages.
    pub name: String,
    pub path: PathBuf,
    pub base: Base,
    file: Arc<File>,
    /// As it was when opened.
    metadata: Metadata,
}

impl BaseFile {
    pub fn open(path: &Path) -> Result<Self> {
        let name = Escaped::name(path).to_string();
        let failed = |error| anyhow!("{name}: cannot open the base: {}", cause(&error));
        // Before it is opened, since a FIFO would wait there for a writer.
        ensure!(
            path.as_os_str() != "-" && fs::metadata(path).map_err(failed)?.is_file(),
            "{name} cannot be the base: that must be a regular file, in which huff can seek"
        );
        let file = Arc::new(os::open(path, true).map_err(failed)?);
        let metadata = file.metadata().map_err(failed)?;
        let shared = Arc::clone(&file);
        let read_at = move |offset, room: &mut [u8]| os::read_at(&shared, offset, room);
        let base = Base::with(metadata.len(), read_at);
        Ok(Self { name, path: path.to_owned(), base, file, metadata })
    }

    /// Fails for `input`, and says what follows, unless the base's name still leads to its bytes.
    pub fn check(&self, input: &str, so: &str) -> Result<()> {
        let now = fs::metadata(&self.path);
        let is_unchanged = now.is_ok_and(|now| os::is_unchanged(&self.metadata, &now));
        ensure!(is_unchanged, "{input}: the base {} changed meanwhile, so {so}", self.name);
        Ok(())
    }

    /// A base that was just written may not be on disk yet, and is needed as much as the output.
    pub fn sync(&self) {
        // Some systems refuse this for a file that is only open for reading.
        let _ = os::sync(&self.file);
    }
}

/// Puts the names of both files to a fault of the base.
pub fn base_error(error: BaseError, input: &str, base: Option<&BaseFile>) -> anyhow::Error {
    match (error, base) {
        (error, None) => anyhow!("{input}: {error}; name it with --base"),
        (BaseError::Read(error), Some(BaseFile { name, .. })) => {
            anyhow!("{name}: cannot read the base: {}", cause(&error))
        }
        (unfit, Some(BaseFile { name, .. })) => anyhow!("{input} against {name}: {unfit}"),
    }
}
