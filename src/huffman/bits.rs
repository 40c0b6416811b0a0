//! Small numbers as bits, lowest bit first, for the flattened tree.
//!
//! This works on machine words and not through `bitvec`, because it runs for every leaf of every
//! block.

use super::TreeError;

pub struct BitWriter {
    bytes: Vec<u8>,
    pending: u64,
    pending_bits: u32,
}

impl BitWriter {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), pending: 0, pending_bits: 0 }
    }

    /// Writes `value`, which must fit `width` bits, at most 32.
    pub fn field(&mut self, value: u32, width: u32) {
        self.pending |= u64::from(value) << self.pending_bits;
        self.pending_bits += width;
        if self.pending_bits >= 32 {
            self.bytes.extend((self.pending as u32).to_le_bytes());
            self.pending >>= 32;
            self.pending_bits -= 32;
        }
    }

    /// Writes `zeros` zeros, a one, and then a field.
    #[inline(always)]
    pub fn zeros_then_field(&mut self, mut zeros: u32, value: u32, width: u32) {
        while zeros > 16 {
            self.field(0, 16);
            zeros -= 16;
        }
        self.field((value << 1 | 1) << zeros, zeros + 1 + width);
    }

    /// Pads with zeros to a whole byte.
    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend(&self.pending.to_le_bytes()[..self.pending_bits.div_ceil(8) as usize]);
        self.bytes
    }
}

/// Reads zeros once the bytes have run out, which [`finish`](Self::finish) then reports.
pub struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    /// How many bits one look at the bytes is sure to show.
    const SEEN: u32 = 56;

    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    fn peek(&self) -> u64 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let word = rest
            .first_chunk()
            .copied()
            .unwrap_or_else(|| std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0)));
        u64::from_le_bytes(word) >> (self.position % 8)
    }

    pub fn field(&mut self, width: u32) -> u32 {
        let value = self.peek() & ((1 << width) - 1);
        self.position += width as usize;
        value as u32
    }

    /// Counts the zeros before the next one, and passes that too. `None` if there are over `most`.
    pub fn zeros(&mut self, most: u32) -> Option<u32> {
        let mut zeros = 0;
        while zeros <= most {
            let run = self.peek().trailing_zeros().min(Self::SEEN);
            zeros += run;
            self.position += run as usize;
            if run < Self::SEEN {
                self.position += 1;
                return (zeros <= most).then_some(zeros);
            }
        }
        None
    }

    /// Reads a Rice code: [`zeros`](Self::zeros) for the high bits, then a field of `low` bits.
    #[inline(always)]
    pub fn rice(&mut self, low: u32, most: u32) -> Option<u32> {
        let word = self.peek();
        let zeros = word.trailing_zeros();
        if zeros > most.min(Self::SEEN / 2) {
            return Some(self.zeros(most)? << low | self.field(low));
        }
        // Nearly always one look shows both parts.
        self.position += (zeros + 1 + low) as usize;
        Some(zeros << low | (word >> (zeros + 1)) as u32 & ((1 << low) - 1))
    }

    pub fn ran_out(&self) -> bool {
        self.position > self.bytes.len() * 8
    }

    /// Checks the padding, and gives the number of bytes read.
    pub fn finish(mut self) -> Result<usize, TreeError> {
        let padding = self.field((self.position.next_multiple_of(8) - self.position) as u32);
        match padding {
            _ if self.ran_out() => Err(TreeError::CutShort),
            0 => Ok(self.position / 8),
            _ => Err(TreeError::Padding),
        }
    }
}
