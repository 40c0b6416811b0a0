//! Puts sound records around any payloads, for fixtures and for fuzzing.

use super::escape::{TRAILER, hide_markers};
use super::record::{ChunkHeader, Record, Tally};
use crate::payload::Form;
use crate::window::Window;

/// A stream of chunks, each given as its form, its original bytes and its payload.
pub fn stream(chunks: &[(Form, &[u8], &[u8])]) -> Vec<u8> {
    windowed(Window::DEFAULT, false, chunks)
}

/// The same with any window, and the same flag on each chunk.
pub fn windowed(window: Window, is_dependent: bool, chunks: &[(Form, &[u8], &[u8])]) -> Vec<u8> {
    let (mut file, mut tally) = (Record::Start(window).to_bytes().to_vec(), Tally::default());
    for (index, &(form, bytes, payload)) in (0..).zip(chunks) {
        let (len, size, checksum) = (bytes.len(), payload.len(), crc32fast::hash(bytes));
        let mut body = [payload, &[0; TRAILER]].concat();
        let escaped = hide_markers(&mut body, size);
        let header = ChunkHeader {
            form,
            escaped,
            is_dependent,
            len,
            size,
            index,
            link: tally.chain,
            checksum,
        };
        file.extend(&*Record::Chunk(header).to_bytes());
        file.extend(&body[..header.body_size()]);
        tally = Tally::after(&header);
    }
    [&file[..], &Record::End(tally).to_bytes()].concat()
}
