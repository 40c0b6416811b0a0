//! The recipe that opens an array's payload: which steps the chunk took, with their parameters.

use super::ArrayError::{self, Clash, Malformed, OutOfRange, UnknownStep};
use super::plain::{Plain, Width, plane_len};
use super::steps::decimals::Decimals;
use super::steps::differences::{LONGEST_LAG, Lags, MOST_LAGS};
use super::steps::exceptions::GAP;
use super::steps::factor::Factor;
use super::steps::palette::{LONGEST_PALETTE, index_width};
use super::steps::words::Words;
use crate::block::Unread;
use crate::field::FieldWriter;

/// The most planes that an array ends in, and so the longest record.
pub const MOST_PLANES: usize = 64;

// The flags of the first byte.
const BIG_ENDIAN: u8 = 1;
const PALETTE: u8 = 2;
const SORTED: u8 = 4;
const DECIMALS: u8 = 16;
const CORRECTED: u8 = 32;
const FACTOR: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub words: Words,
    pub decimals: Option<Decimals>,
    pub factor: Option<Factor>,
    /// How many words those two steps cannot take.
    pub exceptions: usize,
    /// How many words the palette has, if there is one. The later steps then work on indices.
    pub palette: Option<usize>,
    pub lags: Lags,
    /// Whether the differences from a base are sorted by the exponents of the base's numbers.
    pub sorted: bool,
    /// How many numbers make a record. Each has planes of its own.
    pub columns: usize,
    /// A bit for each final plane, set if it holds the differences of its bytes.
    pub differenced: u64,
    /// Whether all bits first move up by one, which keeps a float's exponent whole. Only a
    /// [plain](Self::plain) recipe may.
    pub rotated: bool,
}

impl Recipe {
    /// One plane of the bytes as they come.
    pub const BYTES: Self = Self::of(Words::plain(1));

    /// Takes no step but that to words.
    pub const fn of(words: Words) -> Self {
        Self {
            words,
            decimals: None,
            factor: None,
            exceptions: 0,
            palette: None,
            lags: Lags::NONE,
            sorted: false,
            columns: 1,
            differenced: 0,
            rotated: false,
        }
    }

    pub fn of_plain(Plain { width, rotated }: Plain) -> Self {
        Self { rotated, ..Self::of(Words::plain(width as usize)) }
    }

    /// The plain form that tells this recipe, if one does.
    pub fn plain(&self) -> Option<Plain> {
        let all = Width::ALL.map(|width| Plain { width, rotated: self.rotated });
        all.into_iter().find(|&plain| *self == Self::of_plain(plain))
    }

    /// The same steps for an array that starts `len` bytes earlier. Only records of single bytes
    /// may have differenced planes.
    pub fn before(self, len: usize) -> Self {
        let moved =
            |column: usize| (self.differenced >> column & 1) << ((column + len) % self.columns);
        let words = Words { head: (self.words.head + len) % self.words.width, ..self.words };
        Self { words, differenced: (0..self.columns).map(moved).sum(), ..self }
    }

    /// The same for one that starts so much later.
    pub fn after(self, len: usize) -> Self {
        self.before(len * (self.words.width * self.columns - 1))
    }

    /// Whether its form tells it, so that it need not be written.
    pub fn is_plain(&self) -> bool {
        *self == Self::BYTES || self.plain().is_some()
    }

    /// How to read what is split into planes: the words, or their indices in the palette.
    pub fn numbers(&self) -> Words {
        self.palette.map_or(self.words, |len| Words::plain(index_width(len)))
    }

    /// Whether it has a step that may leave some, and so a list of them.
    pub fn has_exceptions(&self) -> bool {
        self.decimals.is_some() || self.factor.is_some()
    }

    pub fn is_corrected(&self) -> bool {
        self.decimals.is_some_and(|decimals| decimals.corrected)
    }

    /// How many it takes beside that to words.
    pub fn steps(&self) -> usize {
        let taken = [
            self.decimals.is_some(),
            self.factor.is_some(),
            self.palette.is_some(),
            self.columns > 1,
        ];
        self.lags.len() + taken.into_iter().filter(|&taken| taken).count()
    }

    fn planes(&self) -> usize {
        self.numbers().width * self.columns
    }

    /// The length of each plane of a chunk of `len` bytes, in the payload's order.
    pub fn plane_lens(&self, len: usize) -> impl Iterator<Item = usize> + use<> {
        let (count, columns) = (self.words.count(len), self.columns);
        let palette = std::iter::repeat_n(self.palette, self.words.width).flatten();
        let exceptions = std::iter::repeat_n(self.exceptions, GAP.width + self.words.width);
        let before = palette.chain(exceptions).chain(self.is_corrected().then_some(count));
        before.chain((0..self.planes()).map(move |i| plane_len(count, columns, i % columns)))
    }

    pub fn write(&self, out: &mut FieldWriter) {
        let flag = |flag: u8, set: bool| if set { flag } else { 0 };
        let Words { width, big_endian, head } = self.words;
        let flags = flag(BIG_ENDIAN, big_endian)
            | flag(PALETTE, self.palette.is_some())
            | flag(SORTED, self.sorted)
            | flag(DECIMALS, self.decimals.is_some())
            | flag(CORRECTED, self.is_corrected())
            | flag(FACTOR, self.factor.is_some());
        out.bytes(&[flags, width as u8, head as u8]);
        self.decimals.inspect(|decimals| out.bytes(&[decimals.digits as u8]));
        self.factor.iter().flat_map(|it| [it.factor, it.remainder]).for_each(|it| out.varint(it));
        if self.has_exceptions() {
            out.varint(self.exceptions as u64);
        }
        self.palette.into_iter().for_each(|len| out.varint(len as u64));
        out.bytes(&[self.lags.len() as u8]);
        self.lags.iter().for_each(|&lag| out.varint(lag as u64));
        out.bytes(&[self.columns as u8]);
        out.bytes(&self.differenced.to_le_bytes()[..self.planes().div_ceil(8)]);
    }

    /// Reads the recipe of a chunk of `len` bytes, and checks each parameter against its limit.
    pub fn read(input: &mut Unread, len: usize, based: bool) -> Result<Self, ArrayError> {
        let flags = byte(input)? as u8;
        if flags & !(BIG_ENDIAN | PALETTE | SORTED | DECIMALS | CORRECTED | FACTOR) != 0 {
            return Err(UnknownStep(flags));
        }
        let width = checked("width", byte(input)?, |n| Words::WIDTHS.contains(&n) && n <= len)?;
        let head = checked("head", byte(input)?, |n| n < width && n + width <= len)?;
        let words = Words { width, big_endian: flags & BIG_ENDIAN != 0, head };
        let mut recipe = Self { sorted: flags & SORTED != 0, ..Self::of(words) };
        let has = |flag: u8| flags & flag != 0;
        // Each of these says what the numbers stand for.
        let meanings = [has(PALETTE), has(DECIMALS | FACTOR), based].map(usize::from);
        if meanings.iter().sum::<usize>() > 1
            || recipe.sorted && (!based || width == 1)
            || has(CORRECTED) && !has(DECIMALS)
        {
            return Err(Clash);
        }
        if has(DECIMALS) {
            let most = Decimals::most_digits(width).ok_or(Clash)?;
            let digits = checked("number of decimals", byte(input)?, |n| n <= most)?;
            recipe.decimals = Some(Decimals { digits, corrected: has(CORRECTED) });
        }
        if has(FACTOR) {
            let (factor, remainder) = (varint(input)?, varint(input)?);
            if factor < 2 || factor >> (8 * width - 1) > 0 {
                return Err(OutOfRange { what: "factor", value: factor });
            }
            if remainder >= factor {
                return Err(OutOfRange { what: "remainder", value: remainder });
            }
            recipe.factor = Some(Factor { factor, remainder });
        }
        if recipe.has_exceptions() {
            recipe.exceptions =
                checked("number of exceptions", varint(input)?, |n| n <= words.count(len) / 2)?;
        }
        if has(PALETTE) {
            let allowed = 1..=LONGEST_PALETTE.min(words.count(len));
            recipe.palette =
                Some(checked("palette length", varint(input)?, |n| allowed.contains(&n))?);
        }
        for _ in 0..checked("number of lags", byte(input)?, |n| n <= MOST_LAGS)? {
            let lag = checked("lag", varint(input)?, |n| (1..=LONGEST_LAG).contains(&n))?;
            recipe.lags = recipe.lags.and(lag);
        }
        let allowed = 1..=MOST_PLANES / recipe.numbers().width;
        recipe.columns = checked("number of columns", byte(input)?, |n| allowed.contains(&n))?;
        for i in 0..recipe.planes().div_ceil(8) {
            recipe.differenced |= byte(input)? << (8 * i);
        }
        if recipe.differenced >> (recipe.planes() - 1) > 1 {
            return Err(OutOfRange {
                what: "set of differenced planes",
                value: recipe.differenced,
            });
        }
        Ok(recipe)
    }
}

fn byte(input: &mut Unread) -> Result<u64, ArrayError> {
    input.byte().map(u64::from).or(Err(Malformed))
}

fn varint(input: &mut Unread) -> Result<u64, ArrayError> {
    input.varint(u64::MAX).ok_or(Malformed)
}

fn checked(
    what: &'static str,
    value: u64,
    allowed: impl Fn(usize) -> bool,
) -> Result<usize, ArrayError> {
    usize::try_from(value).ok().filter(|&value| allowed(value)).ok_or(OutOfRange { what, value })
}
