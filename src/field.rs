//! The fields in which the format writes lengths and sizes: varints and size fields.

/// Writes fields one after another into room that is known to suffice.
pub struct FieldWriter<'a> {
    room: &'a mut [u8],
    len: usize,
}

impl<'a> FieldWriter<'a> {
    pub fn new(room: &'a mut [u8]) -> Self {
        Self { room, len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn written(&self) -> &[u8] {
        &self.room[..self.len]
    }

    /// The room not yet written. [`advance`](Self::advance) keeps what is put there.
    pub fn rest(&mut self) -> &mut [u8] {
        &mut self.room[self.len..]
    }

    pub fn advance(&mut self, len: usize) {
        self.len += len;
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.rest()[..bytes.len()].copy_from_slice(bytes);
        self.advance(bytes.len());
    }

    /// Seven bits a byte, lowest first. The top bit says that more follow.
    pub fn varint(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.bytes(&[value as u8 | 0x80]);
            value >>= 7;
        }
        self.bytes(&[value as u8]);
    }

    /// The coded size of `len` original bytes, in [`size_width`] bytes.
    pub fn size(&mut self, size: usize, len: usize) {
        self.bytes(&size.to_le_bytes()[..size_width(len)]);
    }
}

/// The width of a size field. It follows from the original length, so that a writer can leave
/// room for the field before it knows the size.
pub fn size_width(len: usize) -> usize {
    match len {
        ..=0x100 => 1,
        0x101..=0x1_0000 => 2,
        _ => 3,
    }
}

pub fn read_size<E>(len: usize, mut next: impl FnMut() -> Result<u8, E>) -> Result<usize, E> {
    (0..size_width(len)).try_fold(0, |size, i| Ok(size | usize::from(next()?) << (8 * i)))
}

/// Gives `None` for a varint that passes 64 bits or is longer than it need be.
pub fn read_varint<E>(mut next: impl FnMut() -> Result<u8, E>) -> Result<Option<u64>, E> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = next()?;
        let part = u64::from(byte & 0x7f);
        value |= part << shift;
        if byte < 0x80 {
            let sound = value >> shift == part && (part > 0 || shift == 0);
            return Ok(sound.then_some(value));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> Result<Option<u64>, ()> {
        let mut bytes = bytes.iter().copied();
        read_varint(|| bytes.next().ok_or(()))
    }

    #[test]
    fn varints_hold_all_64_bits() {
        let mut most = [0xff; 10];
        most[9] = 1;
        for (value, bytes) in [(0, &[0][..]), (127, &[127]), (300, &[0xac, 2]), (u64::MAX, &most)] {
            let mut room = [0; 10];
            let mut out = FieldWriter::new(&mut room);
            out.varint(value);
            assert_eq!(out.written(), bytes);
            assert_eq!(read(bytes), Ok(Some(value)));
        }
    }

    #[test]
    fn padded_and_overflowing_varints_are_refused() {
        let mut over = [0xff; 10];
        over[9] = 2;
        for bytes in [&[0x81, 0][..], &over, &[0xff; 11]] {
            assert_eq!(read(bytes), Ok(None));
        }
    }
}
