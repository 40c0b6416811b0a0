//! Proposes one lag more, one fewer, or one in place of another.

use super::{Evidence, Scored, rows};
use crate::array::Recipe;
use crate::array::steps::differences::{Lags, MOST_LAGS};
use crate::array::steps::palette::Palette;

/// Up to so many numbers are the colours of a pixel or the channels of a sound. More are a record.
const LONGEST_PIXEL: usize = 4;
/// A recipe with up to this percent of the least cost may gain more from a further difference.
const WITHIN_REACH: u64 = 133;

pub fn propose(evidence: &mut Evidence, best: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let (mut proposals, breadth) = (Vec::new(), evidence.breadth);
    for recipe in starts(evidence, best) {
        let (width, period) = (recipe.words.width, evidence.lag(recipe.words));
        // A short lag that has won shows a longer pixel than the period did.
        let pixel = recipe
            .lags
            .iter()
            .copied()
            .filter(|&lag| lag <= LONGEST_PIXEL)
            .fold(period, usize::max);
        if evidence.rows.1 < pixel * width {
            evidence.rows = (rows::find(evidence, recipe.words, pixel), pixel * width);
        }
        let rows = evidence.rows.0.iter().filter(|&row| row % width == 0).map(|row| row / width);
        // A smooth signal may gain from a wider difference at each pass, but a long record seldom does.
        let wider = if period <= LONGEST_PIXEL { recipe.lags.len().clamp(1, 2) } else { 0 };
        let periods = (1..=breadth.periods + wider).map(|count| count * period);
        let fewer: Vec<Lags> = (0..recipe.lags.len()).map(|i| recipe.lags.without(i)).collect();
        let kept = (recipe.lags.len() < MOST_LAGS).then_some(recipe.lags);
        let mut sets = fewer.clone();
        for lag in (1..=breadth.short_lags).chain(periods) {
            let others = fewer.iter().filter(|_| fewer.len() <= breadth.replaceable_lags);
            sets.extend(kept.iter().chain(others).map(|lags| lags.and(lag)));
        }
        for row in rows {
            sets.extend(kept.iter().chain(&fewer).map(|lags| lags.and(row)));
        }
        // A long period may be luck, and then the nearest neighbour does better without columns.
        if period > LONGEST_PIXEL && fewer.len() > 1 && recipe.lags[0] == period {
            proposals.push(Recipe { lags: fewer[0].and(1), columns: 1, ..recipe });
        }
        proposals.extend(sets.into_iter().map(|lags| Recipe { lags, ..recipe }));
    }
    proposals
}

/// The best few, and the best of each other kind that is within reach of them.
fn starts(evidence: &Evidence, best: &[Scored]) -> Vec<Recipe> {
    let open = best.iter().filter(|it| it.recipe.differenced == 0 && evidence.period.is_notable);
    let mut starts: Vec<_> =
        open.clone().take(evidence.breadth.survivors).map(|it| it.recipe).collect();
    let kind = |recipe: &Recipe| {
        (
            recipe.palette.is_some(),
            recipe.has_exceptions(),
            recipe.words.width == 1 && evidence.period.len <= LONGEST_PIXEL,
        )
    };
    for &Scored { recipe, .. } in
        open.take_while(|it| it.cost <= evidence.least * WITHIN_REACH / 100)
    {
        if starts.iter().all(|start| kind(start) != kind(&recipe)) {
            starts.push(recipe);
        }
    }
    starts
}
