//! Tables as programs and people save them.

use crate::explain::read::table;
use crate::explain::read::tests::shown;

fn read(file: impl AsRef<[u8]>) -> String {
    shown(table(file.as_ref()))
}

#[test]
fn every_mix_of_habits_gives_the_same_weights() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let separator = rng.choice([",", ", ", ";", "\t", " ", "   ", " | ", ": ", " = "]).unwrap();
        let mut rows = vec![vec!["a", "0.5"], vec!["ж", "0.375"], vec!["x1", "0.125"]];
        if rng.bool() {
            rows.insert(
                0,
                rng.choice([vec!["Symbol", "Probability"], vec!["Merkki", "Osuus"]]).unwrap(),
            );
        }
        if rng.bool() {
            rows.iter_mut().for_each(|row| row.reverse());
        }
        if rng.bool() {
            rows = (0..2).map(|i| rows.iter().map(|row| row[i]).collect()).collect();
        }
        let comma = rng.bool();
        let cell = |cell: &&str| match cell.replace('.', ",") {
            _ if !comma || !cell.contains('.') => cell.to_string(),
            cell if separator.contains(',') => format!("\"{cell}\""),
            cell => cell,
        };
        let line = |row: &Vec<&str>| row.iter().map(cell).collect::<Vec<_>>().join(separator);
        let mut lines: Vec<String> = rows.iter().map(line).collect();
        if rng.bool() {
            lines.insert(0, "The letters of the second exercise".to_owned());
        }
        if rng.bool() {
            lines
                .insert(rng.usize(..=lines.len()), rng.choice(["", separator]).unwrap().to_owned());
        }
        let mark = rng.choice(["", "\u{feff}"]).unwrap();
        let text = format!("{mark}{}", lines.join(rng.choice(["\n", "\r\n", "\r"]).unwrap()));
        let file: Vec<u8> = match rng.u8(..3) {
            0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => text.bytes().collect(),
        };
        assert_eq!(read(file), "a=0.500 x1=0.125 ж=0.375", "{text:?}");
    }
}

#[test]
fn what_stands_round_the_weights_is_left_out() {
    let files = [
        "a: 4\nb: 2\n",
        "symbol, count\na, 4\nb, 2\n",
        "```csv\na,4\nb,2\n```\n",
        "x,P(x)\na,4\nb,2\n",
        "a ,4\nb ,2\n",
        "Exercise 3\na, 4\nb, 2\n",
        "Exercise 3\na b c\n4 2 0\n",
        "symbol: count\na: 4\nb: 2\n",
        "Letters\na=4\nb=2\n",
        "sep=;\na;4\nb;2\n",
        "Table 3\nsymbol count\na 4\nb 2\n",
        "Exercise 3,,\n,letter,count\n,a,4\n,b,2\n,Total,6\n",
        "| symbol | count |\n|---|--:|\n| a | 4 |\n| b | 2 |\n",
        "no,symbol,share,count\n1,a,0.67,4\n2,b,0.33,2\n",
        "4\n2\n",
        "a,b\n4,2\n",
    ];
    for file in files {
        assert_eq!(read(file), "a=4 b=2", "{file:?}");
    }
}

#[test]
fn any_symbol_survives() {
    let cases = [
        ("      3  \n     12 a b\n      1 \"\n      2 7\n", "space=3 \"=1 7=2 'a b'=12"),
        ("   3 ,\n  12 ;\n", ",=3 ;=12"),
        ("\",\",1\n\"\"\"\",2\n ,3\nNA,4\n", "space=3 \"=2 ,=1 NA=4"),
        ("a=0,5\nb=0,25\n", "a=0.50 b=0.25"),
        ("symbol,count\nx 1,4\ny 2,2\n", "'x 1'=4 'y 2'=2"),
        ("12:30 4\n1:15 2\n", "12:30=4 1:15=2"),
        (", 4\n: 2\nwell, 1\nthe 5\nof 3\n", ",=4 :=2 of=3 the=5 well,=1"),
        ("1,0.75\n2,0.25\n", "1=0.75 2=0.25"),
        ("count,symbol\n5,1\n7,2\n", "1=5 2=7"),
        ("the,4\na,3\ntotal,2\n", "a=3 the=4 total=2"),
    ];
    for (file, expected) in cases {
        assert_eq!(read(file), expected, "{file:?}");
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    let cases: [(&[u8], &str); 21] = [
        (b"", "there are no weights"),
        (b"PK\x03\x04", "this is a workbook"),
        (b"a,4\n\xe9,2\n", "line 2: this is not UTF-8 or UTF-16"),
        (b"a,4\n\n\nb,x\nc,1\n", "line 4: 'x' is not a weight"),
        (b"a,4x\nb,2\nc,1\n", "line 1: '4x' is not a weight"),
        (b"a,four\nb,2\nc,1\n", "line 1: 'four' is not a weight"),
        (b"the,about 4\nof,2\nto,1\n", "line 1: 'about 4' is not a weight"),
        (b"word,count\nthe,four\nof,2\nto,1\n", "line 2: 'four' is not a weight"),
        (b"a, 0,5\nb, 0,25\nc, 0,25\n", "the weights could be column 2 or column 3"),
        (b"symbol count\na four\nb 2\nc 1\n", "line 2: 'four' is not a weight"),
        (b"symbol,a,b,c\ncount,4,x,1\n", "line 2: 'x' is not a weight"),
        (b"Exercise 3\na 4\nb 2\n", "line 1: 'Exercise 3' could be a title or a symbol"),
        (b"a,\nb,2\nc,1\n", "line 1: 'a' has no weight"),
        (b"a,4\nb,\nc,1\n", "line 2: 'b' has no weight"),
        (b"a,4\n,2\nc,1\n", "line 2: there is a weight but no symbol"),
        (b"a,4\nb,2\na,1\n", "line 3: the symbol a is repeated"),
        (b"a,4\nb,2\n\",1\nd,1\n", "line 3: a quote is not closed"),
        (b"a,4\nb,2,5\nc,1\n", "line 2: there are 3 cells in place of 2"),
        (b"1,5\n2,7\n3,9\n", "the weights could be column 1 or column 2"),
        (b"a,x,5\nb,y,7\n", "the symbols could be column 1 or column 2"),
        (b"a;45.000\nb;900\n", "line 1: '45.000' could be 45000 or the decimal 45.000"),
    ];
    for (file, words) in cases {
        assert!(read(file).starts_with(words), "{}: {}", file.escape_ascii(), read(file));
    }
}

#[test]
fn a_table_past_a_limit_is_refused() {
    let too_large = "a table has at most 8 MiB and 1000000 cells";
    assert_eq!(read(vec![b'\n'; (8 << 20) + 1]), too_large);
    assert_eq!(read(format!("a,1\nb,2\n{}x", ",".repeat(1_000_000))), too_large);
    assert!(read("   1 a\n".repeat(200_001)).starts_with("there are more than 200000 symbols"));
}
