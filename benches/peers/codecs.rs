//! huff and its peers behind one trait.

use std::ptr::null;

use huff::{Context, Options};

use crate::Sample;

/// Both directions write to the start of `out`, growing it if they must, and give the length.
pub trait Codec {
    fn name(&self) -> &'static str;
    /// Gets ready for a file, off the clock. Says whether it takes such a file at all.
    fn prepare(&mut self, _: &Sample) -> bool {
        true
    }
    fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> usize;
    /// `packed` has [`PADDING`] bytes after its end.
    fn decompress(&mut self, packed: &[u8], len: usize, out: &mut Vec<u8>) -> usize;
    /// Turns what was decompressed into the file's bytes, off the clock.
    fn complete(&mut self, _out: &mut [u8]) {}
}

/// The peers' decoders read and write a little past their data.
pub const PADDING: usize = 512;

/// huff as any program can call it.
pub struct Huff {
    name: &'static str,
    context: Context,
}

impl Huff {
    pub fn new(name: &'static str, level: i32, huffman: bool) -> Self {
        Self {
            name,
            context: Context::new(
                &Options::default().level_number(level).huffman(huffman).threads(1),
            ),
        }
    }
}

impl Codec for Huff {
    fn name(&self) -> &'static str {
        self.name
    }

    fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> usize {
        self.context.compress(bytes, out).len()
    }

    fn decompress(&mut self, packed: &[u8], len: usize, out: &mut Vec<u8>) -> usize {
        let packed = &packed[..packed.len() - PADDING];
        self.context.decompress(packed, len, out).expect("huff reads what it wrote").len()
    }
}

/// zstd at a level, with no checksum. Its contexts last as long as the run.
pub struct Zstd(*mut zstd_sys::ZSTD_CCtx, *mut zstd_sys::ZSTD_DCtx, i32, &'static str);

impl Zstd {
    pub fn new(level: i32) -> Self {
        let name = format!("zstd -{level}").leak();
        // SAFETY: these only allocate.
        unsafe { Self(zstd_sys::ZSTD_createCCtx(), zstd_sys::ZSTD_createDCtx(), level, name) }
    }
}

impl Codec for Zstd {
    fn name(&self) -> &'static str {
        self.3
    }

    fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(bytes.len() + bytes.len() / 128 + PADDING), 0);
        let (to, from) = (out.as_mut_ptr().cast(), bytes.as_ptr().cast());
        // SAFETY: each pointer comes with its length.
        unsafe { zstd_sys::ZSTD_compressCCtx(self.0, to, out.len(), from, bytes.len(), self.2) }
    }

    fn decompress(&mut self, packed: &[u8], len: usize, out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(len), 0);
        let (to, from) = (out.as_mut_ptr().cast(), packed.as_ptr().cast());
        // SAFETY: each pointer comes with its length.
        unsafe { zstd_sys::ZSTD_decompressDCtx(self.1, to, len, from, packed.len() - PADDING) }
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

pub const BLOCK: usize = 128 << 10;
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

/// zlib at level 6, which is gzip's default. Its framing has a checksum.
pub struct Gzip;

impl Codec for Gzip {
    fn name(&self) -> &'static str {
        "gzip -6"
    }

    fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(bytes.len() + bytes.len() / 128 + PADDING), 0);
        let (mut size, len) = (out.len() as _, bytes.len() as _);
        // SAFETY: each pointer comes with its length.
        unsafe { libz_sys::compress2(out.as_mut_ptr(), &mut size, bytes.as_ptr(), len, 6) };
        size as usize
    }

    fn decompress(&mut self, packed: &[u8], len: usize, out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(len), 0);
        let (mut len, size) = (len as _, (packed.len() - PADDING) as _);
        // SAFETY: each pointer comes with its length.
        unsafe { libz_sys::uncompress(out.as_mut_ptr(), &mut len, packed.as_ptr(), size) };
        len as usize
    }
}

/// lz4 at its default, as one block with no checksum.
pub struct Lz4;

impl Codec for Lz4 {
    fn name(&self) -> &'static str {
        "lz4"
    }

    fn prepare(&mut self, sample: &Sample) -> bool {
        sample.bytes.len() < 1 << 30
    }

    fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> usize {
        let room = bytes.len() + bytes.len() / 128 + PADDING;
        out.resize(out.len().max(room), 0);
        let (to, from) = (out.as_mut_ptr().cast(), bytes.as_ptr().cast());
        // SAFETY: each pointer comes with its length.
        unsafe { lz4_sys::LZ4_compress_default(from, to, bytes.len() as _, room as _) as usize }
    }

    fn decompress(&mut self, packed: &[u8], len: usize, out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(len), 0);
        let (to, from) = (out.as_mut_ptr().cast(), packed.as_ptr().cast());
        // SAFETY: each pointer comes with its length.
        unsafe {
            lz4_sys::LZ4_decompress_safe(from, to, (packed.len() - PADDING) as _, len as _) as usize
        }
    }
}

/// liblzma at level 6, which is xz's default, with a CRC-32.
pub struct Xz;

impl Codec for Xz {
    fn name(&self) -> &'static str {
        "xz -6"
    }

    fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(bytes.len() + bytes.len() / 128 + PADDING), 0);
        let (to, from, check, mut size) =
            (out.as_mut_ptr(), bytes.as_ptr(), liblzma_sys::LZMA_CHECK_CRC32, 0);
        // SAFETY: each pointer comes with its length, and a null allocator is the default one.
        unsafe {
            liblzma_sys::lzma_easy_buffer_encode(
                6,
                check,
                null(),
                from,
                bytes.len(),
                to,
                &mut size,
                out.len(),
            )
        };
        size
    }

    fn decompress(&mut self, packed: &[u8], len: usize, out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(len), 0);
        let (to, from, size) = (out.as_mut_ptr(), packed.as_ptr(), packed.len() - PADDING);
        let (mut memory, mut read, mut written) = (u64::MAX, 0, 0);
        // SAFETY: as above.
        unsafe {
            liblzma_sys::lzma_stream_buffer_decode(
                &mut memory,
                0,
                null(),
                from,
                &mut read,
                size,
                to,
                &mut written,
                len,
            )
        };
        written
    }
}
