//! The array layer: numbers in, planes for the block coder out, and back.
//!
//! Huffman coding sees one byte at a time, so it needs numbers that are small. The [`steps`] make
//! them so:
//!
//! ```text
//! words -> [decimals -> factor | palette | base] -> differences -> zigzag -> planes -> columns
//! ```
//!
//! A [`Recipe`] says which steps an array takes, and is stored before its planes. [`search`] finds one
//! from samples, [`pipeline`] takes the steps, and [`decode`] undoes them. `oracle` does the same a
//! number at a time, and is the place to start reading. The block layer codes the planes and says
//! what they cost. Nothing here knows of copies, chunks or I/O.

mod decode;
mod encode;
mod error;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod pipeline;
mod plain;
mod planes;
mod recipe;
mod search;
mod steps;

pub use decode::ArrayDecoder;
pub use encode::ArrayEncoder;
pub use error::ArrayError;
pub use plain::{Plain, Width};
pub use recipe::Recipe;
pub use search::{Breadth, Glance, Look, Sampled};
pub use steps::factor::Factor;
pub use steps::words::Words;
#[cfg(test)]
pub use steps::{
    decimals::Decimals,
    differences::{LONGEST_LAG, Lags},
};
