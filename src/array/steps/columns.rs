//! Columns: deals a plane out to one plane for each number in a record, so that each channel or
//! field gets trees of its own. A *differenced* plane then holds the differences of its bytes.

use crate::array::planes::Planes;
use crate::kernel::Kernel;

/// Splits `plane` into `count` columns. `differenced` has a bit for each, and such a column's
/// neighbours lie `lag` apart.
pub fn split(
    kernel: Kernel,
    plane: &[u8],
    count: usize,
    differenced: u64,
    lag: usize,
    columns: &mut Planes,
) {
    let len = plane.len().div_ceil(count);
    kernel.split_records(plane, &mut columns.reset(count, len).each().collect::<Vec<_>>());
    for column in chosen(columns, differenced) {
        kernel.subtract_earlier([column], 0..len, lag, false);
    }
}

pub fn join(kernel: Kernel, columns: &mut Planes, differenced: u64, plane: &mut [u8]) {
    let len = columns.len();
    for column in chosen(columns, differenced) {
        kernel.add_earlier([column], len, 1, false);
    }
    kernel.join_records(&columns.each().map(|column| &*column).collect::<Vec<_>>(), plane);
}

fn chosen(columns: &mut Planes, set: u64) -> impl Iterator<Item = &mut [u8]> {
    let all = columns.with_zeros().enumerate();
    all.filter_map(move |(i, column)| (set >> i & 1 == 1).then_some(column))
}
