//! The block coder: one chunk's bytes in a slice, its payload out in another, and back.
//!
//! [`payload`] takes a chunk apart into planes as [`form`] advises, and [`split`] cuts each plane
//! into blocks. Each block gets its [`code`], and [`encode`] and [`decode`] walk that tree's
//! [`layout`]. `oracle` does the same a bit at a time, and is the place to start reading.
//!
//! Nothing here does I/O or knows of threads.

mod code;
mod decode;
mod effort;
mod encode;
mod error;
mod header;
mod layout;
mod nest;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod plane;
pub mod sample;
mod scratch;
mod split;
#[cfg(test)]
mod tests;
mod unread;

pub use decode::BlockDecoder;
pub use effort::{Effort, Search};
pub use error::BlockError;
pub use header::{Block, Kind, block_kinds};
pub use plane::PlaneEncoder;
pub use unread::Unread;
