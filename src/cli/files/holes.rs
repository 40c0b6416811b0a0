//! Leaves holes in a new file where it would hold zeros, so that a disk image comes back small.

use std::io::{self, Seek, SeekFrom, Write};

/// Only whole pages of this size are left out. Smaller holes would scatter a file for little gain.
const PAGE: usize = 8 << 10;
static ZEROS: [u8; PAGE] = [0; PAGE];

/// Writes one file from its start.
#[derive(Default)]
pub struct Holes {
    /// How many bytes it was given.
    len: u64,
    /// How many of those, at the end, are zeros that the file has not been moved past.
    owed: u64,
    /// This is set before the file is first moved past a hole.
    pub has_any: bool,
}

impl Holes {
    /// Takes the first bytes that are all data or all hole, and says how many.
    pub fn write(&mut self, mut file: impl Write + Seek, bytes: &[u8]) -> io::Result<usize> {
        // Moving the file past a hole is safe only if a byte then follows.
        if bytes.is_empty() {
            return Ok(0);
        }
        let to_boundary = (self.len.wrapping_neg() % PAGE as u64) as usize;
        let (head, rest) = bytes.split_at(to_boundary.min(bytes.len()));
        let pages = rest.chunks(PAGE);
        let hole = if head.is_empty() { pages.clone().take_while(is_hole).count() } else { 0 };
        let taken = if hole > 0 {
            self.owed += (hole * PAGE) as u64;
            self.has_any = true;
            hole * PAGE
        } else {
            let data: usize = pages.take_while(|page| !is_hole(page)).map(<[u8]>::len).sum();
            self.pass_hole(&mut file, self.len)?;
            file.write(&bytes[..head.len() + data])?
        };
        self.len += taken as u64;
        Ok(taken)
    }

    /// Seeking does not lengthen a file, so a hole at the end needs its last byte written.
    pub fn finish(&mut self, mut file: impl Write + Seek) -> io::Result<()> {
        if self.owed == 0 {
            return Ok(());
        }
        self.owed -= 1;
        self.pass_hole(&mut file, self.len - 1)?;
        file.write_all(&[0])
    }

    fn pass_hole(&mut self, file: &mut (impl Write + Seek), end: u64) -> io::Result<()> {
        let mut owed = std::mem::take(&mut self.owed);
        if owed > 0 && file.seek(SeekFrom::Start(end)).ok() != Some(end) {
            while owed > 0 {
                let zeros = &ZEROS[..owed.min(PAGE as u64) as usize];
                file.write_all(zeros)?;
                owed -= zeros.len() as u64;
            }
        }
        Ok(())
    }
}

fn is_hole(page: &&[u8]) -> bool {
    **page == ZEROS
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn the_bytes_are_the_same_however_the_writes_fall() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut bytes = vec![0; rng.usize(..8) * PAGE + rng.usize(..2) * rng.usize(..PAGE)];
            for _ in 0..rng.usize(..4).min(bytes.len()) {
                let at = rng.usize(..bytes.len());
                bytes[at] = 1;
            }
            let (mut holes, mut file) = (Holes::default(), tempfile::tempfile().unwrap());
            let mut rest = &bytes[..];
            while !rest.is_empty() {
                let len = rng.usize(1..4 * PAGE).min(rest.len());
                rest = &rest[holes.write(&mut file, &rest[..len]).unwrap()..];
                assert_eq!(holes.write(&mut file, &[]).unwrap(), 0);
            }
            holes.finish(&mut file).unwrap();
            let mut written = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut written)).unwrap();
            assert!(written == bytes);
        }
    }
}
