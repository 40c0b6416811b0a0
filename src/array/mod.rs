//! The array layer: a chunk's bytes in, planes for the block coder out, and back.
//!
//! Huffman coding sees one byte at a time, so it needs numbers that are small. The [`steps`] make
//! them so:
//!
//! ```text
//! bytes -> words -> [palette | base] -> differences -> zigzag -> columns -> planes
//! ```
//!
//! A [`Recipe`] says which steps a chunk takes, and [`search`] finds one from samples of its bytes.
//! [`encode`] and [`decode`] run the steps. `oracle` does the same a number at a time, and is the
//! place to start reading. Nothing here knows of trees, file formats or I/O.

mod decode;
mod encode;
mod error;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod plan;
mod planes;
mod recipe;
mod search;
mod steps;
mod workbench;

pub use decode::ArrayDecoder;
pub use encode::ArrayEncoder;
pub use error::ArrayError;
pub use plan::{Plain, Plan, Width};
pub use recipe::Recipe;
pub use search::{Candidate, Depth, Look, weigh_base};
#[cfg(test)]
pub use steps::differences::{LONGEST_LAG, Lags};
pub use steps::words::Words;
