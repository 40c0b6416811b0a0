//! What differs between operating systems. `other` offers the same items as the Unix modules.

#[cfg(unix)]
mod access;
#[cfg(unix)]
mod directory;
#[cfg(not(unix))]
mod other;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
pub use other::*;
#[cfg(unix)]
pub use {access::*, directory::*, signals::*, unix::*};
