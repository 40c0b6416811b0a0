//! Whole streams from one slice to another, on one thread: the codec without its I/O.

use std::io;

use super::chunk::{ChunkDecoder, ChunkEncoder, chunk_room};
use super::error::Error;
use super::reader::Reader;
use super::record::{CHUNK_LEN, LONGEST_RECORD, Record, Tally};
use crate::block::Effort;
use crate::kernel::{Kernel, SLACK};

/// What the benchmark times. Its output vectors only ever grow, so that a second run neither
/// allocates nor zeroes.
pub struct InMemory {
    kernel: Kernel,
    encoder: ChunkEncoder,
    decoder: ChunkDecoder,
}

impl InMemory {
    /// Uses the kernel that the command would.
    pub fn from_env() -> io::Result<Self> {
        Kernel::from_env().map(Self::new).map_err(io::Error::other)
    }

    pub(crate) fn new(kernel: Kernel) -> Self {
        Self { kernel, encoder: ChunkEncoder::new(kernel), decoder: ChunkDecoder::new(kernel) }
    }

    /// The name of the kernel.
    pub fn kernel(&self) -> &'static str {
        self.kernel.name()
    }

    /// Compresses to the start of `out`, and gives the size.
    pub fn compress(&mut self, bytes: &[u8], best: bool, out: &mut Vec<u8>) -> usize {
        let effort = Effort::best_if(best);
        let put = |record: Record, at: usize, out: &mut Vec<u8>| {
            let bytes = record.to_bytes();
            room(out, at, LONGEST_RECORD)[..bytes.len()].copy_from_slice(&bytes);
            at + bytes.len()
        };
        let (mut at, mut tally) = (put(Record::Start, 0, out), Tally::default());
        for (index, bytes) in (0..).zip(bytes.chunks(CHUNK_LEN)) {
            let room = room(out, at, chunk_room(bytes.len()));
            let chunk = self.encoder.encode(bytes, index, effort, room);
            (at, tally) = (at + chunk.size(), chunk.link(tally.chain, room));
        }
        put(Record::End(tally), at, out)
    }

    /// Decompresses to the start of `out`, and gives the length.
    pub fn decompress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> io::Result<usize> {
        let mut reader = Reader::new(bytes);
        while let Some(chunk) = reader.next_chunk()? {
            let body = &bytes[reader.totals().compressed as usize..];
            reader.skip_body(&chunk.header)?;
            let room = room(out, chunk.start as usize, chunk.header.len + SLACK);
            self.decoder
                .decode(&chunk.header, body, room)
                .map_err(|damage| Error::from(damage.at(chunk.offset)))?;
        }
        Ok(reader.totals().original as usize)
    }
}

fn room(out: &mut Vec<u8>, at: usize, len: usize) -> &mut [u8] {
    out.resize(out.len().max(at + len), 0);
    &mut out[at..]
}
