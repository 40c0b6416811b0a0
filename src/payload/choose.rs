//! Lists the ways of coding a chunk that are worth trying, from samples of its bytes.

use super::{Effort, Form, Method};
use crate::array::{ArrayEncoder, Candidate, Depth, Look, Plan, Recipe};
use crate::block::Settings;
use crate::block::sample::{Cost, PARTS};
use crate::kernel::Kernel;
use crate::repeats::{Hashing, Probe};

/// One way to turn a chunk into planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Planes(Plan),
    Based(Recipe),
    /// By the quick finder if it is told how to hash, and else by the thorough one.
    Repeats(Option<Hashing>),
}

impl Way {
    pub fn form(&self) -> Form {
        match *self {
            Self::Planes(Plan::Bytes) => Form::Bytes,
            Self::Planes(Plan::Plain(plain)) => Form::Planes(plain),
            Self::Planes(Plan::Array(_)) => Form::Array,
            Self::Based(_) => Form::Based,
            Self::Repeats(_) => Form::Repeats,
        }
    }
}

pub struct Trial {
    pub way: Way,
    pub settings: &'static Settings,
    /// It will hardly come to less than this, so a smaller payload makes it needless.
    pub floor: usize,
}

/// From this cost on, a chunk is noise but for a few stretches at most.
const NEARLY_NOISE: Cost = 7 * PARTS + PARTS / 2;

#[derive(Clone, Default)]
pub struct Chooser {
    /// What its search has worked out of a chunk also serves to encode it.
    pub arrays: ArrayEncoder,
    probe: Probe,
}

impl Chooser {
    /// The likeliest comes first, and those of the default come before those of `--best`.
    pub fn trials(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        base: Option<&[u8]>,
        method: Method,
    ) -> Vec<Trial> {
        let trial = |way: Way, settings: &'static Settings, cost: Cost| Trial {
            way,
            settings,
            floor: (cost * bytes.len() as u64 / (8 * PARTS)) as usize,
        };
        let (effort, as_bytes) = (method.effort, Way::Planes(Plan::Bytes));
        let settings = if effort == Effort::Fast { &Settings::FAST } else { &Settings::DEFAULT };
        let look = || Look::of(kernel, bytes, effort == Effort::Fast);
        let mut trials = Vec::new();
        if method.huffman_only {
            trials.push(trial(as_bytes, settings, 0));
            if effort == Effort::Best {
                trials.extend(
                    (look().as_bytes >= NEARLY_NOISE).then(|| trial(as_bytes, &Settings::FINE, 0)),
                );
                trials.push(trial(as_bytes, &Settings::THOROUGH, 0));
            }
            return trials;
        }
        let look = look();
        let best = match effort {
            Effort::Fast => look.best,
            _ => self.arrays.search(kernel, bytes, &look, &Depth::DEFAULT)[0],
        };
        let mut ways = vec![(best.cost, Way::Planes(best.plan), best.cost * 9 / 10)];
        if matches!(best.plan, Plan::Array(_)) {
            let local = look.local_cost(kernel, bytes);
            ways.push((local.max(best.cost + 1), Way::Planes(look.best.plan), local));
        }
        let to_beat = if effort == Effort::Fast { best.cost * 2 / 5 } else { best.cost };
        let repeats =
            if best.plan == Plan::Bytes && look.as_bytes < NEARLY_NOISE && effort != Effort::Fast {
                Some(0)
            } else {
                self.repeats(
                    kernel,
                    bytes,
                    look.as_bytes,
                    to_beat,
                    if matches!(best.plan, Plan::Array(_)) { 4 } else { 8 },
                )
            };
        ways.extend(repeats.map(|cost| {
            (cost, Way::Repeats(Some(Hashing::new(look.as_bytes, bytes.len()))), cost)
        }));
        let based =
            base.and_then(|base| crate::array::weigh_base(kernel, bytes, base, &look, best.cost));
        ways.extend(based.map(|it| (it.cost, Way::Based(it.recipe), it.cost * 3 / 4)));
        ways.sort_by_key(|&(cost, ..)| cost);
        trials.extend(ways.into_iter().map(|(_, way, floor)| trial(way, settings, floor)));
        if effort != Effort::Best {
            return trials;
        }

        let thorough = |way: Way, floor: Cost| trial(way, &Settings::THOROUGH, floor);
        if let Some(based) = based {
            let sorted = Recipe { sorted: true, ..based.recipe };
            trials.push(thorough(Way::Based(based.recipe), 0));
            trials.extend((sorted.words.width > 1).then(|| thorough(Way::Based(sorted), 0)));
        }
        let repeats =
            repeats.or_else(|| self.repeats(kernel, bytes, look.as_bytes, best.cost * 3 / 2, 1));
        trials.extend(repeats.map(|_| thorough(Way::Repeats(None), 0)));
        let ranked = self.arrays.search(kernel, bytes, &look, &Depth::BEST);
        let close = |it: &&Candidate| it.cost <= ranked[0].cost * 103 / 100;
        trials.extend(
            ranked
                .iter()
                .take(2)
                .filter(close)
                .map(|it| thorough(Way::Planes(it.plan), it.cost * 6 / 10)),
        );
        trials.push(thorough(Way::Planes(look.best.plan), look.best.cost * 3 / 4));
        if ranked[0].plan == Plan::Bytes && look.as_bytes >= NEARLY_NOISE {
            trials.push(trial(as_bytes, &Settings::FINE, 0));
        }
        trials
    }

    /// The cost with repeats, if that may be under `to_beat`. A glance at one piece in `stride`
    /// comes first, and is all that weights and noise pay.
    fn repeats(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        literal: Cost,
        to_beat: Cost,
        stride: usize,
    ) -> Option<Cost> {
        let saved = literal - self.probe.cost(kernel, bytes, literal, stride);
        // Twice what the whole would show on average, since a few hits are a rough measure.
        let may_pay = literal.saturating_sub(2 * stride as u64 * saved) < to_beat && saved > 0;
        may_pay.then(|| self.probe.cost(kernel, bytes, literal, 1)).filter(|&cost| cost < to_beat)
    }
}
