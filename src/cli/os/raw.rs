//! The system calls that have no safe wrapper. This module belongs to the binary, since the library
//! forbids `unsafe`.

#![expect(unsafe_code, reason = "these calls take raw pointers")]

#[cfg(unix)]
pub use unix::is_ignored as CALLS;
#[cfg(windows)]
pub use windows::CALLS;

#[cfg(unix)]
mod unix {
    use nix::libc::{SIG_IGN, sigaction};

    /// Whether a signal is ignored, as `nohup` has `SIGHUP` ignored.
    pub fn is_ignored(signal: i32) -> bool {
        // SAFETY: the struct holds only integers and an optional function pointer, so zeros are a valid
        // value. With no new action the call changes nothing, and only writes the current one there.
        unsafe {
            let mut action: sigaction = std::mem::zeroed();
            sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == SIG_IGN
        }
    }
}

#[cfg(windows)]
mod windows {
    use std::fs::File;
    use std::os::windows::io::AsRawHandle;
    use std::ptr::{null, null_mut};

    use windows_sys::Win32::Storage::FileSystem::{
        FILE_ID_INFO, FileIdInfo, GetFileInformationByHandleEx,
    };
    use windows_sys::Win32::System::IO::DeviceIoControl;
    use windows_sys::Win32::System::Ioctl::FSCTL_SET_SPARSE;

    type Calls = (fn(&File) -> Option<(u64, u128)>, fn(&File));
    pub const CALLS: Calls = (long_id, set_sparse);

    /// A file's volume, and its number there in all of its 128 bits.
    fn long_id(file: &File) -> Option<(u64, u128)> {
        let (mut info, size) = (FILE_ID_INFO::default(), size_of::<FILE_ID_INFO>() as u32);
        // SAFETY: the handle is open, and `info` is the struct that this class fills, of `size` bytes.
        let result = unsafe {
            GetFileInformationByHandleEx(
                file.as_raw_handle(),
                FileIdInfo,
                (&raw mut info).cast(),
                size,
            )
        };
        (result != 0)
            .then(|| (info.VolumeSerialNumber, u128::from_le_bytes(info.FileId.Identifier)))
    }

    /// Where this fails, the file holds its zeros.
    fn set_sparse(file: &File) {
        let (handle, mut written) = (file.as_raw_handle(), 0);
        // SAFETY: the handle is open and not overlapped. This request needs neither buffer, so the call
        // writes only to `written`.
        unsafe {
            DeviceIoControl(
                handle,
                FSCTL_SET_SPARSE,
                null(),
                0,
                null_mut(),
                0,
                &mut written,
                null_mut(),
            )
        };
    }
}
