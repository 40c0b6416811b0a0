//! Files on Windows, which has no owners, modes or signals.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::fs::OpenOptionsExt;
use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::{Mutex, OnceLock};

use super::{Access, EntryKind, Follow, HIDDEN, Status};

/// The first gives a file's volume and its number there, and the second lets it have holes.
pub type RawCalls = (fn(&File) -> Option<(u64, u128)>, fn(&File));

static RAW_CALLS: OnceLock<RawCalls> = OnceLock::new();

/// `FILE_FLAG_BACKUP_SEMANTICS`.
const OPEN_DIRECTORIES: u32 = 0x0200_0000;

/// Tells a file from all others, whatever its names: its volume and its number there.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileId(u64, u128);

impl FileId {
    pub fn at(path: &Path, metadata: &Metadata) -> Option<Self> {
        // With no access asked for, this opens a directory or a file in use too.
        let mut options = File::options();
        Self::of(&options.access_mode(0).custom_flags(OPEN_DIRECTORIES).open(path).ok()?, metadata)
    }

    /// `None` for a console or a pipe.
    pub fn of(file: &File, _: &Metadata) -> Option<Self> {
        winapi_util::file::typ(file).ok().filter(winapi_util::file::Type::is_disk)?;
        // On ReFS the short number is not unique, and FAT has no other.
        let long = RAW_CALLS.get().and_then(|(long_id, _)| long_id(file));
        let (volume, number) = long.or_else(|| {
            let facts = winapi_util::file::information(file).ok()?;
            Some((facts.volume_serial_number(), facts.file_index().into()))
        })?;
        Some(Self(volume, number))
    }
}

pub fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Windows leaves it to each program to expand `*` and `?`.
pub fn arguments() -> Vec<OsString> {
    wild::args_os().collect()
}

pub fn strip_suffix(name: &OsStr, suffix: &str) -> Option<OsString> {
    let name: Vec<u16> = name.encode_wide().collect();
    name.strip_suffix(&Vec::from_iter(suffix.encode_utf16())[..]).map(OsString::from_wide)
}

/// The system makes `NUL` and its like into paths among the devices.
pub fn names_device(path: &Path) -> bool {
    let whole = std::path::absolute(path).unwrap_or_default();
    let mut parts = whole.components();
    let is_device = |prefix: Prefix| matches!(prefix, Prefix::DeviceNS(_));
    matches!(parts.next(), Some(Component::Prefix(prefix)) if is_device(prefix.kind()))
        && parts.all(|part| part == Component::RootDir)
}

pub fn special_bits(_: &Metadata) -> Vec<&'static str> {
    Vec::new()
}

/// Takes a step that a read-only file at `path` would refuse. Gives its permissions too, if it had to
/// change them. If the step fails all the same, the file is left as it was.
fn despite_read_only<T>(
    path: &Path,
    step: impl Fn() -> io::Result<T>,
) -> io::Result<(T, Option<fs::Permissions>)> {
    let error = match step() {
        Ok(result) => return Ok((result, None)),
        Err(error) => error,
    };
    let before = fs::symlink_metadata(path).map(|metadata| metadata.permissions());
    let Some(before) = before.ok().filter(fs::Permissions::readonly) else { return Err(error) };
    let mut writable = before.clone();
    #[expect(clippy::permissions_set_readonly_false, reason = "that is harmful only on Unix")]
    writable.set_readonly(false);
    fs::set_permissions(path, writable)?;
    let result = step().inspect_err(|_| _ = fs::set_permissions(path, before.clone()))?;
    Ok((result, Some(before)))
}

pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

pub fn read_at(mut file: &File, offset: u64, room: &mut [u8]) -> io::Result<()> {
    static POSITION: Mutex<()> = Mutex::new(());
    let _turn = POSITION.lock();
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(room)
}

pub fn forget_cached(_: &File) {}

pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub fn names_descriptor(_: &Path) -> bool {
    false
}

pub fn is_unchanged(before: &Metadata, now: &Metadata) -> bool {
    before.len() == now.len() && before.modified().ok() == now.modified().ok()
}

pub fn links(_: &Metadata) -> u64 {
    1
}

pub fn can_seek(metadata: &Metadata) -> bool {
    metadata.is_file()
}

pub fn has_descriptors(_: usize) -> bool {
    true
}

pub fn allow_holes(file: &File) {
    RAW_CALLS.get().inspect(|(_, set_sparse)| set_sparse(file));
}

pub fn is_memory_limited() -> bool {
    false
}

pub fn copy_access(file: &File, _: &Metadata, _: &File, theirs: &Metadata) -> io::Result<()> {
    file.set_permissions(theirs.permissions())
}

pub fn copy_owner(_: &File, _: &Metadata, _: &Metadata) {}

pub fn mirror_directory(path: &Path, _source: &Path) -> io::Result<()> {
    fs::create_dir(path)
}

pub struct Directory(PathBuf);

impl Directory {
    pub fn open(path: &Path) -> Self {
        Self(path.to_owned())
    }

    pub fn current() -> Self {
        Self(PathBuf::new())
    }

    pub fn parent(&self) -> io::Result<Self> {
        self.0.parent().map(Self::open).ok_or(io::ErrorKind::NotFound.into())
    }

    pub fn status(&self, name: &OsStr, follow: Follow) -> io::Result<Status> {
        let path = self.0.join(name);
        let metadata =
            if follow == Follow::Yes { path.metadata() } else { path.symlink_metadata() }?;
        Ok(Status { id: FileId::at(&path, &metadata), kind: kind_of(metadata.file_type()) })
    }

    pub fn open_file(&self, name: &OsStr) -> io::Result<File> {
        File::open(self.unlinked(name)?)
    }

    pub fn enter(&self, name: &OsStr) -> io::Result<Self> {
        self.unlinked(name).map(Self)
    }

    fn unlinked(&self, name: &OsStr) -> io::Result<PathBuf> {
        let path = self.0.join(name);
        if path.is_symlink() { Err(io::Error::other("it has become a link")) } else { Ok(path) }
    }

    pub fn id(&self) -> Option<FileId> {
        FileId::at(&self.0, &fs::metadata(&self.0).ok()?)
    }

    pub fn entries(&self) -> io::Result<Vec<(OsString, EntryKind)>> {
        let named = |entry: io::Result<fs::DirEntry>| {
            let entry = entry?;
            Ok((entry.file_name(), kind_of(entry.file_type()?)))
        };
        fs::read_dir(&self.0)?.map(named).collect()
    }

    pub fn create(&self, name: &OsStr, _: Access) -> io::Result<File> {
        File::create_new(self.0.join(name))
    }

    pub fn create_unnamed(&self, _: Access) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(&self, _: &File, _: &OsStr) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// A file that is open elsewhere may keep its name until it is closed, and another command would
    /// then rely on it as a base. So it is renamed first.
    pub fn remove(&self, name: &OsStr) -> io::Result<()> {
        let path = self.0.join(name);
        let hidden = self.0.join(format!("{HIDDEN}{:032x}", fastrand::u128(..)));
        fs::rename(&path, &hidden)?;
        let removed = despite_read_only(&hidden, || fs::remove_file(&hidden));
        removed.map(drop).inspect_err(|_| _ = fs::rename(&hidden, &path))
    }

    pub fn rename(&self, old: &OsStr, new: &OsStr) -> io::Result<()> {
        let (old, new) = (self.0.join(old), self.0.join(new));
        despite_read_only(&new, || fs::rename(&old, &new)).map(drop)
    }

    pub fn rename_to_unused(&self, old: &OsStr, new: &OsStr) -> io::Result<()> {
        let (from, to) = (self.0.join(old), self.0.join(new));
        let permissions = fs::metadata(&from)?.permissions();
        fs::hard_link(&from, &to)?;
        // The two names share the mark of being read-only, which removing one may have to clear.
        let _ = self.remove(old).and_then(|()| fs::set_permissions(&to, permissions));
        Ok(())
    }

    pub fn sync(&self, _neighbour: &File) -> io::Result<()> {
        Ok(())
    }
}

fn kind_of(kind: fs::FileType) -> EntryKind {
    match kind {
        _ if kind.is_symlink() => EntryKind::Link,
        _ if kind.is_dir() => EntryKind::Directory,
        _ => EntryKind::File,
    }
}

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// Windows syncs only what is open for writing. A read-only file loses that mark just while it is opened.
pub fn sync_unwritable(_: &File, path: &Path) -> io::Result<()> {
    // The mark is that of the file, and not of a link to it.
    let path = &if path.is_symlink() { fs::canonicalize(path)? } else { path.to_owned() };
    match despite_read_only(path, || File::options().write(true).open(path)) {
        Ok((file, before)) => {
            before.map_or(Ok(()), |before| fs::set_permissions(path, before)).and(sync(&file))
        }
        // Such a disk has nothing waiting to be written.
        Err(error) if error.kind() == io::ErrorKind::ReadOnlyFilesystem => Ok(()),
        Err(error) => Err(error),
    }
}

pub fn widen_pipe(_: &File) {}

pub fn becomes_readable(_: &File) -> bool {
    true
}

pub fn await_room(_: &File) {
    std::thread::yield_now();
}

pub fn prepare(calls: RawCalls) {
    RAW_CALLS.get_or_init(|| calls);
}

pub struct DeferredSignals;

impl DeferredSignals {
    pub fn new() -> Self {
        Self
    }
}

pub fn check_signals() -> io::Result<()> {
    Ok(())
}

pub fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
    step()
}

pub fn is_closed_pipe(error: &io::Error) -> bool {
    const PIPE_NOT_CONNECTED: i32 = 233;
    error.kind() == io::ErrorKind::BrokenPipe || error.raw_os_error() == Some(PIPE_NOT_CONNECTED)
}

pub fn raise_closed_pipe() {
    std::process::exit(1)
}

pub fn fail_on_abort() {}
