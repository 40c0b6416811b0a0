//! Reads a file on a thread of its own, so that a wait for it can be given up on any system.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::Duration;

use crate::cli::os;

/// The most that is read at a time.
const PIECE: usize = 256 << 10;

pub struct Relay {
    /// The last is empty, or an error.
    pieces: Receiver<io::Result<Vec<u8>>>,
    unread: Cursor<Vec<u8>>,
}

impl Relay {
    pub fn start(file: &File) -> io::Result<Self> {
        let (mut file, (sender, pieces)) = (file.try_clone()?, sync_channel(1));
        let relay = move || {
            let mut room = vec![0; PIECE];
            loop {
                let read = match file.read(&mut room) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    // Another program may have left a shared pipe non-blocking.
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                        os::becomes_readable(&file);
                        continue;
                    }
                    read => read,
                };
                let is_last = !matches!(read, Ok(1..));
                if sender.send(read.map(|len| room[..len].to_vec())).is_err() || is_last {
                    return;
                }
            }
        };
        os::uninterrupted(|| thread::Builder::new().spawn(relay))?;
        Ok(Self { pieces, unread: Cursor::default() })
    }

    /// Fails with `WouldBlock` if nothing comes in time.
    pub fn read(&mut self, room: &mut [u8], patience: Duration) -> io::Result<usize> {
        if self.unread.position() == self.unread.get_ref().len() as u64 {
            self.unread = Cursor::new(match self.pieces.recv_timeout(patience) {
                Ok(piece) => piece?,
                Err(RecvTimeoutError::Timeout) => return Err(io::ErrorKind::WouldBlock.into()),
                Err(RecvTimeoutError::Disconnected) => Vec::new(),
            });
        }
        self.unread.read(room)
    }
}
