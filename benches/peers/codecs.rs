//! huff and its peers behind one trait.

use huff::{Context, Level, Options};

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
    pub fn new(name: &'static str, level: Level, huffman: bool) -> Self {
        Self {
            name,
            context: Context::new(&Options::default().level(level).huffman(huffman).threads(1)),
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

/// zstd at level 1 or 3, with no checksum. Its contexts last as long as the run.
pub struct Zstd(*mut zstd_sys::ZSTD_CCtx, *mut zstd_sys::ZSTD_DCtx, i32);

impl Zstd {
    pub fn new(level: i32) -> Self {
        // SAFETY: these only allocate.
        unsafe { Self(zstd_sys::ZSTD_createCCtx(), zstd_sys::ZSTD_createDCtx(), level) }
    }
}

impl Codec for Zstd {
    fn name(&self) -> &'static str {
        if self.2 == 1 { "zstd -1" } else { "zstd -3" }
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
