//! The one unit in which every layer estimates. It is a whole number, so all CPUs choose alike.

/// What a byte of the input would take, in 1024ths of a bit.
pub type Cost = u64;

pub const BIT: Cost = 1024;

/// The cost of `len` bytes that are coded in `size`.
pub fn of_size(size: usize, len: usize) -> Cost {
    8 * BIT * size as u64 / len as u64
}
