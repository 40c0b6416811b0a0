//! `huff list`.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};

use anyhow::Result;
use serde::Serialize;

use crate::array::Plain;
use crate::block::Kind;
use crate::cli::args::{List, ListFormat};
use crate::cli::files::input::Input;
use crate::cli::files::walk::{Met, Origin, origins};
use crate::cli::terminal::progress::Progress;
use crate::cli::terminal::report::{Outcome, print, say, stream_error};
use crate::explain::Contents;
use crate::payload::Form;
use crate::stream::{self, Census, Halt, Totals};
use crate::text::Align::{Left, Right};
use crate::text::{json, percent, table};
use crate::window::Window;

/// One file. Scripts rely on these fields: add to them, and change none.
#[derive(Default, Serialize)]
struct Listing {
    name: String,
    #[serde(skip)]
    escaped_name: String,
    compressed_bytes: u64,
    original_bytes: u64,
    streams: u64,
    chunks: u64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    needs_base: bool,
    /// That of the longest window that chunks copy from.
    #[serde(skip_serializing_if = "Option::is_none")]
    window_bytes: Option<usize>,
    /// The length of each base that it needs.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    base_bytes: Vec<u64>,
    /// How many chunks have each form.
    #[serde(skip_serializing_if = "Option::is_none")]
    forms: Option<Counts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocks: Option<Counts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    contents: Option<Vec<Contents>>,
}

type Counts = BTreeMap<String, u64>;

pub fn list(args: &List) -> Result<Outcome> {
    let (mut rows, mut outcome) = (Vec::new(), Outcome::Success);
    for met in origins(&args.inputs, true) {
        let row = match met {
            Met::Input(origin) => origin.and_then(|origin| row(&origin, args)),
            Met::Warning(_) if args.quiet => continue,
            Met::Warning(warning) => {
                say(format_args!("huff: {warning}"));
                continue;
            }
        };
        outcome.add(row.map(|row| rows.push(row)).map(|()| Outcome::Success));
    }
    print(match args.format {
        ListFormat::Text => {
            // A script would take the total for one more file.
            if rows.len() > 1 && io::stdout().is_terminal() {
                rows.push(total(&rows));
            }
            text(&rows)
        }
        ListFormat::Json => json(&rows)?,
    })?;
    Ok(outcome)
}

fn row(origin: &Origin, args: &List) -> Result<Listing> {
    let input = Input::open(origin)?;
    if !args.force {
        input.refuse_terminal()?;
    }
    let (progress, halt) = (Progress::new(&input.name, None, false), Halt::default());
    let mut census = args.verbose.then(Census::default);
    let Totals { compressed, original, streams, chunks, needs_base, window } =
        stream::list(input.reader(&progress, &halt), census.as_mut())
            .map_err(|error| stream_error(error, &input.name, ""))?;
    Ok(Listing {
        name: input.path.map_or("-".to_owned(), |path| path.to_string_lossy().into_owned()),
        escaped_name: input.name,
        compressed_bytes: compressed,
        original_bytes: original,
        streams,
        chunks,
        needs_base,
        window_bytes: window.map(Window::len),
        base_bytes: census.iter().flat_map(|census| &census.bases).map(|base| base.0).collect(),
        forms: census.as_ref().map(|census| named(&census.forms, form_name)),
        blocks: census.as_ref().map(|census| named(&census.kinds, kind_name)),
        contents: census.map(|census| census.contents.into_iter().map(Contents::of).collect()),
    })
}

fn total(rows: &[Listing]) -> Listing {
    let sum = |field: fn(&Listing) -> u64| rows.iter().map(field).sum();
    Listing {
        escaped_name: format!("total of {} files", rows.len()),
        compressed_bytes: sum(|row| row.compressed_bytes),
        original_bytes: sum(|row| row.original_bytes),
        streams: sum(|row| row.streams),
        chunks: sum(|row| row.chunks),
        ..Listing::default()
    }
}

fn named<K: Copy>(counts: &BTreeMap<K, u64>, name: fn(K) -> String) -> Counts {
    let mut named = Counts::new();
    counts.iter().for_each(|(&key, count)| *named.entry(name(key)).or_default() += count);
    named
}

fn form_name(form: Form) -> String {
    match form {
        Form::Stored => "stored".to_owned(),
        Form::Bytes => "bytes".to_owned(),
        Form::Array => "array".to_owned(),
        Form::Repeats | Form::ShortRepeats => "repeats".to_owned(),
        Form::Columns => "columns".to_owned(),
        Form::Parts => "parts".to_owned(),
        Form::Based => "based".to_owned(),
        Form::SeveralBases => "several-bases".to_owned(),
        Form::Patch => "patch".to_owned(),
        Form::Copies => "copies".to_owned(),
        Form::Planes(Plain { width, rotated }) => {
            format!("planes-{}{}", width as usize, if rotated { "-rotated" } else { "" })
        }
    }
}

fn kind_name(kind: Kind) -> String {
    String::from(match kind {
        Kind::Stored => "stored",
        Kind::Run => "run",
        Kind::Huffman => "huffman",
        Kind::Nested => "nested",
    })
}

fn text(rows: &[Listing]) -> String {
    let mut cells =
        vec![["compressed", "original", "ratio", "streams", "chunks", "name"].map(String::from)];
    cells.extend(rows.iter().map(|row| {
        [
            row.compressed_bytes.to_string(),
            row.original_bytes.to_string(),
            percent(row.compressed_bytes as f64, row.original_bytes as f64),
            row.streams.to_string(),
            row.chunks.to_string(),
            row.escaped_name.clone() + if row.needs_base { " (needs a base)" } else { "" },
        ]
    }));
    let lines = table([Right, Right, Right, Right, Right, Left], &cells);
    let mut text = if rows.is_empty() { String::new() } else { format!("{}\n", lines[0]) };
    for (row, line) in rows.iter().zip(&lines[1..]) {
        text += &format!("{line}\n");
        text.extend(row.contents.iter().flatten().map(|contents| format!("    {contents}\n")));
        let window = row.window_bytes.filter(|_| row.contents.is_some());
        text.extend(
            window
                .map(|len| format!("    copies reach back within windows of {} MiB\n", len >> 20)),
        );
        text.extend(row.base_bytes.iter().map(|len| format!("    needs a base of {len} bytes\n")));
        for (title, counts) in [("forms", &row.forms), ("blocks", &row.blocks)] {
            let counts: Vec<_> =
                counts.iter().flatten().map(|(name, count)| format!("{name} ({count})")).collect();
            if !counts.is_empty() {
                text += &format!("    {title}: {}\n", counts.join(", "));
            }
        }
    }
    text
}
