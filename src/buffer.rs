//! Reusable working memory for the kernels.

use crate::kernel::STEP;

/// Bytes that start on a cache line and are kept from one use to the next, so that the hot paths
/// neither allocate nor zero.
#[derive(Clone, Default)]
pub struct Buffer(Vec<u8>);

impl Buffer {
    /// `len` bytes. They hold what was last put there, unless the buffer had to grow.
    pub fn get(&mut self, len: usize) -> &mut [u8] {
        if self.0.len() < len + STEP {
            // Unlike `resize`, this gets zeros that cost nothing until they are touched.
            self.0 = Vec::new();
            self.0 = vec![0; len + len / 8 + STEP];
        }
        let start = self.0.as_ptr().addr().wrapping_neg() % STEP;
        &mut self.0[start..start + len]
    }
}
