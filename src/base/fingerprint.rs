//! A few samples of a base, by which it is still known after a change.
//!
//! Two checkpoints of one model have the same length and header, so the samples are spread over the
//! whole file. They only say which base to try first, and choose the words of an error: a chunk's own checksum decides.

use std::io;

use super::Base;

const SAMPLES: usize = 8;
const LONGEST_SAMPLE: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint {
    pub len: u64,
    /// The low byte of each sample's CRC-32.
    pub digests: [u8; SAMPLES],
}

impl Fingerprint {
    pub fn of(base: &Base) -> io::Result<Self> {
        let mut digests = [0; SAMPLES];
        for (i, place) in digests.iter_mut().enumerate() {
            *place = digest(base, base.len(), i)?.unwrap_or_default();
        }
        Ok(Self { len: base.len(), digests })
    }

    /// Whether `base` may be the file's start: it is empty, or has all the samples that it reaches.
    pub fn starts_with(&self, base: &Base) -> io::Result<bool> {
        let mut reached = 0;
        while let Some(&expected) = self.digests.get(reached)
            && let Some(found) = digest(base, self.len, reached)?
        {
            if found != expected {
                return Ok(false);
            }
            reached += 1;
        }
        Ok(base.len() < self.len && (reached > 0 || base.len() == 0))
    }

    /// Whether most of the samples are still there in `base`.
    pub fn resembles(&self, base: &Base) -> io::Result<bool> {
        let mut same = 0;
        for (i, &expected) in self.digests.iter().enumerate() {
            same += usize::from(digest(base, self.len, i)? == Some(expected));
        }
        // A base this short has empty samples, which any file matches.
        Ok(same > SAMPLES / 2 && self.len >= 2 * SAMPLES as u64)
    }
}

/// Of the sample from the middle of part `i` of a file of `len` bytes, if `base` reaches that far.
fn digest(base: &Base, len: u64, i: usize) -> io::Result<Option<u8>> {
    let half_part = len / (2 * SAMPLES as u64);
    let (offset, sample_len) = ((2 * i as u64 + 1) * half_part, half_part.min(LONGEST_SAMPLE));
    if offset + sample_len > base.len() {
        return Ok(None);
    }
    let sample = &mut [0; LONGEST_SAMPLE as usize][..sample_len as usize];
    base.read_at(offset, sample)?;
    Ok(Some(crc32fast::hash(sample) as u8))
}
