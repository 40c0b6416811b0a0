//! One search of one chunk, which takes each look only if those before it give cause.

use super::alignment::{Fellow, align};
use super::cost::{Cost, tolled};
use super::lags::{LagFinder, Refined};
use super::period::{Period, columns_in};
use super::plain::Look;
use super::repeats::{Repeats, palette_cost};
use super::survey::Survey;
use super::{Candidate, Depth};
use crate::array::Plan;
use crate::array::Recipe;
use crate::array::steps::palette::{LONGEST_PALETTE, index_width};
use crate::array::steps::words::Words;
use crate::array::workbench::Workbench;
use crate::kernel::Kernel;

/// More lags may gain this many thousandths, so words that are no worse than that get to try.
const PROMISE: u64 = 120;

pub struct Quest<'a> {
    pub kernel: Kernel,
    pub bytes: &'a [u8],
    pub plain: Look,
    pub depth: &'a Depth,
    pub bench: &'a mut Workbench,
    pub lags: &'a mut LagFinder,
}

impl Quest<'_> {
    /// The plans that were weighed, cheapest first.
    pub fn ranked(mut self) -> Vec<Candidate> {
        let Self { kernel, bytes, plain, depth, .. } = self;
        let mut found = vec![plain.best];
        let period = Period::of(kernel, bytes, plain.width());
        let curious = period.smooth || period.records || depth.array_toll == 0 && plain.width() > 1;
        // The plain planes must fit the period, or the two could not be compared.
        let mut multiples = (1..).map(|i| i * period.len);
        let period = multiples.find(|len| len.is_multiple_of(plain.width())).unwrap_or(period.len);
        if period > bytes.len() / 8 {
            return found;
        }
        let fellow = Fellow::Earlier(period);
        if curious {
            self.look_closer(period, &mut found);
        } else if plain.width() > 1 {
            let words = align(bytes, plain.width(), fellow, depth.alignment / 2);
            found.extend(self.with_palette(words, period, plain.best.cost));
        }
        let toll = |plan: Plan| {
            if matches!(plan, Plan::Plain(_) | Plan::Bytes) { 0 } else { depth.array_toll }
        };
        found.sort_by_key(|candidate| tolled(candidate.cost, toll(candidate.plan)));
        found
    }

    fn look_closer(&mut self, period: usize, found: &mut Vec<Candidate>) {
        let Self { kernel, bytes, plain, depth, .. } = *self;
        let fellow = Fellow::Earlier(period);
        let record = plain.width() * columns_in(period / plain.width(), plain.width());
        let survey = Survey::new(kernel, bytes, fellow, record, depth.survey);
        let columns = survey.columns(plain.width());
        // The survey's costs are put on the scale of the plain form's, which had another sample.
        let scaled = |cost: Cost| cost * (plain.best.cost + 1) / (columns.plain + 1);
        if record > plain.width() || columns.stepped != 0 {
            let recipe =
                Recipe { columns: record, stepped: columns.stepped, ..Recipe::of(Words::plain(1)) };
            found.push(Candidate { plan: Plan::Array(recipe), cost: scaled(columns.cost) });
        }

        // Text has bytes that are alike because they repeat, and neither steps nor columns help it.
        let no_columns = tolled(columns.cost, depth.array_toll) >= columns.plain;
        let no_steps = columns.steps > tolled(columns.plain, 50);
        if plain.width() == 1 && no_columns && no_steps && depth.array_toll > 0 {
            return;
        }

        let widths = Words::WIDTHS.into_iter().filter(|&width| record.is_multiple_of(width));
        let weigh = |width: usize| {
            let words = align(bytes, width, fellow, depth.alignment);
            let cost = scaled(survey.differences(words));
            // Wider words have more to gain from further lags.
            let halvings = u64::from((8 / width).ilog2());
            let pixels = width == 1 && (3..=4).contains(&record);
            let hope = if pixels { cost.min(scaled(survey.across())) } else { cost };
            (tolled(hope, 10 * halvings) + halvings, cost, words)
        };
        let mut widths: Vec<_> = widths.map(weigh).collect();
        widths.sort_unstable();
        let least =
            |found: &[Candidate]| found.iter().map(|it| it.cost).min().unwrap_or(plain.best.cost);

        // Words with few values may look like noise until they have a palette.
        let planes = widths.iter().find(|(.., words)| words.width == plain.width());
        let mut for_palette: Vec<_> =
            planes.into_iter().chain(&widths[..1]).map(|it| it.2).collect();
        for_palette.dedup();
        for words in for_palette.into_iter().filter(|words| words.width > 1) {
            found.extend(self.with_palette(words, period, least(found).min(widths[0].1)));
        }
        for &(_, cost, words) in widths.iter().take(depth.widths) {
            if cost < tolled(least(found), PROMISE + 10 * depth.doubt)
                && cost <= tolled(widths[0].1, 50)
            {
                let refined = self.refine(Recipe::of(words), period);
                let cost = cost * (refined.cost + 1) / (refined.began_at + 1);
                found.push(Candidate { plan: Plan::Array(refined.recipe), cost });
            }
        }
    }

    /// A plan with a palette, if that promises to get far enough below the cost `to_beat`.
    fn with_palette(&mut self, words: Words, period: usize, to_beat: Cost) -> Option<Candidate> {
        let len = self.bytes.len();
        let most = LONGEST_PALETTE.min(words.count(len) / 2);
        // Long words may repeat within short stretches, as sorted times do, which no sample shows.
        let anyway = self.depth.palette_toll == 0 && words.width >= 4;
        if !anyway && !self.palette_promises(words, most, to_beat) {
            return None;
        }
        let distinct = self.bench.collect(self.bytes, words, most)?;
        // The payload's room allows for no more.
        if distinct * words.width + words.count(len) * index_width(distinct) > len + len / 8 {
            return None;
        }
        let recipe = Recipe { palette: Some(distinct), ..Recipe::of(words) };
        let own_cost =
            palette_cost(self.kernel, self.bench.palette(self.bytes, &recipe), words, len);
        let refined = self.refine(recipe, period);
        Some(Candidate { plan: Plan::Array(refined.recipe), cost: refined.cost + own_cost })
    }

    fn palette_promises(&self, words: Words, most: usize, to_beat: Cost) -> bool {
        let (repeats, toll) =
            (Repeats::of(self.bytes, words, self.depth.repeats), self.depth.palette_toll);
        // A palette saves what the planes of a word say about each other, with differences or without.
        let saved = self.plain.best.cost.saturating_sub(repeats.cost);
        // Short words are mostly dense integers, of which zigzag saves the same.
        let sure = toll == 0 || words.width >= 4 || tolled(repeats.cost, toll) < to_beat;
        // A small sample cannot tell many words from too many, and collecting them is slow.
        let fits = || {
            let closer = || Repeats::of(self.bytes, words, 8 * self.depth.repeats).distinct;
            repeats.distinct <= most
                && (repeats.distinct <= most / 8 || closer() <= most + most / 4)
        };
        sure && saved * 1000 >= to_beat * (toll + 20) && fits()
    }

    fn refine(&mut self, recipe: Recipe, period: usize) -> Refined {
        let planes = self.bench.show(self.kernel, self.bytes, &recipe);
        self.lags.refine(self.kernel, planes, recipe, period / recipe.words.width, self.depth)
    }
}
