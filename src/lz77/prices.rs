//! What literals and commands cost, by the counts of the planes so far.

use super::command::{REPEATS, SHORTEST_COPY};
use super::planes::{LENGTH_FIELD, LITERALS_FIELD, LONG, WITH_HIGH, WITH_MIDDLE};
use super::writer::{command_byte, split};
use crate::kernel::POINT;

/// Counts sixty-fourths of a bit.
pub type Price = u32;
pub const BIT_PRICE: Price = 64;

/// No codeword is shorter than a bit, though a coded bitmap can take it somewhat below.
const LEAST: Price = BIT_PRICE * 3 / 4;
/// About what the three bytes of a long length take.
const LONG_LENGTH: Price = 12 * BIT_PRICE;
/// A plane's counts are halved once they come to this, so that prices follow the data.
const MEMORY: u32 = 1 << 14;

/// The counts of one plane, and the prices that last followed from them.
#[derive(Clone)]
pub struct Plane {
    counts: [u32; 256],
    prices: [Price; 256],
}

impl Plane {
    fn new(count: impl Fn(usize) -> u32) -> Self {
        let mut plane =
            Self { counts: std::array::from_fn(|byte| 1 + count(byte)), prices: [0; _] };
        plane.update();
        plane
    }

    /// By a sample of a text. Runs go into copies, so they say nothing of the literals.
    pub fn of_literals(bytes: &[u8]) -> Self {
        let mut counts = [0; 256];
        let pairs =
            bytes.windows(2).step_by(bytes.len() >> 12 | 1).filter(|pair| pair[0] != pair[1]);
        pairs.for_each(|pair| counts[usize::from(pair[0])] += 1);
        Self::new(|byte| counts[byte])
    }

    #[inline(always)]
    pub fn price(&self, byte: u8) -> Price {
        self.prices[usize::from(byte)]
    }

    #[inline(always)]
    fn count(&mut self, byte: u8) {
        self.counts[usize::from(byte)] += 1;
    }

    /// Gives the mean price.
    #[inline(always)]
    fn update(&mut self) -> Price {
        let total: u32 = self.counts.iter().sum();
        self.prices = self.counts.map(|count| (log2(total) - log2(count)).max(LEAST));
        let all: u32 =
            self.counts.iter().zip(&self.prices).map(|(count, price)| count * price).sum();
        if total > MEMORY {
            self.counts = self.counts.map(|count| count.div_ceil(2));
        }
        all / total
    }
}

#[inline(always)]
fn log2(n: u32) -> Price {
    (crate::kernel::log2(n) * BIT_PRICE) >> POINT
}

#[derive(Clone)]
pub struct Prices {
    /// As they are, and as differences.
    literals: [Plane; 2],
    pub are_differenced: bool,
    commands: Plane,
    /// The part of a command's price that is for its literals, whatever its copy.
    literal_fields: [Price; 8],
    more_literals: Plane,
    more_length: Plane,
    codes: Plane,
    /// Low, middle and high.
    distance_bytes: [Plane; 3],
}

impl Prices {
    /// A guess to start from: few literals, short copies and near distances are likely.
    pub fn new(bytes: &[u8]) -> Self {
        let falling = |byte: usize| 64 / (1 + byte as u32);
        let mut prices = Self {
            literals: [Plane::of_literals(bytes), Plane::new(|_| 0)],
            are_differenced: false,
            commands: Plane::new(|byte| 200 / (1 + byte as u32 % 8) / (2 + byte as u32 / 8)),
            literal_fields: [0; _],
            more_literals: Plane::new(falling),
            more_length: Plane::new(falling),
            codes: Plane::new(|code| {
                falling(code)
                    + falling(255 - code)
                    + falling(code.wrapping_sub(WITH_MIDDLE.into()) % 256)
            }),
            distance_bytes: std::array::from_fn(|_| Plane::new(|_| 4)),
        };
        prices.update();
        prices
    }

    /// `earlier` is the byte at the last distance.
    #[inline(always)]
    pub fn literal(&self, byte: u8, earlier: u8) -> Price {
        match self.are_differenced {
            false => self.literals[0].price(byte),
            true => self.literals[1].price(byte.wrapping_sub(earlier)),
        }
    }

    /// What it takes to say that a command has so many literals.
    #[inline(always)]
    pub fn literal_count(&self, literals: u32) -> Price {
        let field = self.literal_fields[literals.min(LITERALS_FIELD.into()) as usize];
        field + beyond(&self.more_literals, literals, LITERALS_FIELD)
    }

    /// What the length of its copy adds to that. It may be less than nothing, and then wraps.
    #[inline(always)]
    pub fn length(&self, literals: u32, len: u32) -> Price {
        let field = literals.min(LITERALS_FIELD.into()) as u8;
        let both = self.commands.price(command_byte(field, len.min(LONG.into()) as u8));
        (both + beyond(&self.more_length, len, LENGTH_FIELD))
            .wrapping_sub(self.literal_fields[usize::from(field)])
    }

    #[inline(always)]
    pub fn repeat(&self, rank: usize) -> Price {
        self.codes.price(!(rank as u8))
    }

    #[inline(always)]
    pub fn distance(&self, distance: u32) -> Price {
        let (code, [low, middle, high]) = split(distance);
        self.codes.price(code)
            + self.distance_bytes[0].price(low)
            + self.distance_bytes[1].price(middle) * u32::from(code >= WITH_MIDDLE)
            + self.distance_bytes[2].price(high) * u32::from(code >= WITH_HIGH)
    }

    #[inline(always)]
    pub fn count_literal(&mut self, byte: u8, earlier: u8) {
        self.literals[0].count(byte);
        self.literals[1].count(byte.wrapping_sub(earlier));
    }

    #[inline(always)]
    pub fn count_command(&mut self, literals: usize, len: usize, distance: u32, rank: u8) {
        debug_assert!(len >= SHORTEST_COPY);
        let [literals, len] = [literals, len].map(|it| it.min(LONG.into()) as u8);
        self.commands.count(command_byte(literals, len));
        literals.checked_sub(LITERALS_FIELD).inspect(|&more| self.more_literals.count(more));
        len.checked_sub(LENGTH_FIELD).inspect(|&more| self.more_length.count(more));
        if usize::from(rank) < REPEATS {
            return self.codes.count(!rank);
        }
        let (code, bytes) = split(distance);
        self.codes.count(code);
        let taken = 1 + usize::from(code >= WITH_MIDDLE) + usize::from(code >= WITH_HIGH);
        self.distance_bytes
            .iter_mut()
            .zip(bytes)
            .take(taken)
            .for_each(|(plane, byte)| plane.count(byte));
    }

    #[inline(always)]
    pub fn update(&mut self) {
        let [plain, differenced] = self.literals.each_mut().map(Plane::update);
        self.are_differenced = differenced < plain;
        let others =
            [&mut self.commands, &mut self.more_literals, &mut self.more_length, &mut self.codes];
        for plane in others.into_iter().chain(&mut self.distance_bytes) {
            plane.update();
        }
        let counts: [u32; 8] =
            std::array::from_fn(|field| self.commands.counts[field..].iter().step_by(8).sum());
        self.literal_fields = counts.map(|count| log2(counts.iter().sum()) - log2(count));
    }
}

/// What a length takes beyond its command's `field`.
#[inline(always)]
fn beyond(more: &Plane, len: u32, field: u8) -> Price {
    match (len.min(LONG.into()) as u8).checked_sub(field) {
        None => 0,
        Some(byte) => more.price(byte) + if len >= LONG.into() { LONG_LENGTH } else { 0 },
    }
}
