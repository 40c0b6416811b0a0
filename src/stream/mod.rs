mod chunk;
mod error;
mod escape;
mod memory;
mod reader;
mod record;
pub use memory::InMemory;
