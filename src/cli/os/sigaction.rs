//! The one system call that has no safe wrapper. This module belongs to the binary, since the
//! library forbids `unsafe`.

/// Whether a signal is ignored, as `nohup` has `SIGHUP` ignored.
#[cfg(unix)]
#[expect(unsafe_code, reason = "only sigaction can tell, and it takes a raw pointer")]
pub fn is_ignored(signal: i32) -> bool {
    use nix::libc::{SIG_IGN, sigaction};

    // SAFETY: the struct holds only integers and an optional function pointer, so zeros are a valid
    // value. With no new action the call changes nothing, and only writes the current one there.
    unsafe {
        let mut action: sigaction = std::mem::zeroed();
        sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == SIG_IGN
    }
}

#[cfg(windows)]
pub fn is_ignored(_: i32) -> bool {
    false
}
