//! Reusable working memory for the kernels.

/// The bytes in a cache line, which is also what the kernels handle at a time.
pub const LINE: usize = 64;
/// Enough for a chunk, or the room for its payload.
const LARGE: usize = 1216 << 10;
/// Buffers come in few sizes. The allocator keeps what a growing one leaves behind, so a file whose
/// blocks grew bit by bit could otherwise pile up memory.
const SIZES: [usize; 4] = [16 << 10, 80 << 10, LARGE, 4 * LARGE];

/// Bytes that start on a cache line and are kept from one use to the next, so that the hot paths
/// neither allocate nor zero.
#[derive(Clone, Default)]
pub struct Buffer(Vec<u8>);

impl Buffer {
    /// `len` bytes. They hold what was last put there, unless the buffer had to grow.
    pub fn get(&mut self, len: usize) -> &mut [u8] {
        let needed = len + LINE;
        if self.0.len() < needed {
            // Unlike `resize`, this gets zeros that cost nothing until they are touched.
            self.0 = Vec::new();
            self.0 = vec![0; SIZES.into_iter().find(|&size| size >= needed).unwrap_or(needed)];
        }
        let start = self.0.as_ptr().addr().wrapping_neg() % LINE;
        &mut self.0[start..start + len]
    }

    /// Another with its first `len` bytes.
    pub fn copy(&mut self, len: usize) -> Self {
        let mut copy = Self::default();
        copy.get(len).copy_from_slice(self.get(len));
        copy
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growing_bit_by_bit_leaves_little_behind() {
        let (mut buffer, mut allocated) = (Buffer::default(), 0);
        for len in (0..=1 << 20).step_by(1000) {
            let before = buffer.0.len();
            assert_eq!(buffer.get(len).len(), len);
            allocated += if buffer.0.len() == before { 0 } else { buffer.0.len() };
        }
        assert!(allocated < 1400 << 10, "{allocated}");
    }
}
