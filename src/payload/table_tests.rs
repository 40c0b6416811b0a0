//! Columns on generated tables of every style, and on what is no table.

use fastrand::Rng;

use super::{Form, Preset};
use crate::fuzz::{compare_with_oracle, write_and_read};
use crate::samples;

/// Cells that a parser of numbers might get wrong.
const ODD: [&[u8]; 16] = [
    b"-0",
    b"007",
    b"1e-5",
    b"123456789012345678901234567890",
    b"\0",
    b"\"open",
    b"\"two\nlines\"",
    b"",
    b"-0.00",
    b"9999999999999999",
    b"-9999999999999999",
    b"1.",
    b".5",
    b"0.30000000000000004",
    b"\xff\xfe",
    b"a,b;c d\te|f",
];

fn cell(rng: &mut Rng, kind: u8, row: usize) -> Vec<u8> {
    let cell = match kind {
        0 => row.to_string(),
        1 => (f64::from(rng.i32(-9999..9999)) / 100.0).to_string(),
        2 => format!("{:8.3}", rng.f64() * 200.0 - 50.0),
        3 => ["red", "green", "", "a name that is longer than one vector holds"][rng.usize(..4)]
            .to_owned(),
        4 => format!(
            "2026-01-05T{:02}:{:02}:{:02}.{:06}Z",
            row / 3600,
            row / 60 % 60,
            row % 60,
            rng.u32(..1_000_000)
        ),
        5 => rng.f64().to_string(),
        6 => format!("\"a key that is longer than one vector holds\":{}", rng.u16(..)),
        7 => format!("{:x}", rng.u16(..)),
        8 => (500 * rng.i64(-99..99)).to_string(),
        _ => format!("s{}", row % 7),
    };
    cell.into_bytes()
}

fn table(rng: &mut Rng, len: usize) -> Vec<u8> {
    let (separator, odds) = (b",\t; |"[rng.usize(..5)], [30, 300, usize::MAX][rng.usize(..3)]);
    let end: &[u8] = [&b"\n"[..], b"\r\n", b"\r"][rng.usize(..3)];
    let kinds: Vec<_> = (0..rng.usize(1..12)).map(|_| rng.u8(..10)).collect();
    let (mut bytes, mut row) = (Vec::new(), 0);
    while bytes.len() < len {
        let count = if rng.usize(..odds) == 0 { rng.usize(..20) } else { kinds.len() };
        let cells = kinds.iter().cycle().take(count).map(|&kind| match rng.usize(..odds) {
            0 if rng.u8(..100) == 0 => samples::noise(row as u64, 3000),
            0 if rng.u8(..100) == 0 => vec![b'7'; 2500],
            0 => ODD[rng.usize(..ODD.len())].to_vec(),
            _ => cell(rng, kind, row),
        });
        bytes.extend([&cells.collect::<Vec<_>>().join(&separator), end].concat());
        row += 1;
    }
    bytes.truncate(len);
    bytes
}

#[test]
fn any_table_comes_back_and_most_are_taken_as_one() {
    let taken = (0..120).filter(|&seed| {
        let mut rng = Rng::with_seed(seed);
        let len = rng.usize(20_000..60_000);
        let preset = if seed % 10 == 0 { Preset::of_level(9) } else { Preset::DEFAULT };
        write_and_read(&table(&mut rng, len), preset).0 == Form::Columns
    });
    assert!(taken.count() >= 80);
}

#[test]
fn a_forged_table_is_read_as_the_oracle_reads_it() {
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let bytes = table(&mut rng, 17_000);
        let (form, payload) = write_and_read(&bytes, Preset::DEFAULT);
        for round in 0..60 {
            let mut forged = payload.clone();
            forged[rng.usize(..if round < 20 { 12 } else { payload.len() })] ^= 1 << rng.u8(..8);
            compare_with_oracle(form, &forged, &[], bytes.len());
        }
    }
}

#[test]
fn more_strings_than_a_dictionary_holds_and_very_long_cells_come_back() {
    let mut rng = Rng::with_seed(1);
    let mut line = |row: usize| {
        let name: String =
            (0..if row % 20_000 == 7 { 5000 } else { 4 }).map(|_| rng.alphabetic()).collect();
        format!("{name},{row}\n")
    };
    let bytes: String = (0..80_000).map(&mut line).collect();
    assert_eq!(write_and_read(bytes.as_bytes(), Preset::DEFAULT).0, Form::Columns);
}

#[test]
fn other_bytes_are_not_taken_as_a_table() {
    for (name, bytes) in samples::every_kind(1, 100_000).into_iter().filter(|it| it.0 != "log") {
        assert_ne!(write_and_read(&bytes, Preset::DEFAULT).0, Form::Columns, "{name}");
    }
}
