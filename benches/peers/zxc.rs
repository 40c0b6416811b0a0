//! The PivCo-Huffman coder of zxc, called as zxc calls it.

use std::ffi::c_int;

// Nothing else names this crate, and it would not be linked.
use zxc_sys as _;

use crate::codecs::{BLOCK, BlockCodec};

/// The three entry points of one of zxc's builds.
struct ZxcBuild {
    lengths: unsafe extern "C" fn(*const u32, *mut u8, *mut u64, c_int) -> c_int,
    encode: unsafe extern "C" fn(*const u8, usize, *const u32, *const u8, *mut u8, usize) -> c_int,
    decode: unsafe extern "C" fn(*const u8, usize, *mut u8, usize, *mut u8) -> c_int,
}

macro_rules! zxc_build {
    ($suffix:literal) => {{
        unsafe extern "C" {
            #[link_name = concat!("zxc_huf_build_code_lengths", $suffix)]
            fn lengths(
                counts: *const u32,
                lengths: *mut u8,
                scratch: *mut u64,
                longest: c_int,
            ) -> c_int;
            #[link_name = concat!("zxc_huf_encode_section", $suffix)]
            fn encode(
                src: *const u8,
                len: usize,
                counts: *const u32,
                lengths: *const u8,
                dst: *mut u8,
                room: usize,
            ) -> c_int;
            #[link_name = concat!("zxc_huf_decode_section", $suffix)]
            fn decode(
                src: *const u8,
                size: usize,
                dst: *mut u8,
                len: usize,
                scratch: *mut u8,
            ) -> c_int;
        }
        ZxcBuild { lengths, encode, decode }
    }};
}

/// The PivCo-Huffman coder inside zxc.
pub struct Zxc {
    build: ZxcBuild,
    scratch: Vec<u64>,
}

impl Zxc {
    const LONGEST_CODE: c_int = 11;

    /// zxc's build for the same instructions as huff's `kernel`, which the CPU therefore has.
    pub fn new(kernel: &str) -> Self {
        let build = match kernel {
            #[cfg(target_arch = "x86_64")]
            "avx512" => zxc_build!("_avx512"),
            #[cfg(target_arch = "x86_64")]
            "avx2" => zxc_build!("_avx2"),
            _ => zxc_build!("_default"),
        };
        Self { build, scratch: vec![0; BLOCK] }
    }
}

impl BlockCodec for Zxc {
    const NAME: &'static str = "zxc";

    fn encode(&mut self, block: &[u8], out: &mut [u8]) -> Option<usize> {
        // zxc leaves counting to its caller.
        let mut tables = [[0u32; 256]; 4];
        for (i, &byte) in block.iter().enumerate() {
            tables[i % 4][usize::from(byte)] += 1;
        }
        let counts: [u32; 256] =
            std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum());
        if counts[usize::from(block[0])] as usize == block.len() {
            out[0] = block[0];
            return Some(1);
        }
        let mut lengths = [0; 256];
        // SAFETY: both tables have 256 entries, the scratch is 1 MiB where zxc needs under 128 KiB,
        // and the other pointers come with their lengths.
        let size = unsafe {
            let built = (self.build.lengths)(
                counts.as_ptr(),
                lengths.as_mut_ptr(),
                self.scratch.as_mut_ptr(),
                Self::LONGEST_CODE,
            );
            assert_eq!(built, 0, "zxc builds a code");
            (self.build.encode)(
                block.as_ptr(),
                block.len(),
                counts.as_ptr(),
                lengths.as_ptr(),
                out.as_mut_ptr(),
                out.len(),
            )
        };
        size.try_into().ok()
    }

    fn decode(&mut self, packed: &[u8], size: usize, out: &mut [u8], len: usize) {
        // SAFETY: the output and the scratch are longer than the block by more than zxc's 32 bytes.
        let status = unsafe {
            (self.build.decode)(
                packed.as_ptr(),
                size,
                out.as_mut_ptr(),
                len,
                self.scratch.as_mut_ptr().cast(),
            )
        };
        assert_eq!(status, 0, "zxc reads what it wrote");
    }
}
