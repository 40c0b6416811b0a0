//! What a list or a table gives for each symbol, before its value is read.

use super::error::Place;
use crate::explain::symbol::Symbol;

pub struct Entry {
    pub place: Place,
    /// `None` for a bare value.
    pub symbol: Option<Symbol>,
    pub value: String,
}
