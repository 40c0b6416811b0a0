//! The one writer for standard output, and for all else that is written in place.
//!
//! Rust's own `Stdout` will not do: it takes a bad descriptor for success, and gives up on a pipe
//! that another program has left non-blocking.

use std::fs::File;
use std::io::{self, Write};

use crate::cli::os;

pub const STANDARD_OUTPUT: &str = "standard output";

pub struct Sink(pub File);

impl Sink {
    pub fn stdout() -> io::Result<Self> {
        os::duplicate(io::stdout()).map(Self)
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match self.0.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => os::await_room(&self.0),
                written => return written,
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
