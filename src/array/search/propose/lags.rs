//! Proposes one lag more, one fewer, or one in place of another.

use super::{Evidence, Scored, rows};
use crate::array::Recipe;
use crate::array::steps::differences::{Lags, MOST_LAGS};
use crate::array::steps::palette::Palette;

pub fn propose(evidence: &mut Evidence, best: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let (mut proposals, survivors) = (Vec::new(), evidence.depth.survivors);
    for recipe in starts(evidence, best) {
        let (width, period) = (recipe.words.width, evidence.lag(recipe.words));
        // A short lag that has won shows a longer pixel than the period did.
        let pixel = recipe.lags.iter().copied().filter(|&lag| lag <= 4).fold(period, usize::max);
        if evidence.rows.1 < pixel * width {
            evidence.rows = (rows::find(evidence, recipe.words, pixel), pixel * width);
        }
        let rows = evidence.rows.0.iter().filter(|&row| row % width == 0).map(|row| row / width);
        // A smooth signal may gain from a wider difference at each pass, but a long record seldom does.
        let wider = if period <= 4 { recipe.lags.len().clamp(1, 2) } else { 0 };
        let periods = (1..=survivors + wider).map(|count| count * period);
        let fewer: Vec<Lags> = (0..recipe.lags.len()).map(|i| recipe.lags.without(i)).collect();
        let kept = (recipe.lags.len() < MOST_LAGS).then_some(recipe.lags);
        let mut sets = fewer.clone();
        for lag in (1..=2 * survivors + 1).chain(periods) {
            // With more than one, the default has no time to try short lags in each other's place.
            let others = fewer.iter().filter(|_| fewer.len() <= survivors);
            sets.extend(kept.iter().chain(others).map(|lags| lags.and(lag)));
        }
        for row in rows {
            sets.extend(kept.iter().chain(&fewer).map(|lags| lags.and(row)));
        }
        // A long period may be luck, and then the nearest neighbour does better without columns.
        if period > 4 && fewer.len() > 1 && recipe.lags[0] == period {
            proposals.push(Recipe { lags: fewer[0].and(1), columns: 1, ..recipe });
        }
        proposals.extend(sets.into_iter().map(|lags| Recipe { lags, ..recipe }));
    }
    proposals
}

/// The best few, and the best of each other kind if it is within a third of them:
/// a further difference may gain more there.
fn starts(evidence: &Evidence, best: &[Scored]) -> Vec<Recipe> {
    let open =
        best.iter().filter(|(recipe, _)| recipe.differenced == 0 && evidence.period.is_notable);
    let mut starts: Vec<_> = open.clone().take(evidence.depth.survivors).map(|it| it.0).collect();
    let kind = |recipe: &Recipe| {
        (
            recipe.palette.is_some(),
            recipe.has_exceptions(),
            recipe.words.width == 1 && evidence.period.len <= 4,
        )
    };
    for &(recipe, _) in open.take_while(|it| it.1 <= evidence.least * 4 / 3) {
        if starts.iter().all(|start| kind(start) != kind(&recipe)) {
            starts.push(recipe);
        }
    }
    starts
}
