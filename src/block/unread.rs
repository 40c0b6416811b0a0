//! Reads a payload from front to back.

use super::BlockError;
use crate::field::read_varint;

/// The unread part of some bytes. It can see past their end, so that kernels have their slack.
#[derive(Clone, Copy)]
pub struct Unread<'a> {
    with_slack: &'a [u8],
    len: usize,
}

impl<'a> Unread<'a> {
    pub fn new(with_slack: &'a [u8], len: usize) -> Self {
        Self { with_slack, len }
    }

    pub fn bytes(&self) -> &'a [u8] {
        &self.with_slack[..self.len]
    }

    pub fn with_slack(&self) -> &'a [u8] {
        self.with_slack
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Splits off the next `len` bytes, if there are that many.
    pub fn take(&mut self, len: usize) -> Option<Self> {
        let taken = Self::new(self.with_slack, len);
        self.len = self.len.checked_sub(len)?;
        self.with_slack = &self.with_slack[len..];
        Some(taken)
    }

    pub fn byte(&mut self) -> Result<u8, BlockError> {
        self.take(1).map(|byte| byte.bytes()[0]).ok_or(BlockError::CutShort)
    }

    /// `None` if it is cut short, malformed or over `most`.
    pub fn varint(&mut self, most: u64) -> Option<u64> {
        read_varint(|| self.byte()).ok()?.filter(|&value| value <= most)
    }
}
