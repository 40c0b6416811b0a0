//! huff and its peers behind one trait. The peers are called as their own libraries call them.

use std::ffi::{c_int, c_uint, c_void};

// Nothing else names these crates, and they would not be linked.
use {zstd_sys as _, zxc_sys as _};

/// Both directions write to the start of `out`, growing it if they must, and give the length.
pub trait Codec {
    fn name(&self) -> &'static str;
    fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> usize;
    /// `packed` has [`PADDING`] bytes after its end.
    fn decompress(&mut self, packed: &[u8], len: usize, out: &mut Vec<u8>) -> usize;
}

/// The peers' decoders read and write a little past their data.
pub const PADDING: usize = 512;

pub struct Huff {
    pub codec: huff::InMemory,
    pub best: bool,
}

impl Codec for Huff {
    fn name(&self) -> &'static str {
        if self.best { "huff --best" } else { "huff" }
    }

    fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> usize {
        self.codec.compress(bytes, self.best, out)
    }

    fn decompress(&mut self, packed: &[u8], _: usize, out: &mut Vec<u8>) -> usize {
        let packed = &packed[..packed.len() - PADDING];
        self.codec.decompress(packed, out).expect("huff reads what it wrote")
    }
}

/// A coder of single blocks. It is framed with a 3-byte length and a 3-byte size, and no checksum.
pub trait BlockCodec {
    const NAME: &'static str;
    /// The size, or `None` if the block is not worth coding. `out` is twice a block long.
    fn encode(&mut self, block: &[u8], out: &mut [u8]) -> Option<usize>;
    /// Both slices go on for [`PADDING`] bytes after `size` and `len`.
    fn decode(&mut self, packed: &[u8], size: usize, out: &mut [u8], len: usize);
}

const BLOCK: usize = 128 << 10;
const FRAME: usize = 6;

impl<C: BlockCodec> Codec for C {
    fn name(&self) -> &'static str {
        C::NAME
    }

    fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(bytes.len() + bytes.len() / 1024 + 3 * BLOCK), 0);
        let mut at = 0;
        for block in bytes.chunks(BLOCK) {
            let (frame, body) = out[at..].split_at_mut(FRAME);
            let coded = self.encode(block, &mut body[..2 * BLOCK]);
            let size = coded.filter(|&size| size < block.len()).unwrap_or_else(|| {
                body[..block.len()].copy_from_slice(block);
                block.len()
            });
            frame[..3].copy_from_slice(&block.len().to_le_bytes()[..3]);
            frame[3..].copy_from_slice(&size.to_le_bytes()[..3]);
            at += FRAME + size;
        }
        at
    }

    fn decompress(&mut self, mut packed: &[u8], total: usize, out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(total + PADDING), 0);
        let number = |bytes: &[u8]| u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]) as usize;
        let mut at = 0;
        while packed.len() > PADDING {
            let (len, size, body) = (number(packed), number(&packed[3..]), &packed[FRAME..]);
            match size {
                _ if size == len => out[at..at + len].copy_from_slice(&body[..len]),
                1 => out[at..at + len].fill(body[0]),
                _ => self.decode(
                    &body[..size + PADDING],
                    size,
                    &mut out[at..at + len + PADDING],
                    len,
                ),
            }
            (packed, at) = (&body[size..], at + len);
        }
        at
    }
}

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
