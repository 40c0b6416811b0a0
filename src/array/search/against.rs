//! Whether a chunk gains from a base, and as which words.

use super::alignment::{Fellow, align};
use super::cost::{Cost, tolled};
use super::survey::Survey;
use super::{Depth, SHORTEST_ARRAY};
use crate::array::Recipe;
use crate::array::steps::words::Words;
use crate::kernel::Kernel;

#[derive(Clone, Copy)]
pub struct Based {
    pub recipe: Recipe,
    /// Whether it gains so much that coding the chunk without the base need not be tried.
    pub surely: bool,
    pub cost: Cost,
}

/// `None` if the base is of no use to a chunk that has the cost `alone` without it. If the
/// chunk shows `planes` of its own, words of that width are tried first.
pub fn weigh_base(
    kernel: Kernel,
    bytes: &[u8],
    base: &[u8],
    look: &super::Look,
    alone: Cost,
) -> Option<Based> {
    let planes = look.width();
    if bytes.len() < SHORTEST_ARRAY {
        return Some(Based { recipe: Recipe::of(Words::plain(1)), surely: false, cost: 0 });
    }
    let fellow = Fellow::Base(base);
    // Narrow words get no columns, so that they do not pass for halves of wide ones.
    let survey = |fellow, words: Words| {
        Survey::new(kernel, bytes, fellow, words.width, 256).differences(words)
    };
    let weigh = |width: usize| {
        let words = align(bytes, width, fellow, Depth::DEFAULT.alignment);
        let cost = survey(fellow, words);
        (tolled(cost, 5 * width as u64), words, cost)
    };
    let judge = |(cost, words, untolled)| {
        // Words and zigzag may gain by themselves, which is no reason for a file to need a base.
        let gains = cost < tolled(alone, 50) && tolled(untolled, 10) < survey(Fellow::Zero, words);
        gains.then_some(Based { recipe: Recipe::of(words), surely: tolled(cost, 60) < alone, cost })
    };
    let as_planes = Some(planes).filter(|&planes| planes > 1).map(weigh).and_then(judge);
    as_planes.filter(|it| it.surely).or_else(|| judge(Words::WIDTHS.map(weigh).into_iter().min()?))
}
