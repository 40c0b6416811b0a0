//! Writes a chunk's payload: ranks the transforms' estimates, runs those that may win, and keeps
//! the smallest result.

use std::mem::{replace, swap};

use super::transforms::{ColumnMemory, Estimate, Input};
use super::{Form, Preset};
use crate::array::ArrayEncoder;
use crate::base::{LONGEST_PREFACES, Matches};
use crate::block::PlaneEncoder;
use crate::buffer::Buffer;
use crate::cost::{self, BIT, Cost};
use crate::kernel::{Kernel, SLACK};
use crate::lz77::{CommandPlanes, Lz77Encoder};

/// The room for the payload of `len` bytes. A transform that needs more is given up.
pub fn payload_room(len: usize, bases: &Matches) -> usize {
    len + len / 7 + 4 * SLACK + if bases.is_empty() { 0 } else { LONGEST_PREFACES }
}

/// What a later payload must save to replace an earlier one. That covers the trailer which escaping
/// may add, so `--best` is never larger than the default.
const WORTH_REPLACING: usize = 4;

/// What a sample of a few KiB may miss altogether, however small its estimate is, for each percent of
/// the margin.
const UNSEEN: Cost = BIT / 64;

/// A payload that lies at the start of its room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Written {
    /// With [`Form::Stored`], the copying is left to the caller.
    pub form: Form,
    pub size: usize,
}

impl Written {
    fn price(self) -> usize {
        self.form.with_toll(self.size)
    }
}

/// A level, and the working memory of its transforms.
#[derive(Clone)]
pub struct PayloadEncoder {
    pub(super) kernel: Kernel,
    pub(super) preset: Preset,
    pub(super) arrays: ArrayEncoder,
    pub(super) lz77: Lz77Encoder,
    pub(super) commands: CommandPlanes,
    /// A payload of repeats that was written ahead of the choice.
    pub(super) repeats: Buffer,
    pub(super) blocks: PlaneEncoder,
    /// For a chunk that has stretches of bases before it, and the payload that comes of that with its size.
    pub(super) inner: Option<Box<Self>>,
    pub(super) patch: (Buffer, usize),
    pub(super) columns: Option<Box<ColumnMemory>>,
    /// For how many more chunks columns are not tried.
    pub(super) column_pause: usize,
    /// The row that is run before this one, and what its parser remembers.
    first: Option<(Preset, Lz77Encoder)>,
    /// Room for a payload that may turn out smaller: one for each depth to which transforms nest.
    rivals: Vec<Buffer>,
}

impl PayloadEncoder {
    pub fn new(kernel: Kernel, preset: Preset) -> Self {
        let (arrays, commands, repeats, blocks, inner, patch, columns, rivals) = Default::default();
        let lz77 = Lz77Encoder::new(preset.lz77);
        let first = preset.first().map(|first| (first, Lz77Encoder::new(first.lz77)));
        Self {
            kernel,
            preset,
            arrays,
            lz77,
            commands,
            repeats,
            blocks,
            inner,
            patch,
            columns,
            column_pause: 0,
            first,
            rivals,
        }
    }

    /// For an encoder within another, which runs two rows in turn.
    pub(super) fn set_preset(&mut self, preset: Preset) {
        (self.preset, self.lz77.settings) = (preset, preset.lz77);
    }

    /// Writes the smallest payload that it finds into [`payload_room`], for the chunk from `start`
    /// to the end of `window`. It must have been given the window's earlier chunks, in their order.
    pub fn encode(
        &mut self,
        window: &[u8],
        start: usize,
        bases: &Matches,
        room: &mut [u8],
    ) -> Written {
        self.encode_with(|| Input::chunk(window, start, bases), room)
    }

    /// The same if the bytes before `start` come from bases.
    pub(super) fn encode_after(&mut self, window: &[u8], start: usize, room: &mut [u8]) -> Written {
        self.encode_with(|| Input::patch(window, start), room)
    }

    fn encode_with<'a>(&mut self, input: impl Fn() -> Input<'a>, room: &mut [u8]) -> Written {
        let (room, mut written) =
            (&mut room[..payload_room(input().bytes().len(), input().bases)], None);
        if let Some((preset, mut lz77)) = self.first.take() {
            written = Some(self.as_row(preset, &mut lz77, |it| it.choose(input(), None, room)));
            self.first = Some((preset, lz77));
        }
        self.choose(input(), written, room)
    }

    /// Works by another row, whose parser has its own past. All other memory is shared.
    pub(super) fn as_row<T>(
        &mut self,
        preset: Preset,
        lz77: &mut Lz77Encoder,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let own = replace(&mut self.preset, preset);
        lz77.settings = preset.lz77;
        swap(&mut self.lz77, lz77);
        let result = work(self);
        swap(&mut self.lz77, lz77);
        self.preset = own;
        result
    }

    fn choose(&mut self, input: Input, written: Option<Written>, room: &mut [u8]) -> Written {
        self.preset.transforms.iter().for_each(|transform| transform.start_chunk(self, &input));
        let estimates = self.rank(&input);
        self.run(&input, &estimates, written, room)
    }

    /// The transforms' estimates, cheapest first.
    pub(super) fn rank(&mut self, input: &Input) -> Vec<Estimate> {
        let mut estimates: Vec<Estimate> = Vec::new();
        for transform in self.preset.transforms {
            let least = estimates.iter().filter_map(|it| it.cost).min();
            let bound = least.map_or(Cost::MAX, |least| self.bound(least));
            estimates.extend(transform.estimate(self, input, bound));
            if estimates.last().is_some_and(|it| it.is_decisive) {
                break;
            }
        }
        estimates.sort_by_key(|it| it.cost);
        // Two transforms may both speak for LZ77.
        let mut has_repeats = false;
        estimates.retain(|it| it.form != Form::Repeats || !replace(&mut has_repeats, true));
        estimates
    }

    /// Runs each transform that may beat the smallest payload so far, which may be `written` already.
    pub(super) fn run(
        &mut self,
        input: &Input,
        estimates: &[Estimate],
        written: Option<Written>,
        room: &mut [u8],
    ) -> Written {
        let len = input.bytes().len();
        let mut least = written.unwrap_or(Written { form: Form::Stored, size: len });
        let most = least.size;
        let mut rival = self.rivals.pop().unwrap_or_default();
        for estimate in estimates {
            let is_first = least.form == Form::Stored;
            // A patch that takes nothing from its base is much like a rival, which must then be run.
            let doubt = if least.form == Form::Patch { 2 } else { 1 };
            let hoped = estimate.cost.map(|cost| cost.saturating_sub(estimate.error));
            if !is_first && hoped > Some(doubt * self.bound(cost::of_size(least.price(), len))) {
                continue;
            }
            let target = if is_first { &mut *room } else { rival.get(room.len()) };
            let form = estimate.form;
            let Ok(size) = form.transform().encode(self, input, estimate, target) else { continue };
            let written = Written { form, size };
            // What an earlier row wrote is never replaced by more.
            if written.price() + WORTH_REPLACING <= least.price() && size + WORTH_REPLACING <= most
            {
                if !is_first {
                    room[..size].copy_from_slice(rival.get(size));
                }
                least = written;
            }
        }
        self.rivals.push(rival);
        least
    }

    /// The highest estimate that may yet beat this cost.
    pub(super) fn bound(&self, cost: Cost) -> Cost {
        cost * 100 / (100 - self.preset.margin) + self.preset.margin * UNSEEN
    }
}
