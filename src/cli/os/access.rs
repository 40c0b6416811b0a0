//! Who may use what huff makes, on Unix: nobody who could not use the source.

use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

const OWNER: u32 = 0o700;
const STICKY: u32 = 0o1000;
const SET_GROUP: u32 = 0o2000;

/// Gives a new private file the group and the mode of a source.
pub fn copy_access(
    file: &File,
    own: &Metadata,
    source: &File,
    theirs: &Metadata,
) -> io::Result<()> {
    let mode = share(file, own, theirs, acl::of_file(source));
    file.set_permissions(Permissions::from_mode(mode))
}

/// Gives a file away, if the user may. After that it may no longer be changed.
pub fn copy_owner(file: &File, own: &Metadata, theirs: &Metadata) {
    if own.uid() != theirs.uid() {
        let _ = fchown(file, Some(theirs.uid()), None);
    }
}

/// Makes a directory that is no more open than `source`, or than any new one there would be. Its
/// owner can always fill it.
pub fn mirror_directory(path: &Path, source: &Path) -> io::Result<()> {
    // Only the system knows what the umask and a default ACL come to, and it shows by doing.
    fs::create_dir(path)?;
    let allowed = fs::metadata(path).map_or(OWNER, |made| made.mode());
    fs::remove_dir(path)?;
    DirBuilder::new().mode(OWNER).create(path)?;
    let open_up = || {
        let (made, theirs) = (
            File::options().read(true).custom_flags(nix::libc::O_NOFOLLOW).open(path)?,
            fs::metadata(source)?,
        );
        let own = made.metadata()?;
        let mode = share(&made, &own, &theirs, acl::of_path(source)) & allowed;
        let special = theirs.mode() & STICKY | own.mode() & SET_GROUP;
        made.set_permissions(Permissions::from_mode(mode | OWNER | special))
    };
    // If that fails, the directory stays private.
    let _ = open_up();
    Ok(())
}

/// Puts `file` in the group of `theirs` if it can, and gives the mode that is then safe.
fn share(file: &File, own: &Metadata, theirs: &Metadata, acl: io::Result<Vec<u8>>) -> u32 {
    // An ACL that cannot be read may shut anybody out.
    let mode = acl.map_or(theirs.mode() & OWNER, |acl| without_acl(theirs.mode(), &acl));
    if own.gid() == theirs.gid() || fchown(file, None, Some(theirs.gid())).is_ok() {
        return mode;
    }
    // Under another group people move between "group" and "others", so both get only what both had.
    let both = mode >> 3 & mode & 0o7;
    mode & OWNER | both << 3 | both
}

/// The mode that gives nobody more than `mode` and `acl` did together.
///
/// With an ACL, the group's bits in the mode are only a mask over its entries, and the group has an
/// entry of its own. Whoever is named in an entry will count as "group" or "others" without it.
fn without_acl(mode: u32, acl: &[u8]) -> u32 {
    const NAMED_USER: u16 = 2;
    const GROUP: u16 = 4;
    const NAMED_GROUP: u16 = 8;
    let mask = mode >> 3 & 0o7;
    let (mut group, mut others) = (mask, mode & 0o7);
    // After a version of 4 bytes, each entry has a tag, its permissions and an id.
    for entry in acl.get(4..).unwrap_or_default().chunks_exact(8) {
        let allowed = u32::from(entry[2]) & mask;
        match u16::from_le_bytes([entry[0], entry[1]]) {
            NAMED_USER => (group, others) = (group & allowed, others & allowed),
            GROUP => group &= allowed,
            NAMED_GROUP => others &= allowed,
            _ => {}
        }
    }
    mode & OWNER | group << 3 | others
}

/// Reads an access ACL as Linux stores it. It is empty if there is none.
#[cfg(target_os = "linux")]
mod acl {
    use rustix::fs::{fgetxattr, getxattr};
    use rustix::io::Errno;

    use super::*;

    const NAME: &str = "system.posix_acl_access";

    pub fn of_file(file: &File) -> io::Result<Vec<u8>> {
        read(|room| fgetxattr(file, NAME, room))
    }

    pub fn of_path(path: &Path) -> io::Result<Vec<u8>> {
        read(|room| getxattr(path, NAME, room))
    }

    fn read(get: impl Fn(&mut [u8]) -> Result<usize, Errno>) -> io::Result<Vec<u8>> {
        // Room for 500 entries.
        let mut room = [0; 4096];
        match get(&mut room) {
            Err(Errno::NODATA | Errno::NOTSUP | Errno::NOSYS) => Ok(Vec::new()),
            len => Ok(room[..len?].to_vec()),
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod acl {
    use super::*;

    pub fn of_file(_: &File) -> io::Result<Vec<u8>> {
        Ok(Vec::new())
    }

    pub fn of_path(_: &Path) -> io::Result<Vec<u8>> {
        Ok(Vec::new())
    }
}
