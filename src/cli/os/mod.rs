//! What differs between operating systems. `unix` and `other` offer the same functions.

#[cfg(not(unix))]
mod other;
#[cfg(unix)]
mod signals;
mod temporary;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
pub use other::*;
pub use temporary::Temporary;
#[cfg(unix)]
pub use {signals::*, unix::*};
