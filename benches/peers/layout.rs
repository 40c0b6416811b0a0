//! Where a file's numbers lie and of which type they are, from its header or its name.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy)]
pub struct Type {
    pub class: Class,
    /// In bytes.
    pub width: usize,
    pub big_endian: bool,
}

impl Type {
    fn new(class: Class, width: usize, big_endian: bool) -> Option<Self> {
        let widths: &[_] = if class == Class::Float { &[2, 4, 8] } else { &[1, 2, 3, 4, 8] };
        widths.contains(&width).then_some(Self { class, width, big_endian })
    }
}

/// Rows of numbers. Each row has one number for each channel.
pub struct Layout {
    /// The bytes of the file that are whole rows.
    pub rows: Range<usize>,
    pub of: Type,
    pub channels: usize,
    /// A number of another type that ends each row.
    pub last: Option<Type>,
}

/// The last axis of an array is taken for channels if it is no longer than this.
const MOST_CHANNELS: usize = 64;

impl Layout {
    pub fn of_file(name: &str, bytes: &[u8]) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let known = match name.rsplit('.').next()? {
            "npy" => npy(bytes),
            "wav" => wav(bytes),
            "ppm" => ppm(bytes),
            "stl" => stl(bytes),
            "hgt" => Some(Self::new(0..bytes.len(), Type::new(Class::Signed, 2, true)?, 1)),
            _ => None,
        };
        let named = || name.rsplit(|c: char| !c.is_ascii_alphanumeric()).find_map(named_type);
        let mut layout = known.or_else(|| Some(Self::new(0..bytes.len(), named()?, 1)))?;
        let len = layout.rows.end.min(bytes.len()).checked_sub(layout.rows.start)?;
        layout.rows.end = layout.rows.start + len - len.checked_rem(layout.row_len())?;
        (!layout.rows.is_empty()).then_some(layout)
    }

    pub fn row_len(&self) -> usize {
        self.channels * self.of.width + self.last.map_or(0, |last| last.width)
    }

    fn new(rows: Range<usize>, of: Type, channels: usize) -> Self {
        Self { rows, of, channels, last: None }
    }
}

/// A word such as `u16`, `i16be`, `bf16` or `float32`.
fn named_type(word: &str) -> Option<Type> {
    let bare = word.strip_suffix("be").or(word.strip_suffix("le")).unwrap_or(word);
    let (letters, bits) = bare.split_at(bare.find(|c: char| c.is_ascii_digit())?);
    let class = match letters {
        "u" | "uint" => Class::Unsigned,
        "i" | "s" | "int" => Class::Signed,
        "f" | "bf" | "float" | "bfloat" => Class::Float,
        _ => return None,
    };
    let bits = bits.parse().ok().filter(|bits: &usize| bits.is_multiple_of(8))?;
    Type::new(class, bits / 8, word.ends_with("be"))
}

fn npy(bytes: &[u8]) -> Option<Layout> {
    let width = if *bytes.strip_prefix(b"\x93NUMPY")?.first()? == 1 { 2 } else { 4 };
    let start = 8 + width + field(bytes, 8, width)?;
    let header = str::from_utf8(bytes.get(8 + width..start)?).ok()?;
    let value = |key: &str| Some(header.split_once(key)?.1.trim_start());

    let descr = value("'descr':")?.strip_prefix('\'')?.split('\'').next()?;
    let class = match descr.get(1..2)? {
        "u" | "b" => Class::Unsigned,
        "i" => Class::Signed,
        "f" => Class::Float,
        _ => return None,
    };
    let of = Type::new(class, descr[2..].parse().ok()?, descr.starts_with('>'))?;

    let shape = value("'shape':")?.strip_prefix('(')?.split(')').next()?;
    let axes: Vec<usize> = shape.split(',').filter_map(|axis| axis.trim().parse().ok()).collect();
    let channels = match axes[..] {
        [_, .., last @ ..=MOST_CHANNELS] if value("'fortran_order':")?.starts_with("False") => last,
        _ => 1,
    };
    Some(Layout::new(start..bytes.len(), of, channels))
}

fn wav(bytes: &[u8]) -> Option<Layout> {
    const EXTENSIBLE: usize = 0xfffe;
    if !bytes.starts_with(b"RIFF") || bytes.get(8..12)? != b"WAVE" {
        return None;
    }
    let find = |id: &[u8]| {
        let mut at = 12;
        loop {
            let body = at + 8..at + 8 + field(bytes, at + 4, 4)?;
            if bytes[at..].starts_with(id) {
                return Some(body);
            }
            at = body.end.next_multiple_of(2);
        }
    };
    let format = bytes.get(find(b"fmt ")?)?;
    let width = field(format, 14, 2)?.div_ceil(8);
    let tag_at = if field(format, 0, 2)? == EXTENSIBLE { 24 } else { 0 };
    let class = match field(format, tag_at, 2)? {
        1 if width == 1 => Class::Unsigned,
        1 => Class::Signed,
        3 => Class::Float,
        _ => return None,
    };
    Some(Layout::new(find(b"data")?, Type::new(class, width, false)?, field(format, 2, 2)?))
}

/// After `P6` come the width, the height and the greatest value, with comments anywhere.
fn ppm(bytes: &[u8]) -> Option<Layout> {
    let (mut rest, mut greatest) = (bytes.strip_prefix(b"P6")?, 0usize);
    for _ in 0..3 {
        rest = rest.trim_ascii_start();
        while rest.starts_with(b"#") {
            rest = rest[rest.iter().position(|&byte| byte == b'\n')?..].trim_ascii_start();
        }
        let digits = rest.split_off(..rest.iter().position(|byte| !byte.is_ascii_digit())?)?;
        greatest = str::from_utf8(digits).ok()?.parse().ok()?;
    }
    let of = Type::new(Class::Unsigned, if greatest < 256 { 1 } else { 2 }, true)?;
    Some(Layout::new(bytes.len() - rest.len() + 1..bytes.len(), of, 3))
}

/// Each triangle is twelve floats and a 16-bit attribute. Only its length tells it from text.
fn stl(bytes: &[u8]) -> Option<Layout> {
    let floats = Layout::new(84..bytes.len(), Type::new(Class::Float, 4, false)?, 12);
    let layout = Layout { last: Type::new(Class::Unsigned, 2, false), ..floats };
    (field(bytes, 80, 4)? * layout.row_len() == layout.rows.len()).then_some(layout)
}

/// A little-endian number in a header.
fn field(bytes: &[u8], at: usize, width: usize) -> Option<usize> {
    Some(bytes.get(at..at + width)?.iter().rfold(0, |value, &byte| value << 8 | usize::from(byte)))
}
