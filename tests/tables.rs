//! What columns gain on text with a record on each line, however it is saved.

use fastrand::Rng;

type Rows = Vec<[String; 5]>;

/// A time, one of 16 stations, its fixed height, its slowly moving reading, and a digit: 4 + 2 + 3.3 bits a row.
fn rows() -> Rows {
    let (mut rng, mut readings) = (Rng::with_seed(1), [0; 16]);
    let row = |i: usize| {
        let station = rng.usize(..16);
        readings[station] += rng.i32(0..4) - 1 - i32::from(i.is_multiple_of(2));
        [
            (1_700_000_000 + 60 * i).to_string(),
            format!("Station {}", char::from(b'A' + station as u8)),
            (station * 7919 % 3000).to_string(),
            (f64::from(readings[station] + 1000 * station as i32 - 3000) / 100.0).to_string(),
            rng.u8(..10).to_string(),
        ]
    };
    (0..20_000).map(row).collect()
}

fn saved(rows: &Rows, line: impl Fn(&[String; 5]) -> String) -> String {
    rows.iter().map(line).collect()
}

fn size_with(text: &str, options: &huff::Options) -> usize {
    let file = huff::compress_to_vec(text.as_bytes(), options);
    assert!(huff::decompress_to_vec(&file, text.len(), options).unwrap() == text.as_bytes());
    file.len()
}

fn size(text: &str) -> usize {
    size_with(text, &huff::Options::default())
}

#[test]
fn a_table_takes_little_more_than_its_source_holds() {
    let rows = rows();
    let bits = 8.0 * size(&saved(&rows, |row| row.join(",") + "\n")) as f64 / rows.len() as f64;
    assert!(bits < 10.8, "{bits}");
}

#[test]
fn a_table_that_is_saved_another_way_is_about_as_small() {
    let rows = rows();
    let clean = saved(&rows, |row| row.join(",") + "\n");
    let ways = [
        ("CRLF", clean.replace('\n', "\r\n")),
        ("CR", clean.replace('\n', "\r")),
        (
            "a mark and a title",
            format!(
                "\u{feff}Readings of 2023, in 5 columns\n\ntime,name,height,value,flag\n{clean}"
            ),
        ),
        ("quoted", saved(&rows, |row| format!("\"{}\"\n", row.join("\",\"")))),
        ("decimal commas", clean.replace(',', ";").replace('.', ",")),
        ("tabs", clean.replace(',', "\t")),
        ("bars", clean.replace(',', " | ")),
        ("aligned", saved(&rows, |[a, b, c, d, e]| format!("{a} {b} {c:>6} {d:>9} {e:>3}\n"))),
        (
            "JSON",
            saved(&rows, |[a, b, c, d, e]| {
                format!("{{\"t\": {a}, \"n\": \"{b}\", \"h\": {c}, \"v\": {d}, \"f\": {e}}}\n")
            }),
        ),
        (
            "SQL",
            saved(&rows, |[a, b, c, d, e]| {
                format!("INSERT INTO t VALUES({a},'{b}, AT',{c},{d},{e});\n")
            }),
        ),
        ("SQL on one line", saved(&rows, |[a, b, c, d, e]| format!("({a},'{b}',{c},{d},{e}),"))),
    ];
    for (name, text) in ways {
        assert!(
            100 * size(&text) <= 115 * size(&clean),
            "{name}: {} {}",
            size(&text),
            size(&clean)
        );
    }
}

#[test]
fn the_semicolon_that_ends_a_statement_is_no_separator() {
    let sql = saved(&rows(), |[a, _, _, d, e]| format!("INSERT INTO t VALUES({a},{d},{e});\n"));
    let plain = saved(&rows(), |[a, _, _, d, e]| format!("{a},{d},{e}\n"));
    assert!(100 * size(&sql) <= 115 * size(&plain), "{} {}", size(&sql), size(&plain));
}

#[test]
fn odd_lines_cost_only_near_where_they_occur() {
    let clean = saved(&rows(), |row| row.join(",") + "\n");
    let middle = clean[..clean.len() / 2].rfind('\n').unwrap() + 1;
    let odd = [
        "a\n",
        "1,\"open,2,3,4\n",
        "1,\"two\nlines\",2,3,4\n",
        "-0,007,1e-5,123456789012345678901234567890,\0\n",
        "1,2,3,4,5,6,7\n",
    ];
    for line in odd.map(String::from).into_iter().chain(["x".repeat(100_000) + "\n"]) {
        let text = [&clean[..middle], &line, &clean[middle..]].concat();
        assert!(size(&text) <= size(&clean) + 600, "{line:.40}: {} {}", size(&text), size(&clean));
    }
}

#[test]
fn columns_are_tried_from_level_3_up_and_never_with_huffman_coding_alone() {
    let text = saved(&rows(), |row| row.join(",") + "\n");
    let at = |level: i32| size_with(&text, &huff::Options::default().level_number(level));
    assert!(at(2) > 2 * at(3) && at(9) <= at(3));
    assert!(size_with(&text, &huff::Options::default().huffman(true)) > 4 * at(3));
}

#[test]
fn a_table_that_comes_again_is_copied() {
    let text = saved(&rows(), |row| row.join(",") + "\n");
    assert!(size(&text.repeat(8)) < 3 * size(&text), "{} {}", size(&text.repeat(8)), size(&text));
}

#[test]
fn a_log_is_cut_after_its_time() {
    let (mut rng, mut ms) = (Rng::with_seed(1), 0);
    let messages =
        ["started a job", "lost the connection to a peer, will retry", "done", "took a lock on it"];
    let line = |_| {
        ms += rng.u32(..64);
        format!(
            "2026-01-05 10:{:02}:{:02},{:03} INFO {}\n",
            ms / 60_000,
            ms / 1000 % 60,
            ms % 1000,
            messages[rng.usize(..4)]
        )
    };
    let bits = 8.0 * size(&(0..15_000).map(line).collect::<String>()) as f64 / 15_000.0;
    assert!(bits < 8.6, "{bits}");
}
