//! Reads a weight exactly: `12`, `0.45`, `0,45`, `45,000.5`, `1e-3`, `1/3`, `½` or `25%`.

use super::entry::Entry;
use super::error::{Fault, Quote, ReadError};
use crate::explain::amount::Unit;

/// Between thousands in any notation: spaces of three widths, and the Swiss apostrophe.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const FRACTIONS: [(&str, &str); 9] = [
    ("½", "1/2"),
    ("⅓", "1/3"),
    ("⅔", "2/3"),
    ("¼", "1/4"),
    ("¾", "3/4"),
    ("⅕", "1/5"),
    ("⅙", "1/6"),
    ("⅛", "1/8"),
    ("⅜", "3/8"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub units: u64,
    pub unit: Unit,
}

impl Number {
    pub fn to_f64(self) -> f64 {
        self.unit.times(self.units).to_f64()
    }
}

/// What the point in `45.000` means where no other number tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Points {
    Decimal,
    /// It may set thousands apart, as a European spreadsheet writes them.
    Doubtful,
}

/// A text as read with a decimal point, and with a decimal comma.
enum Readings {
    Same(Number),
    Point(Number),
    Comma(Number),
    Both { point: Number, comma: Number },
}

/// Whether it is written as a number, even one that is no weight.
pub fn is_numeric(text: &str) -> bool {
    !matches!(readings(text), Err(Fault::NotANumber(_)))
}

/// One reading of a number, for a guess at what a table's cell is.
pub fn roughly(text: &str) -> Option<f64> {
    parse(text, '.', ',').or_else(|_| parse(text, ',', '.')).ok().map(Number::to_f64)
}

/// Reads each entry's value. `1,250` follows the notation of the others, or is refused.
pub fn read_all(entries: &[Entry], points: Points) -> Result<Vec<Number>, ReadError> {
    let read = |entry: &Entry| readings(&entry.value).map_err(|fault| entry.place.error(fault));
    let all = entries.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let has_point = all.iter().any(|readings| matches!(readings, Readings::Point(_)));
    let has_comma = all.iter().any(|readings| matches!(readings, Readings::Comma(_)));
    let choose = |(readings, entry): (Readings, &Entry)| match readings {
        Readings::Same(number) | Readings::Point(number) | Readings::Comma(number) => Ok(number),
        Readings::Both { point, comma } => match (has_point, has_comma) {
            (true, false) => Ok(point),
            (false, true) => Ok(comma),
            _ if points == Points::Decimal && !entry.value.contains(',') => Ok(point),
            _ => Err(entry.place.error(two_numbers(&entry.value))),
        },
    };
    let numbers = all.into_iter().zip(entries).map(choose).collect::<Result<Vec<_>, _>>()?;
    refuse_missing_percent(entries, &numbers).map(|()| numbers)
}

/// In `50, 25, 25%` the one sign may be meant for all.
fn refuse_missing_percent(entries: &[Entry], numbers: &[Number]) -> Result<(), ReadError> {
    let is_percent = |entry: &Entry| entry.value.ends_with('%');
    let mut plain = entries.iter().zip(numbers).filter(|(entry, _)| !is_percent(entry));
    match plain.find(|(_, number)| number.to_f64() >= 1.0) {
        Some((entry, number)) if entries.iter().any(is_percent) => {
            Err(entry.place.error(Fault::SomePercent(number.unit.times(number.units).to_string())))
        }
        _ => Ok(()),
    }
}

fn two_numbers(text: &str) -> Fault {
    let digits: String = text.chars().filter(|c| c.is_ascii_digit() || ".,".contains(*c)).collect();
    let (whole, decimal) = (digits.replace(['.', ','], ""), digits.replace(',', "."));
    Fault::TwoNumbers { text: Quote::new(text), whole, decimal }
}

fn readings(text: &str) -> Result<Readings, Fault> {
    match (parse(text, '.', ','), parse(text, ',', '.')) {
        (Ok(point), Ok(comma)) if point == comma => Ok(Readings::Same(point)),
        (Ok(point), Ok(comma)) => Ok(Readings::Both { point, comma }),
        (Ok(point), Err(_)) => Ok(Readings::Point(point)),
        (Err(_), Ok(comma)) => Ok(Readings::Comma(comma)),
        (Err(Fault::NotANumber(_)), Err(fault)) | (Err(fault), Err(_)) => Err(fault),
    }
}

/// `mark` comes before the decimals, and `group` between thousands.
fn parse(text: &str, mark: char, group: char) -> Result<Number, Fault> {
    let not_a_number = || Fault::NotANumber(Quote::new(text));
    let text = FRACTIONS.iter().find(|sign| sign.0 == text).map_or(text, |sign| sign.1);
    let negative = text.strip_prefix(['-', '−']);
    let text = negative.or(text.strip_prefix('+')).unwrap_or(text);
    let number = if let Some((above, below)) = text.split_once(['/', '⁄']) {
        let whole = |text: &str| ungrouped(text.trim(), group).filter(|digits| !digits.is_empty());
        let (above, below) = whole(above).zip(whole(below)).ok_or_else(not_a_number)?;
        fraction(&above, &below)
    } else {
        let (digits, places) = decimal_digits(text, mark, group).ok_or_else(not_a_number)?;
        decimal(&digits, places).ok_or(Fault::Overflow)
    };
    if negative.is_some() { Err(Fault::Negative) } else { number }
}

fn fraction(above: &str, below: &str) -> Result<Number, Fault> {
    match (above.parse(), below.parse()) {
        (_, Ok(0)) => Err(Fault::ZeroDenominator),
        (Ok(units), Ok(below)) => Ok(Number { units, unit: Unit::Fraction(below) }),
        _ => Err(Fault::Overflow),
    }
}

/// A decimal's digits, and how many places the point stands from their end.
fn decimal_digits(text: &str, mark: char, group: char) -> Option<(String, i64)> {
    let (text, percent) = text.strip_suffix('%').map_or((text, 0), |text| (text.trim_end(), 2));
    let (text, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = text.split_once(mark).unwrap_or((text, ""));
    let digits = ungrouped(whole, group)? + decimals;
    let places = decimals.len() as i64 + percent - i64::from(exponent.parse::<i16>().ok()?);
    (!digits.is_empty() && is_digits(decimals)).then_some((digits, places))
}

fn decimal(digits: &str, places: i64) -> Option<Number> {
    let zeros = 10u64.checked_pow(u32::try_from(-places).unwrap_or(0))?;
    let places = u32::try_from(places.max(0)).ok().filter(|&places| places <= Unit::MOST_PLACES)?;
    Some(Number {
        units: digits.parse::<u64>().ok()?.checked_mul(zeros)?,
        unit: Unit::Decimal(places),
    })
}

/// The digits of a whole number, if any marks in it stand between thousands.
fn ungrouped(text: &str, group: char) -> Option<String> {
    let mut groups = text.split(|c| c == group || GROUPING.contains(&c));
    let first = groups.next().filter(|first| is_digits(first))?;
    let may_lead = (1..=3).contains(&first.len()) && !first.starts_with('0');
    groups.try_fold(first.to_owned(), |digits, next| {
        (may_lead && next.len() == 3 && is_digits(next)).then(|| digits + next)
    })
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
