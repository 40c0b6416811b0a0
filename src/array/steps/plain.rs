//! The plain forms' one step: a plane for each byte of a word, with or without a rotation.

use crate::array::Width;
use crate::array::planes::Planes;
use crate::kernel::{Kernel, ZEROS_BEFORE};

pub fn split(kernel: Kernel, bytes: &[u8], width: Width, rotated: bool, planes: &mut Planes) {
    fn rooms<const W: usize>(planes: &mut Planes, len: usize) -> [&mut [u8]; W] {
        planes.reset(W, len.div_ceil(W)).numbers().map(|plane| &mut plane[ZEROS_BEFORE..])
    }
    match width {
        Width::Two => kernel.split_planes::<2>(bytes, rotated, rooms(planes, bytes.len())),
        Width::Four => kernel.split_planes::<4>(bytes, rotated, rooms(planes, bytes.len())),
        Width::Eight => kernel.split_planes::<8>(bytes, rotated, rooms(planes, bytes.len())),
    }
}

/// Joins the first `width` of `planes`.
pub fn join(kernel: Kernel, planes: [&[u8]; 8], width: Width, rotated: bool, out: &mut [u8]) {
    let [a, b, c, d, ..] = planes;
    match width {
        Width::Two => kernel.join_planes([a, b], rotated, out),
        Width::Four => kernel.join_planes([a, b, c, d], rotated, out),
        Width::Eight => kernel.join_planes(planes, rotated, out),
    }
}
