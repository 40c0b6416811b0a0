//! How far the search goes at each effort. None of this is part of the format.

/// Tolls and margins are in thousandths of the cost.
pub struct Depth {
    /// How many words tell where words start.
    pub alignment: usize,
    /// How many places the survey samples.
    pub survey: usize,
    /// How many words are looked through for repeats.
    pub repeats: usize,
    /// How many steps of bytes the lags are weighed on.
    pub steps: usize,
    /// How many widths of word get lags.
    pub widths: usize,
    /// Lags up to this are always tried.
    pub longest_short_lag: usize,
    /// In bytes, or twice as many for words of more than two.
    pub longest_row: usize,
    /// In how many windows rows are looked for, and how many lengths are then tried.
    pub windows: usize,
    pub rows: usize,
    /// How many sets of lags of each size are kept.
    pub beam: usize,
    /// How much worse than fewer lags more may rank, and still be weighed.
    pub doubt: u64,
    /// Columns up to this many are always tried.
    pub channels: usize,
    /// What each step must gain to pay for its time.
    pub array_toll: u64,
    pub lag_toll: u64,
    pub column_toll: u64,
    pub palette_toll: u64,
}

impl Depth {
    pub const DEFAULT: Self = Self {
        alignment: 96,
        survey: 256,
        repeats: 1024,
        steps: 128,
        widths: 1,
        longest_short_lag: 4,
        longest_row: 16 << 10,
        windows: 4,
        rows: 4,
        beam: 2,
        doubt: 0,
        channels: 3,
        array_toll: 30,
        lag_toll: 15,
        column_toll: 15,
        palette_toll: 250,
    };

    pub const BEST: Self = Self {
        alignment: 384,
        survey: 768,
        repeats: 4096,
        steps: 384,
        widths: 2,
        longest_short_lag: 8,
        longest_row: 64 << 10,
        windows: 8,
        rows: 12,
        beam: 3,
        doubt: 30,
        channels: 4,
        array_toll: 0,
        lag_toll: 2,
        column_toll: 2,
        palette_toll: 0,
    };
}
