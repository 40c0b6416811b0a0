//! What must hold for any input. `tests/fuzz` feeds these functions, and so do the unit tests.

mod base;
mod columns;
#[cfg(feature = "cli")]
mod explain;
mod parse;
mod payload;
mod stream;

pub use base::*;
pub use columns::*;
#[cfg(feature = "cli")]
pub use explain::*;
pub use parse::*;
pub use payload::*;
pub use stream::*;

/// Feeds `target` the seed, and then the seed with some bytes changed.
#[cfg(test)]
fn mutate(target: fn(&[u8]), seed: &[u8]) {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let mut data = seed.to_vec();
        for _ in 0..round % 4 {
            data[rng.usize(..seed.len())] = seed[rng.usize(..seed.len())] ^ rng.u8(..2);
        }
        target(&data);
    }
}
