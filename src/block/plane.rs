//! Codes one plane as a row of blocks, each of the kind that suits it.

use std::ops::Range;

use super::code::Code;
use super::encode::BlockEncoder;
use super::header::Kind;
use super::recent::Recent;
use super::sample::{self, Sampler};
use super::settings::{CodedNodes, Settings};
use super::split::Splitter;
use crate::buffer::Buffer;
use crate::cost::{BIT, Cost};
use crate::field::FieldWriter;
use crate::huffman::Frequencies;
use crate::kernel::Kernel;

/// Above this entropy Huffman's whole-bit codewords gain next to nothing.
const NOISE: Cost = 8 * BIT - BIT / 32;
/// Below this one, coded bitmaps gain too much to be passed up, if the settings allow them at all.
const LOPSIDED: Cost = 2 * BIT;
/// More than the headers of a Huffman block and of a stored block after it.
const HEADERS: usize = 12;
/// Where fewer than one byte in so many breaks a run, the runs take less than a coded bitmap does.
const SPARSE: usize = 512;
/// Bytes are varied if no value makes up this percent of them. Otherwise counting them all is quick,
/// and a sample would lose more.
const VARIED: usize = 40;

#[derive(Clone, Default)]
pub struct PlaneEncoder {
    splitter: Splitter,
    blocks: BlockEncoder,
    sampler: Sampler,
    scratch: Buffer,
}

impl PlaneEncoder {
    pub fn encode(
        &mut self,
        kernel: Kernel,
        plane: &[u8],
        settings: &Settings,
        out: &mut FieldWriter,
    ) {
        let mut pending = Pending { plane, kind: Kind::Stored, range: 0..0 };
        let (mut recent, mut was_varied) = (None, false);
        for window in plane.chunks(settings.longest_block) {
            let sampled = window.len() >= settings.sampled_from;
            if sampled
                && self
                    .by_sample(kernel, window, settings, &mut recent, &mut pending, out)
                    .is_some()
            {
                continue;
            }
            // Noise is passed over on a sample, which is only worth taking after more noise.
            let after_noise =
                pending.range.end == 0 || pending.kind == Kind::Stored && !pending.range.is_empty();
            if settings.hasty && after_noise && !sample::may_be_below(kernel, window, 64, NOISE) {
                pending.extend(Kind::Stored, window.len(), out);
                continue;
            }
            let exact = Settings { stride: 1, ..*settings };
            let settings = if std::mem::replace(&mut was_varied, true) { settings } else { &exact };
            for (len, counts) in self.splitter.split(kernel, window, settings) {
                let bytes = &plane[pending.range.end..][..len];
                let is_varied = counts.0.iter().all(|&count| 100 * (count as usize) < VARIED * len);
                was_varied &= is_varied;
                if settings.stride == 1 {
                    pending
                        .code(kernel, &mut self.blocks, (len, counts), settings, out)
                        .expect("exact counts give the exact size");
                    continue;
                }
                let mut by_sample = || {
                    let mut counts = counts.clone();
                    kernel.find_missed(bytes, &mut counts);
                    pending.code(kernel, &mut self.blocks, (len, &counts), settings, out)
                };
                if !is_varied || by_sample().is_none() {
                    let counts = kernel.count(bytes, &mut self.scratch);
                    pending
                        .code(kernel, &mut self.blocks, (len, &counts), &exact, out)
                        .expect("exact counts give the exact size");
                }
            }
        }
        pending.flush(out);
    }

    /// Codes one block as a sample of it suggests. `None` if the sample is lopsided or has misled,
    /// and the block must be counted after all.
    fn by_sample(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        settings: &Settings,
        recent: &mut Option<Recent>,
        pending: &mut Pending,
        out: &mut FieldWriter,
    ) -> Option<()> {
        let (len, limit) = (bytes.len(), limit(bytes.len(), settings)?);
        let Some((counts, entropy)) = self.sampler.counts(kernel, bytes, NOISE) else {
            pending.extend(Kind::Stored, len, out);
            return Some(());
        };
        if entropy < LOPSIDED && settings.coded_nodes != CodedNodes::None {
            return None;
        }
        *recent = Recent::for_block(recent.take(), &counts, entropy);
        match recent.as_ref().map(|recent| &recent.code) {
            None => pending.extend(Kind::Run, len, out),
            Some(code) if code.size >= limit => pending.extend(Kind::Stored, len, out),
            Some(code) => {
                pending.flush(out);
                let limit = limit.min(code.size + code.size / 8);
                self.blocks.encode(kernel, bytes, code, None, limit, out)?;
                pending.pass(len);
            }
        }
        Some(())
    }
}

/// A Huffman block of `len` bytes pays if its body is shorter than this.
fn limit(len: usize, settings: &Settings) -> Option<usize> {
    len.checked_sub(HEADERS + if settings.hasty { len / 1024 } else { 0 })
}

fn code_that_pays(
    kernel: Kernel,
    counts: &Frequencies,
    len: usize,
    settings: &Settings,
) -> Option<Code> {
    let limit = limit(len, settings)?;
    // No code beats the entropy, and a leaf takes some bits too, so this often saves building a tree.
    let entropy = kernel.entropy(counts, &Frequencies::ZERO);
    if (entropy.bits + if settings.hasty { 4 * entropy.distinct } else { 0 }) / 8 >= limit as u64 {
        return None;
    }
    Code::of(counts).filter(|code| code.size < limit)
}

/// A stored block or a run that is not written yet, because the next may continue it.
struct Pending<'a> {
    plane: &'a [u8],
    kind: Kind,
    range: Range<usize>,
}

impl Pending<'_> {
    /// Takes the next `len` bytes as the kind of block that their counts speak for. `None` if those
    /// are estimates, and the block has come out larger than they promised.
    fn code(
        &mut self,
        kernel: Kernel,
        blocks: &mut BlockEncoder,
        (len, counts): (usize, &Frequencies),
        settings: &Settings,
        out: &mut FieldWriter,
    ) -> Option<()> {
        let bytes = &self.plane[self.range.end..][..len];
        if counts[bytes[0]] as usize == len {
            self.extend(Kind::Run, len, out);
        } else if len.saturating_sub(counts[bytes[len / 2]] as usize) * SPARSE < len {
            for run in bytes.chunk_by(|a, b| a == b) {
                self.extend(
                    if run.len() > HEADERS { Kind::Run } else { Kind::Stored },
                    run.len(),
                    out,
                );
            }
        } else if let Some(code) = code_that_pays(kernel, counts, len, settings) {
            self.flush(out);
            let allowed = (code.size + code.size / 32).min(limit(len, settings)?);
            blocks.encode(
                kernel,
                bytes,
                &code,
                Some(settings).filter(|it| it.coded_nodes != CodedNodes::None),
                allowed,
                out,
            )?;
            self.pass(len);
        } else {
            self.extend(Kind::Stored, len, out);
        }
        Some(())
    }

    fn extend(&mut self, kind: Kind, len: usize, out: &mut FieldWriter) {
        let other_run =
            kind == Kind::Run && self.plane[self.range.start] != self.plane[self.range.end];
        if kind != self.kind || other_run {
            self.flush(out);
            self.kind = kind;
        }
        self.range.end += len;
    }

    /// Moves past a block that was written after a flush.
    fn pass(&mut self, len: usize) {
        self.range = self.range.end + len..self.range.end + len;
    }

    fn flush(&mut self, out: &mut FieldWriter) {
        let bytes = &self.plane[self.range.clone()];
        if !bytes.is_empty() {
            self.kind.write(bytes.len(), out);
            out.bytes(if self.kind == Kind::Run { &bytes[..1] } else { bytes });
        }
        self.range.start = self.range.end;
    }
}
