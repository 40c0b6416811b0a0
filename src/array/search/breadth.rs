//! How much the search tries. The levels pick from these.

/// How the first [look](super::Look) samples.
#[derive(Clone, Copy)]
pub struct Glance {
    /// It counts one line of a long array in so many.
    pub share: usize,
    /// Planes take time, and break up the patterns that coded bitmaps feed on. So each doubling of
    /// their number must gain this many percent, which is more where the sample is smaller.
    pub plane_price: u64,
}

impl Glance {
    pub const HASTY: Self = Self { share: 256, plane_price: 2 };
    pub const USUAL: Self = Self { share: 64, plane_price: 1 };
}

#[derive(Clone, Copy)]
pub struct Breadth {
    /// The scorer's sample has this many stretches of about 48 bytes.
    pub stretches: usize,
    /// Shorter text is not searched for columns of fixed width, which would take longer than all else.
    pub shortest_text: usize,
    /// Fewer bytes are searched only if numbers are plain to see, as the search takes several times as long as all else.
    pub short: usize,
    /// How many of the best recipes so far each step builds on.
    pub survivors: usize,
    /// How many of a step's proposals are scored on the whole sample, if it makes many.
    pub shortlist: usize,
    /// How many recipes are given out, if their costs are too close to tell.
    pub finalists: usize,
    /// How many ways to read floats are tried as decimals.
    pub decimal_readings: usize,
    /// Every number of columns up to this is tried on narrow words.
    pub columns: usize,
    /// Every lag up to this is tried, and so many multiples of the period.
    pub short_lags: usize,
    pub periods: usize,
    /// A recipe with up to so many lags also gets each of those in place of one of its own.
    pub replaceable_lags: usize,
    /// The longest row that is looked for, in bytes of narrow words; in how many windows; and how
    /// many lengths are proposed.
    pub longest_row: usize,
    pub row_windows: usize,
    pub rows: usize,
    /// Whether a palette is tried for words of every width, or only of the likeliest.
    pub palette_of_any_width: bool,
    /// The percent of the best cost so far that a palette must promise to save.
    pub least_palette_gain: u64,
    /// The percent that differences of a palette's indices are hoped to add to that.
    pub palette_hope: u64,
    /// Whether the differences from a base are also tried sorted.
    pub sorts_by_base: bool,
}

impl Breadth {
    pub const NARROW: Self = Self {
        stretches: 128,
        shortest_text: 64 << 10,
        short: 16 << 10,
        survivors: 1,
        shortlist: 3,
        finalists: 1,
        decimal_readings: 2,
        columns: 3,
        short_lags: 3,
        periods: 1,
        replaceable_lags: 1,
        longest_row: 16 << 10,
        row_windows: 4,
        rows: 2,
        palette_of_any_width: false,
        least_palette_gain: 20,
        palette_hope: 0,
        sorts_by_base: false,
    };

    pub const WIDE: Self = Self {
        stretches: 384,
        shortest_text: 0,
        short: 0,
        survivors: 3,
        shortlist: 5,
        finalists: 2,
        decimal_readings: 4,
        columns: 5,
        short_lags: 7,
        periods: 3,
        replaceable_lags: 3,
        longest_row: 48 << 10,
        row_windows: 8,
        rows: 4,
        palette_of_any_width: true,
        least_palette_gain: 2,
        palette_hope: 12,
        sorts_by_base: true,
    };
}
