//! Puts sound records around any payloads, for fixtures and for fuzzing.

use super::escape::{TRAILER, hide_markers};
use super::record::{ChunkHeader, Record, Tally};
use crate::payload::Form;

/// A stream of chunks, each given as its form, its original bytes and its payload.
pub fn stream(chunks: &[(Form, &[u8], &[u8])]) -> Vec<u8> {
    let (mut file, mut tally) = (Record::Start.to_bytes().to_vec(), Tally::default());
    for (index, &(form, bytes, payload)) in (0..).zip(chunks) {
        let (len, size, checksum) = (bytes.len(), payload.len(), crc32fast::hash(bytes));
        let mut body = [payload, &[0; TRAILER]].concat();
        let escaped = hide_markers(&mut body, size);
        let header = ChunkHeader { form, escaped, len, size, index, link: tally.chain, checksum };
        file.extend(&*Record::Chunk(header).to_bytes());
        file.extend(&body[..header.body_size()]);
        tally = Tally::after(&header);
    }
    [&file[..], &Record::End(tally).to_bytes()].concat()
}
