//! Every check that an output lands on no file that the command needs, under any of its names.
//!
//! To protect one more file, give it a [`Role`] and pass it to [`Guard::protect`].

use std::cell::LazyCell;
use std::collections::HashMap;
use std::fs;
use std::io;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::input::Input;
use super::output::Target;
use crate::cli::args::{Inputs, Outputs};
use crate::cli::names::{Suffix, directory};
use crate::cli::os::sink::{STANDARD_OUTPUT, Sink};
use crate::cli::os::{FileId, Follow};
use crate::text::Escaped;

/// What a file is to the command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    Base,
    /// A base from a folder that needs a base itself. It may be removed once it is decompressed.
    Link,
}

impl Role {
    fn refusal(self) -> &'static str {
        match self {
            Self::Input => "is another input, and is never replaced",
            Self::Base | Self::Link => "is the base, and is never replaced",
            Self::Output => "is already the output of another input",
        }
    }
}

pub struct Guard {
    roles: HashMap<FileId, Role>,
    stdout: LazyCell<Option<FileId>>,
}

impl Guard {
    /// Looks after the inputs that an output could reach before their turn.
    pub fn new(inputs: &Inputs, outputs: &Outputs) -> Result<Self> {
        let stdout = || stream_id(Sink::stdout().map(|sink| sink.0));
        let mut guard = Self { roles: HashMap::new(), stdout: LazyCell::new(stdout) };
        if inputs.files.len() < 2 {
            return Ok(guard);
        }
        for path in inputs.files.iter().filter(|&word| word != "-").map(Path::new) {
            if outputs.stdout {
                refuse_same(Escaped::name(path), &file_at(path), STANDARD_OUTPUT, &guard.stdout)?;
            } else if outputs.force {
                guard.protect(path, Role::Input);
            }
        }
        Ok(guard)
    }

    /// Protects the file at `path`, and the link to it if that is what the path names.
    pub fn protect(&mut self, path: &Path, role: Role) {
        self.roles
            .extend([file_at(path), entry_at(path)].into_iter().flatten().map(|id| (id, role)));
    }

    pub fn add_output(&mut self, id: Option<FileId>) {
        self.roles.extend(id.map(|id| (id, Role::Output)));
    }

    pub fn role_of(&self, input: &Input) -> Option<Role> {
        self.roles.get(&input.id()?).copied()
    }

    /// Refuses a target that is this input, or any protected file.
    pub fn check(&self, target: &Target, input: &Input) -> Result<()> {
        // A new file replaces the entry at its path, which may be a link to another file.
        let (name, entry, file) = match target {
            Target::Nowhere => return Ok(()),
            Target::Stdout => (STANDARD_OUTPUT.to_owned(), None, self.stdout.clone()),
            Target::Explicit(path) | Target::Derived(path, _) => {
                let id = |follow| target.look(follow).ok()?.id;
                let Some(entry) = id(Follow::No) else { return Ok(()) };
                (Escaped::name(path).to_string(), Some(entry), id(Follow::Yes))
            }
        };
        refuse_same(&input.name, &input.id(), &name, &file)?;
        let role = |id: &Option<FileId>| self.roles.get(id.as_ref()?).copied();
        // The base's own name may lead through any link to it.
        let as_base = role(&file).filter(|&role| matches!(role, Role::Base | Role::Link));
        if let Some(role) = as_base.or(role(&entry.or(file))) {
            bail!("{}: {name} {}", input.name, role.refusal());
        }
        Ok(())
    }

    /// Refuses to put a range where the whole original belongs, whether that is there or not.
    pub fn check_range(target: &Target, input: &Input, suffix: &Suffix) -> Result<()> {
        let original = input.path.as_deref().and_then(|path| suffix.take_off(path));
        let (Target::Explicit(path), Some(original)) = (target, original) else { return Ok(()) };
        let same_name = path.file_name() == original.file_name();
        ensure!(
            !same_name || file_at(directory(path)) != file_at(directory(&original)),
            "{}: a range is never written under the original's name",
            Escaped::name(path)
        );
        Ok(())
    }
}

fn refuse_same(
    input: impl std::fmt::Display,
    input_id: &Option<FileId>,
    output: &str,
    output_id: &Option<FileId>,
) -> Result<()> {
    ensure!(input_id.is_none() || input_id != output_id, "{input} and {output} are the same file");
    Ok(())
}

pub fn file_at(path: &Path) -> Option<FileId> {
    FileId::at(path, &fs::metadata(path).ok()?)
}

fn entry_at(path: &Path) -> Option<FileId> {
    FileId::at(path, &fs::symlink_metadata(path).ok()?)
}

pub fn stream_id(stream: io::Result<fs::File>) -> Option<FileId> {
    let file = stream.ok()?;
    FileId::of(&file, &file.metadata().ok()?)
}
