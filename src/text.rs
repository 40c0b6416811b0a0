//! Makes users' text, and numbers, fit to show in a terminal.

use std::ffi::OsStr;
use std::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

/// Shows any bytes on one line, with all that a terminal would act on escaped.
pub struct Escaped<'a>(pub &'a [u8]);

impl<'a> Escaped<'a> {
    pub fn name(name: &'a (impl AsRef<OsStr> + ?Sized)) -> Self {
        Self(name.as_ref().as_encoded_bytes())
    }
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // Most names are plain, and those deep in a tree are long.
        let is_plain = self.0.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
        if is_plain && let Ok(text) = str::from_utf8(self.0) {
            return f.write_str(text);
        }
        for chunk in self.0.utf8_chunks() {
            for c in chunk.valid().chars() {
                match c {
                    '\n' | '\r' | '\t' => write!(f, "{}", c.escape_default())?,
                    _ if c.is_ascii_control() => write!(f, "\\x{:02x}", u32::from(c))?,
                    _ if is_active(c) => write!(f, "{}", c.escape_unicode())?,
                    _ => f.write_char(c)?,
                }
            }
            chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))?;
        }
        Ok(())
    }
}

/// Control characters, those that break a line or turn its direction, and the two that XML forbids.
pub fn is_active(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// How many of a terminal's columns it takes: two for `字`, and none for a combining accent.
pub fn width(text: &str) -> usize {
    text.width()
}

/// Indented JSON. It escapes more than JSON requires, since it may be shown in a terminal.
pub fn json(value: &impl serde::Serialize) -> serde_json::Result<String> {
    let mut text = String::new();
    for c in serde_json::to_string_pretty(value)?.chars() {
        match c {
            _ if c != '\n' && is_active(c) => text += &format!("\\u{:04x}", u32::from(c)),
            _ => text.push(c),
        }
    }
    Ok(text + "\n")
}

/// `part` as a percentage of `whole`, or a dash if there is no whole.
pub fn percent(part: f64, whole: f64) -> String {
    if whole > 0.0 { format!("{:.1}%", 100.0 * part / whole) } else { "-".to_owned() }
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

impl Align {
    /// Fills `cell` up to `columns`. `format!` would count characters instead.
    pub fn pad(self, cell: &str, columns: usize) -> String {
        let spaces = " ".repeat(columns.saturating_sub(width(cell)));
        match self {
            Self::Left => format!("{cell}{spaces}"),
            Self::Right => format!("{spaces}{cell}"),
        }
    }
}

/// A line for each row, with the cells in columns.
pub fn table<const N: usize>(columns: [Align; N], rows: &[[String; N]]) -> Vec<String> {
    let widths: [usize; N] =
        std::array::from_fn(|i| rows.iter().map(|row| width(&row[i])).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells = (0..N).map(|i| match columns[i] {
            Align::Left if i + 1 == N => row[i].clone(),
            align => align.pad(&row[i], widths[i]),
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_terminal_acts_on_is_escaped() {
        let shown = Escaped(b"caf\xc3\xa9 \n\x1b[2J\x7f\xff\xc2\x9b\xe2\x80\xae").to_string();
        assert_eq!(shown, r"café \n\x1b[2J\x7f\xff\u{9b}\u{202e}");
    }

    #[test]
    fn wide_and_combining_characters_keep_the_columns_straight() {
        let rows = [["漢字", "1"], ["e\u{301}", "字"], ["abc", "333"]];
        let lines = table([Align::Left, Align::Right], &rows.map(|row| row.map(String::from)));
        assert_eq!(lines, ["漢字    1", "e\u{301}      字", "abc   333"]);
    }

    #[test]
    fn json_keeps_its_meaning_and_holds_no_control_character() {
        let text = json(&"a\n\x7f\u{9b}\"").unwrap();
        assert_eq!(text, "\"a\\n\\u007f\\u009b\\\"\"\n");
    }
}
