use fastrand::Rng;

use super::depths::Leaf;
use super::*;
use crate::samples;

fn tree_of(counts: &[u64]) -> Tree {
    Tree::build(counts.iter().enumerate().map(|(byte, &count)| (byte as u8, count)))
}

fn cost(counts: &[u64]) -> u64 {
    let book = Codebook::of(&tree_of(counts));
    book.iter().map(|(symbol, codeword)| counts[symbol] * codeword.len() as u64).sum()
}

/// The cost of the best of all trees: every way to part the symbols at the root is tried.
fn brute_force(counts: &[u64]) -> u64 {
    let side = |mask: usize| -> Vec<u64> {
        (0..counts.len()).filter(|i| mask >> i & 1 == 1).map(|i| counts[i]).collect()
    };
    let parts = (1..1 << (counts.len() - 1)).map(|mask| (side(mask), side(!mask)));
    let below = parts.map(|(left, right)| brute_force(&left) + brute_force(&right)).min();
    below.map_or(0, |below| below + counts.iter().sum::<u64>())
}

#[test]
fn textbook_examples_reach_their_known_optima() {
    assert_eq!(cost(&Frequencies::of(b"happy hip hop").0.map(u64::from)), 34);
    assert_eq!(cost(&[20, 15, 5, 15, 45]), 210);
    assert_eq!(cost(&[12, 2, 7, 13, 14, 85]), 238);
    assert_eq!(cost(&[45, 13, 12, 16, 9, 5]), 224);
}

#[test]
fn no_tree_beats_the_one_that_the_heap_builds() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        // The largest weights take the heap's other kind of entry.
        let most = [3, 100, 1 << 56][rng.usize(..3)];
        let counts: Vec<u64> = (0..rng.usize(2..=7)).map(|_| rng.u64(1..=most)).collect();
        assert_eq!(cost(&counts), brute_force(&counts), "{counts:?}");
    }
}

#[test]
fn ties_go_to_leaves_first_and_then_by_byte() {
    for unit in [1, 1 << 60] {
        let tree = tree_of(&[2 * unit, unit, unit, 2 * unit]);
        let taken: Vec<_> =
            tree.merges().map(|merge| (merge[0].index(), merge[1].index())).collect();
        assert_eq!(taken, [(1, 2), (0, 3), (256, 257)]);
    }
}

#[test]
fn dummy_leaves_fill_the_first_merge() {
    let tree = Tree::with_radix(&[4, 3, 0, 2, 1], 3);
    let taken = tree.merges().map(|merge| merge.iter().map(|node| node.index()).collect());
    assert_eq!(taken.collect::<Vec<Vec<_>>>(), [[5, 4, 3], [1, 6, 0]]);
    assert_eq!((tree.first_branch(), Depths::of(&tree)), (6, None));
}

#[test]
fn alphabets_of_0_1_2_and_256_symbols_get_the_plain_codes() {
    assert_eq!((cost(&[]), cost(&[0, 9]), cost(&[1, 99]), cost(&[3; 256])), (0, 9, 100, 6144));
    assert_eq!(Depths::of(&tree_of(&[0, 9])), None);
}

#[test]
fn fibonacci_counts_give_a_leaf_at_every_depth() {
    let counts = Frequencies::of(&samples::fibonacci(28));
    let depths = Depths::of(&Tree::build(counts.weights())).unwrap();
    let found: Vec<u8> = depths.leaves().iter().map(|leaf| leaf.depth).collect();
    assert_eq!(found, [27].into_iter().chain((1..=27).rev()).collect::<Vec<u8>>());
}

#[test]
fn walking_the_tree_undoes_the_codebook() {
    for seed in 0..50 {
        let bytes = samples::skewed(seed, 300, 1 + seed as usize * 5);
        let book = Codebook::of(&Tree::build(Frequencies::of(&bytes).weights()));
        let symbols: Vec<usize> = bytes.into_iter().map(usize::from).collect();
        let bits: Codeword =
            book.encode(&symbols).unwrap().into_iter().flatten().copied().collect();
        assert_eq!(Trie::of(&book).unwrap().decode(&bits), Ok(symbols));
    }
}

/// The cost of the best lengths that Kraft's inequality allows, where `room` codewords of
/// `length` digits are still free. The counts are in falling order.
fn best_lengths(counts: &[u64], radix: usize, length: u64, room: usize) -> Option<u64> {
    let Some((heaviest, rest)) = counts.split_first() else { return Some(0) };
    let here = best_lengths(rest, radix, length, room.checked_sub(1)?);
    let deeper =
        (room < counts.len()).then(|| best_lengths(counts, radix, length + 1, room * radix));
    here.map(|cost| cost + heaviest * length).into_iter().chain(deeper.flatten()).min()
}

#[test]
fn codes_of_any_radix_are_optimal_and_their_canonical_forms_count_upwards() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let radix = rng.usize(2..=5);
        let mut counts: Vec<u64> = (0..rng.usize(2..=9)).map(|_| rng.u64(1..=40)).collect();
        let book = Codebook::of(&Tree::with_radix(&counts, radix));
        let canonical = book.canonical(radix);
        assert!(Trie::of(&canonical).unwrap().is_full(radix));
        assert!(canonical.by_length().is_sorted_by_key(|&(_, codeword)| codeword));

        let costs: [u64; 2] = [book, canonical].map(|book| {
            book.iter().zip(&counts).map(|((_, word), count)| count * word.len() as u64).sum()
        });
        counts.sort_by(|a, b| b.cmp(a));
        assert_eq!(costs, [best_lengths(&counts, radix, 1, radix).unwrap(); 2], "{counts:?}");
    }
}

#[test]
fn a_flattened_tree_reads_back_and_no_part_of_one_does() {
    for seed in 0..255 {
        let counts = Frequencies::of(&samples::skewed(seed, 9000, 2 + seed as usize));
        let depths = Depths::of(&Tree::build(counts.weights())).unwrap();
        let flat = flatten(&depths);
        assert_eq!(unflatten(&[&flat[..], &[0xff; 9]].concat()), Ok((depths, flat.len())));
        for len in 0..flat.len() {
            assert_eq!(unflatten(&flat[..len]), Err(TreeError::CutShort), "seed {seed}");
        }
    }
}

#[test]
fn only_full_trees_of_a_sane_depth_are_taken() {
    let check = |depths: &[u8]| {
        let leaves = (0..).zip(depths).map(|(byte, &depth)| Leaf { byte, depth });
        Depths::new(leaves.collect()).err()
    };
    let vine = |deepest: u8| (1..=deepest).chain([deepest]).collect::<Vec<_>>();
    assert_eq!(check(&vine(32)), None);
    assert_eq!(check(&vine(33)), Some(TreeError::DepthOutOfRange));
    assert_eq!(check(&[0]), Some(TreeError::DepthOutOfRange));
    assert_eq!(check(&[1]), Some(TreeError::NotFull));
    assert_eq!(check(&[1, 2, 3]), Some(TreeError::NotFull));
    assert_eq!(check(&[1, 1, 32]), Some(TreeError::OverFull));
}
