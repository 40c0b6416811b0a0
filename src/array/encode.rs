//! Writes a chunk's payload: asks the search for plans, takes their steps, and keeps the smallest.

use super::form::plane_len;
use super::planes::Planes;
use super::search::{Finder, Plan};
use super::steps::base::{self, Sorter};
use super::steps::differences::Lags;
use super::steps::{columns, plain};
use super::workbench::Workbench;
use super::{Form, Recipe};
use crate::block::{Effort, PlaneEncoder, Search};
use crate::buffer::Buffer;
use crate::field::FieldWriter;
use crate::kernel::{Kernel, SLACK};

/// The room in which any payload of `len` bytes is sure to fit, with slack. It allows for a
/// palette, and for the headers of many planes.
pub fn payload_room(len: usize) -> usize {
    len + len / 7 + 4 * SLACK
}

/// What a later plan must save to replace an earlier one. That covers the trailer which escaping
/// may add, so `--best` is never larger than the default.
const WORTH_REPLACING: usize = 4;

/// The bytes of a base that a chunk may be coded against.
#[derive(Clone, Copy)]
pub struct Against<'a> {
    /// One for each byte of the chunk, and zeros where the base has none.
    pub bytes: &'a [u8],
    /// What opens a payload that uses them. The room must be this much larger.
    pub preface: &'a [u8],
}

#[derive(Clone)]
pub struct PayloadEncoder {
    kernel: Kernel,
    finder: Finder,
    bench: Workbench,
    spare: Planes,
    sorter: Sorter,
    blocks: PlaneEncoder,
    rival: Buffer,
}

impl PayloadEncoder {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            kernel,
            finder: Finder::default(),
            bench: Workbench::default(),
            spare: Planes::default(),
            sorter: Sorter::default(),
            blocks: PlaneEncoder::default(),
            rival: Buffer::default(),
        }
    }

    /// Writes a payload into [`payload_room`], and gives its form and size. [`Form::Stored`] is
    /// left to the caller.
    pub fn encode(
        &mut self,
        bytes: &[u8],
        against: Option<Against>,
        effort: Effort,
        room: &mut [u8],
    ) -> (Form, usize) {
        self.bench.clear();
        let base = against.map(|against| against.bytes);
        let mut best: Option<(Form, usize)> = None;
        let mut rival = std::mem::take(&mut self.rival);
        let room_len = payload_room(bytes.len()) + against.map_or(0, |it| it.preface.len());
        for (plan, search) in self.finder.plans(self.kernel, bytes, base, effort, &mut self.bench) {
            let target = if best.is_some() { rival.get(room_len) } else { &mut *room };
            let size = self.follow(bytes, against, &plan, search, target);
            if best.is_none_or(|(_, least)| size + WORTH_REPLACING <= least) {
                if best.is_some() {
                    room[..size].copy_from_slice(rival.get(size));
                }
                best = Some((plan.form(), size));
            }
        }
        self.rival = rival;
        best.expect("there is always a plan")
    }

    /// Writes the payload of one plan, and gives its size.
    pub(super) fn follow(
        &mut self,
        bytes: &[u8],
        against: Option<Against>,
        plan: &Plan,
        search: &Search,
        room: &mut [u8],
    ) -> usize {
        let (kernel, mut out) = (self.kernel, FieldWriter::new(room));
        match *plan {
            Plan::Plain(Form::Planes { width, rotated }) => {
                let planes = self.bench.take();
                plain::split(kernel, bytes, width, rotated, planes);
                for (i, plane) in planes.each().enumerate() {
                    let plane = &plane[..plane_len(bytes.len(), width as usize, i)];
                    self.blocks.encode(kernel, plane, search, &mut out);
                }
            }
            Plan::Plain(_) => self.blocks.encode(kernel, bytes, search, &mut out),
            Plan::Array(recipe) => self.array(bytes, None, &recipe, search, &mut out),
            Plan::Based(recipe) => {
                let against = against.expect("only a base gives such a plan");
                out.bytes(against.preface);
                self.array(bytes, Some(against.bytes), &recipe, search, &mut out);
            }
        }
        out.len()
    }

    fn array(
        &mut self,
        bytes: &[u8],
        base: Option<&[u8]>,
        recipe: &Recipe,
        search: &Search,
        out: &mut FieldWriter,
    ) {
        let Self { kernel, bench, spare, blocks, .. } = self;
        let (kernel, words, body) = (*kernel, recipe.words, recipe.words.body(bytes.len()));
        recipe.write(out);
        out.bytes(&bytes[..body.start]);
        out.bytes(&bytes[body.end..]);
        if let Some(len) = recipe.palette {
            bench.palette(bytes, recipe).split_words(words.width, spare);
            Lags::NONE.and(1).subtract(kernel, spare);
            spare.each().for_each(|plane| blocks.encode(kernel, &plane[..len], search, out));
        }

        bench.show(kernel, bytes, recipe);
        let planes = bench.take();
        if let Some(base) = base {
            words.split(kernel, &base[body], spare);
            base::subtract(kernel, planes, spare);
        }
        if recipe.sorted {
            self.sorter.sort(kernel, planes, spare);
            std::mem::swap(planes, spare);
        }
        recipe.lags.subtract(kernel, planes);

        let count = planes.len();
        for (i, plane) in planes.each().enumerate() {
            if recipe.columns == 1 && recipe.stepped == 0 {
                blocks.encode(kernel, &plane[..count], search, out);
                continue;
            }
            let stepped = recipe.stepped >> (i * recipe.columns);
            columns::split(kernel, &plane[..count], recipe.columns, stepped, spare);
            for (j, column) in spare.each().enumerate() {
                blocks.encode(kernel, &column[..plane_len(count, recipe.columns, j)], search, out);
            }
        }
    }
}
