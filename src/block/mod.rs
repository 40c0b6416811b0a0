//! The block coder: one plane in a slice, its blocks out in another, and back.
//!
//! [`split`] cuts a [`plane`] into blocks. Each block gets its [`code`], and [`encode`] and
//! [`decode`] walk that tree's [`layout`]. `oracle` does the same a bit at a time, and is the place
//! to start reading. `--fast` takes its counts from a [`sample`] and its tree from [`groups`].
//!
//! Nothing here does I/O or knows of numbers.

mod code;
mod decode;
mod encode;
mod error;
mod groups;
mod header;
mod io;
mod layout;
mod nest;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod plane;
mod recent;
pub mod sample;
#[cfg(test)]
mod sample_tests;
mod scratch;
mod settings;
mod split;
#[cfg(test)]
mod tests;
mod unread;

pub use decode::BlockDecoder;
pub use error::BlockError;
pub use header::{Block, Kind, block_kinds};
pub use io::{NoRoom, PlaneReader, PlaneWriter};
pub use plane::PlaneEncoder;
pub use settings::Settings;
pub use unread::Unread;
