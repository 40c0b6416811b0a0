//! Finds out what a chunk holds, from samples of its bytes alone.
//!
//! 1. [`plain`] weighs the bytes as they come, and in planes.
//! 2. [`period`] finds the distance at which bytes are alike. Text and noise stop here.
//! 3. [`alignment`] finds where words start, and [`survey`] weighs their widths and columns.
//! 4. [`repeats`] tells whether a palette could pay.
//! 5. [`lags`] chooses the differences, with lengths of rows from [`rows`].
//!
//! Every estimate is a whole number, so every CPU makes the same choices.

mod against;
mod alignment;
mod cost;
mod depth;
mod lags;
mod period;
mod plain;
mod quest;
mod repeats;
mod rows;
mod survey;

use super::workbench::Workbench;
use super::{Form, Recipe};
use crate::block::sample::PARTS;
use crate::block::{Effort, Search};
use crate::kernel::Kernel;
use cost::{Cost, tolled};
use depth::Depth;
use lags::LagFinder;
use plain::Plain;
use quest::Quest;

/// One way to turn a chunk into planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    Plain(Form),
    Array(Recipe),
    Based(Recipe),
}

impl Plan {
    pub fn form(&self) -> Form {
        match *self {
            Self::Plain(form) => form,
            Self::Array(_) => Form::Array,
            Self::Based(_) => Form::Based,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Candidate {
    plan: Plan,
    cost: Cost,
}

impl From<Plain> for Candidate {
    fn from(plain: Plain) -> Self {
        Self { plan: Plan::Plain(plain.form), cost: plain.cost }
    }
}

/// In a shorter chunk, samples say too little and the trees take what an array would gain.
const SHORTEST_ARRAY: usize = 1024;
/// Estimates that are this many thousandths apart may be the wrong way round.
const CLOSE: u64 = 30;
/// Coded bitmaps may take bytes this many thousandths below their estimate.
const BITMAP_GAIN: u64 = 250;
/// From this cost on, a chunk is noise but for a few stretches at most.
const NEARLY_NOISE: Cost = 7 * PARTS + PARTS / 2;

#[derive(Clone, Default)]
pub struct Finder {
    lags: LagFinder,
}

impl Finder {
    /// The ways of coding `bytes` that are worth trying. Those of the default open those of the best.
    pub fn plans(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        base: Option<&[u8]>,
        effort: Effort,
        bench: &mut Workbench,
    ) -> Vec<(Plan, &'static Search)> {
        let plain = Plain::of(kernel, bytes, effort);
        let mut ranked = |depth: &Depth| match bytes.len() {
            ..SHORTEST_ARRAY => vec![Candidate::from(plain)],
            _ => Quest { kernel, bytes, plain, depth, bench, lags: &mut self.lags }.ranked(),
        };
        let (alone, search) = match effort {
            Effort::Fast => (Candidate::from(plain), &Search::FAST),
            _ => (ranked(&Depth::DEFAULT)[0], &Search::DEFAULT),
        };
        let based =
            base.and_then(|base| against::weigh(kernel, bytes, base, plain.width(), alone.cost));
        let needs_rival = based.is_none_or(|based| !based.surely);
        let mut plans = Vec::from_iter(needs_rival.then_some((alone.plan, search)));
        // Differences also hide a drift, which adaptive blocks may follow for less.
        let is_array = needs_rival && matches!(alone.plan, Plan::Array(_));
        let plain_cost = if is_array { plain.local_cost(kernel, bytes) } else { plain.cost };
        plans.extend(
            (is_array && plain_cost < alone.cost).then_some((Plan::Plain(plain.form), search)),
        );
        plans.extend(based.map(|based| (Plan::Based(based.recipe), search)));
        if effort != Effort::Best {
            return plans;
        }

        let mut thorough = Vec::new();
        if let Some(against::Based { recipe, .. }) = based {
            thorough.push(Plan::Based(recipe));
            thorough.extend(
                (recipe.words.width > 1).then_some(Plan::Based(Recipe { sorted: true, ..recipe })),
            );
        }
        if needs_rival {
            let ranked = ranked(&Depth::BEST);
            let close = ranked.iter().take(2).filter(|it| it.cost <= tolled(ranked[0].cost, CLOSE));
            thorough.extend(close.map(|candidate| candidate.plan));
            let as_bytes = Plan::Plain(Form::Bytes);
            // No sample shows what coded bitmaps will gain on the patterns of text.
            let in_reach = plain.cost.min(plain_cost) <= tolled(ranked[0].cost, BITMAP_GAIN);
            if in_reach && !thorough.contains(&Plan::Plain(plain.form)) {
                thorough.push(Plan::Plain(plain.form));
            }
            if plain.narrowly && thorough.contains(&Plan::Plain(plain.form)) {
                thorough.push(as_bytes);
            }
            if ranked[0].plan == as_bytes && plain.cost >= NEARLY_NOISE {
                plans.push((as_bytes, &Search::FINE));
            }
        }
        plans.extend(thorough.into_iter().map(|plan| (plan, &Search::THOROUGH)));
        plans
    }
}
