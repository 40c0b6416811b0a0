//! The flattened tree, as a block's header carries it: which bytes have a leaf, and how deep.
//!
//! Bytes in use come in runs, such as `a` to `z`, so the runs' lengths are stored (Elias gamma
//! code). Neighbours lie about equally deep, so each depth is stored as a difference from the one before
//! (Rice code).

use super::bits::{BitReader, BitWriter};
use super::depths::Leaf;
use super::{Depths, MAX_DEPTH, SYMBOLS, TreeError};

/// The depth from which the first difference is taken.
const START_DEPTH: u8 = 8;
/// The width of the field that says how many of each difference's low bits are stored plainly.
const RICE_FIELD: u32 = 2;

pub fn flatten(depths: &Depths) -> Vec<u8> {
    let leaves = depths.leaves();
    let mut bits = BitWriter::with_capacity(SYMBOLS);
    bits.field(leaves.len() as u32 - 1, 8);

    let mut next_byte = 0;
    for run in leaves.chunk_by(|a, b| a.byte + 1 == b.byte) {
        // Only the first gap can be empty, and gamma codes start at 1.
        let gap = u32::from(run[0].byte) - next_byte;
        write_gamma(&mut bits, gap + u32::from(next_byte == 0));
        write_gamma(&mut bits, run.len() as u32);
        next_byte += gap + run.len() as u32;
    }

    let mut previous = START_DEPTH;
    let differences: Vec<u8> = leaves
        .iter()
        .map(|leaf| zigzag(leaf.depth.wrapping_sub(std::mem::replace(&mut previous, leaf.depth))))
        .collect();
    let cost = |low: &u32| {
        differences.iter().map(|&difference| u32::from(difference >> low) + low).sum::<u32>()
    };
    let low = (0..1 << RICE_FIELD).min_by_key(cost).unwrap_or(0);
    bits.field(low, RICE_FIELD);
    for difference in differences.into_iter().map(u32::from) {
        bits.zeros_then_field(difference >> low, difference % (1 << low), low);
    }
    bits.finish()
}

/// Reads the tree at the start of `bytes`, and says how many bytes it took.
pub fn unflatten(bytes: &[u8]) -> Result<(Depths, usize), TreeError> {
    let mut bits = BitReader::new(bytes);
    match read_leaves(&mut bits) {
        Ok(leaves) => {
            let size = bits.finish()?;
            Ok((Depths::new(leaves)?, size))
        }
        Err(_) if bits.ran_out() => Err(TreeError::CutShort),
        Err(error) => Err(error),
    }
}

fn read_leaves(bits: &mut BitReader) -> Result<Vec<Leaf>, TreeError> {
    let count = bits.field(8) as usize + 1;
    let mut leaves = Vec::with_capacity(count);
    let mut next_byte = 0;
    while leaves.len() < count {
        let start = next_byte + read_gamma(bits)? - usize::from(next_byte == 0);
        let run = read_gamma(bits)?;
        next_byte = start + run;
        if next_byte > SYMBOLS {
            return Err(TreeError::SymbolOutOfRange);
        }
        if leaves.len() + run > count {
            return Err(TreeError::OverFull);
        }
        leaves.extend((start..next_byte).map(|byte| Leaf { byte: byte as u8, depth: 0 }));
    }

    let low = bits.field(RICE_FIELD);
    let mut depth = START_DEPTH;
    for leaf in &mut leaves {
        let difference = bits.rice(low, u32::from(2 * MAX_DEPTH) >> low);
        depth = depth.wrapping_add(unzigzag(difference.ok_or(TreeError::DepthOutOfRange)? as u8));
        leaf.depth = depth;
    }
    Ok(leaves)
}

fn write_gamma(bits: &mut BitWriter, value: u32) {
    let width = value.ilog2();
    bits.zeros_then_field(width, value - (1 << width), width);
}

fn read_gamma(bits: &mut BitReader) -> Result<usize, TreeError> {
    let width = bits.zeros(SYMBOLS.ilog2()).ok_or(TreeError::SymbolOutOfRange)?;
    Ok((1 << width) + bits.field(width) as usize)
}

/// Numbers the differences 0, -1, 1, -2, 2 as 0, 1, 2, 3, 4.
fn zigzag(difference: u8) -> u8 {
    difference << 1 ^ (difference.cast_signed() >> 7).cast_unsigned()
}

fn unzigzag(number: u8) -> u8 {
    number >> 1 ^ (number & 1).wrapping_neg()
}
