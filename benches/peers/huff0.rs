//! huff0, called as zstd calls it.

use std::ffi::{c_int, c_uint, c_void};

use crate::codecs::BlockCodec;

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_size: usize,
        table: *mut c_void,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        workspace: *mut u64,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
}

/// The Huffman coder inside zstd.
pub struct Huff0 {
    workspace: Vec<u64>,
    table: Vec<u32>,
    flags: c_int,
}

impl Huff0 {
    const TABLE_LOG: c_uint = 11;
    const MAX_TABLE_LOG: u32 = 12;

    pub fn new() -> Self {
        #[cfg(target_arch = "x86_64")]
        let bmi2 = is_x86_feature_detected!("bmi2");
        #[cfg(not(target_arch = "x86_64"))]
        let bmi2 = false;
        Self {
            workspace: vec![0; 2048],
            table: vec![0; 1 + (1 << Self::MAX_TABLE_LOG)],
            flags: bmi2.into(),
        }
    }
}

impl BlockCodec for Huff0 {
    const NAME: &'static str = "huff0";

    fn encode(&mut self, block: &[u8], out: &mut [u8]) -> Option<usize> {
        let (workspace, room) = (self.workspace.as_mut_ptr(), size_of_val(&*self.workspace));
        // SAFETY: each pointer comes with its length, and the table to repeat is optional.
        let size = unsafe {
            HUF_compress4X_repeat(
                out.as_mut_ptr(),
                out.len(),
                block.as_ptr(),
                block.len(),
                255,
                Self::TABLE_LOG,
                workspace,
                room,
                std::ptr::null_mut(),
                std::ptr::null_mut(),
                self.flags,
            )
        };
        (size > 0).then_some(size)
    }

    fn decode(&mut self, packed: &[u8], size: usize, out: &mut [u8], len: usize) {
        self.table[0] = Self::MAX_TABLE_LOG * 0x0100_0001;
        let (workspace, room) = (self.workspace.as_mut_ptr(), size_of_val(&*self.workspace));
        // SAFETY: each pointer comes with its length, and the table's first word gives its own.
        let decoded = unsafe {
            HUF_decompress4X_hufOnly_wksp(
                self.table.as_mut_ptr(),
                out.as_mut_ptr(),
                len,
                packed.as_ptr(),
                size,
                workspace,
                room,
                self.flags,
            )
        };
        assert_eq!(decoded, len, "huff0 reads what it wrote");
    }
}
