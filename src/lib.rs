//! huff
#![forbid(unsafe_code)]
#![allow(dead_code, unused_imports)]
mod block;
mod buffer;
mod huffman;
mod kernel;
mod number;
mod stream;

#[doc(hidden)]
pub use stream::InMemory;
