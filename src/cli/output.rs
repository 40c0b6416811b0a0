//! Where the bytes go, and the care taken that no file is lost, exposed or left half written.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};

use super::input::Input;
use super::names::directory;
use super::os::{self, Directory, FileId, Temporary};
use super::report::{cause, write_error};
use crate::text::Escaped;

/// Up to this many bytes in or out, a file is done so soon that a signal can wait for it, unless
/// it is to replace another.
const BRIEF: u64 = 256 << 10;

pub enum Target {
    Nowhere,
    Stdout,
    /// Given with `-o`, so it may be a device or a FIFO.
    Explicit(PathBuf),
    /// Made from the input's name.
    Derived(PathBuf),
}

/// Whether an existing file may be replaced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Refuse,
    Replace,
}

pub struct Output {
    /// For messages.
    pub name: String,
    pub written: u64,
    /// `None` if the bytes are only counted.
    file: Option<File>,
    /// For a new file, as opposed to a stream that is written in place.
    pending: Option<Pending>,
}

struct Pending {
    temporary: Temporary,
    target: PathBuf,
    existing: Existing,
}

impl Output {
    pub fn open(target: Target, input: &Input, existing: Existing) -> Result<Self> {
        let (path, explicit) = match target {
            Target::Nowhere => return Ok(Self::nowhere()),
            Target::Stdout => {
                return Self::in_place(
                    "standard output".to_owned(),
                    os::duplicate(io::stdout()),
                    input,
                );
            }
            Target::Explicit(path) => (path, true),
            Target::Derived(path) => (path, false),
        };
        let name = Escaped::name(&path).to_string();
        let old = fs::symlink_metadata(&path);
        match &old {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => bail!("{name}: cannot create: {}", cause(error)),
            Ok(_) => {
                if let Ok(found) = fs::metadata(&path) {
                    ensure!(!found.is_dir(), "{name} is a directory, and is never replaced");
                    refuse_same_file(&name, FileId::of(Some(&path), &found), input)?;
                    if explicit && (!found.is_file() || os::names_descriptor(&path)) {
                        let file = File::options().write(true).append(found.is_file()).open(&path);
                        return Self::in_place(name, file, input);
                    }
                }
                ensure!(existing == Existing::Replace, already_exists(&name));
            }
        }
        let (file, temporary) = Temporary::create(directory(&path))
            .map_err(|error| anyhow!("{name}: cannot create: {}", cause(&error)))?;
        if old.is_ok() || input.len().is_none_or(|len| len > BRIEF) {
            temporary.watch_signals();
        }
        let pending = Pending { temporary, target: path, existing };
        Ok(Self { name, written: 0, file: Some(file), pending: Some(pending) })
    }

    pub fn nowhere() -> Self {
        Self { name: String::new(), written: 0, file: None, pending: None }
    }

    fn in_place(name: String, file: io::Result<File>, input: &Input) -> Result<Self> {
        let opened = file.and_then(|file| Ok((file.metadata()?, file)));
        let (metadata, file) =
            opened.map_err(|error| anyhow!("{name}: cannot open: {}", cause(&error)))?;
        refuse_same_file(&name, FileId::of(None, &metadata), input)?;
        os::widen_pipe(&file, &metadata);
        Ok(Self { name, written: 0, file: Some(file), pending: None })
    }

    pub fn is_terminal(&self) -> bool {
        !self.is_new_file() && self.file.as_ref().is_some_and(File::is_terminal)
    }

    pub fn is_new_file(&self) -> bool {
        self.pending.is_some()
    }

    /// Completes the output. A new file takes after `model` and then gets its name; if `durable`,
    /// both are on disk when this returns. Gives the new file's identity.
    pub fn commit(self, model: Option<&Metadata>, durable: bool) -> Result<Option<FileId>> {
        let (name, Some(file)) = (self.name, self.file) else { return Ok(None) };
        let failed = |error| write_error(&name, error);
        let Some(Pending { temporary, target, existing }) = self.pending else {
            return os::close(file).map(|()| None).map_err(failed);
        };
        let metadata = file.metadata().map_err(failed)?;
        os::take_after(&file, &metadata, model);
        if durable {
            file.sync_all().map_err(failed)?;
        }
        os::close(file).map_err(failed)?;
        let unsynced = |error| anyhow!("{name}: cannot sync its directory: {}", cause(&error));
        // Opening it can fail, which must not come after the old target is gone.
        let parent = durable.then(|| Directory::open(directory(&target))).transpose();
        let parent = parent.map_err(unsynced)?;
        let named = temporary.name(|path| match existing {
            Existing::Replace => path.persist(&target),
            Existing::Refuse => path.persist_noclobber(&target),
        });
        named.map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => anyhow!(already_exists(&name)),
            _ => anyhow!("{name}: cannot create: {}", cause(&error)),
        })?;
        parent.map_or(Ok(()), Directory::sync).map_err(unsynced)?;
        Ok(FileId::of(Some(&target), &metadata))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(pending) = &self.pending
            && self.written + bytes.len() as u64 > BRIEF
        {
            pending.temporary.watch_signals();
        }
        let len = loop {
            let Some(file) = &mut self.file else { break bytes.len() };
            match file.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => os::await_room(file),
                written => break written?,
            }
        };
        self.written += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Makes the directories for `path`. If `durable`, those up to `root` are on disk afterwards.
pub fn make_directories(path: &Path, root: &Path, durable: bool) -> Result<()> {
    let wanted = directory(path);
    let made = fs::create_dir_all(wanted).and_then(|()| {
        let mut below_root = wanted.ancestors().take_while(|at| durable && at.starts_with(root));
        below_root.try_for_each(|at| Directory::open(directory(at))?.sync())
    });
    made.map_err(|error| anyhow!("{}: cannot create: {}", Escaped::name(wanted), cause(&error)))
}

fn refuse_same_file(name: &str, id: Option<FileId>, input: &Input) -> Result<()> {
    ensure!(id.is_none() || id != input.id(), "{} and {name} are the same file", input.name);
    Ok(())
}

fn already_exists(name: &str) -> String {
    format!("{name} already exists; use --force to replace it")
}
