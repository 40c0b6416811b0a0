//! `huff explain`, on examples from textbooks.

use serde_json::{Value, json};

use crate::place::Place;

const HAPPY_CODE: &str = "--code h=01,a=000,p=10,y=1111,i=001,o=1110,0x20=110";

fn report(flags: &str) -> Value {
    serde_json::from_str(&Place::new().ok(&format!("huff explain --format json {flags}"))).unwrap()
}

#[test]
fn the_worked_examples_give_their_figures() {
    let thousands = "--freq a=45000,b=13000,c=12000,d=16000,e=9000,f=5000";
    let cases = [
        (
            "--text 'happy hip hop'".to_owned(),
            json!({"plain_bits": 104, "fixed_bits": 39, "huffman_bits": 34}),
        ),
        (
            "--freq a=12,b=2,c=7,d=13,e=14,f=85".to_owned(),
            json!({"fixed_bits": 399, "huffman_bits": 238}),
        ),
        (
            format!("{thousands} --encode abc --decode 001011101"),
            json!({"fixed_bits": 300_000, "huffman_bits": 224_000, "encoded": "0101100", "decoded": "aabe"}),
        ),
        ("--freq 'a=20, b=15, c=5, d=15, e=45'".to_owned(), json!({"huffman_bits": 210})),
        (
            "--code a=0,b=10,c=11 --decode 000101011".to_owned(),
            json!({"decoded": "aaabbc", "full": true}),
        ),
        (format!("{HAPPY_CODE} --decode 111100110101111"), json!({"decoded": "yippy"})),
        (format!("{HAPPY_CODE} --text 'happy hip hop'"), json!({"code_bits": 34, "optimal": true})),
        (
            "--code a=0,b=100 --freq a=1,b=2".to_owned(),
            json!({"code_bits": 7, "huffman_bits": 3, "full": false, "optimal": false}),
        ),
        (
            "--freq a=0.5,0x2c=0.25,c=.25,d=0".to_owned(),
            json!({"huffman_bits": 1.5, "entropy_bits": 1.5}),
        ),
        ("< /dev/null".to_owned(), json!({"symbols": [], "huffman_bits": 0, "entropy_bits": 0.0})),
        (
            "--text aaa".to_owned(),
            json!({"encoded": "000", "huffman_bits": 3, "entropy_bits": 0.0}),
        ),
    ];
    for (flags, expected) in cases {
        let found = report(&flags);
        for (field, value) in expected.as_object().unwrap() {
            assert_eq!(&found[field], value, "{field} of {flags}");
        }
    }
}

#[test]
fn the_first_node_taken_goes_left() {
    let found = report("--freq a=12,b=2,c=7,d=13,e=14,f=85,g=0");
    let codes: Vec<_> =
        found["symbols"].as_array().unwrap().iter().map(|row| &row["code"]).collect();
    assert_eq!(codes, ["001", "0000", "0001", "010", "011", "1"]);
    assert_eq!(
        (&found["symbols"][0]["byte"], &found["symbols"][0]["count"]),
        (&json!(97), &json!(12))
    );
}

#[test]
fn a_file_is_counted_and_its_compressed_size_is_the_real_one() {
    let place = Place::new();
    place.write("a", b"aab".repeat(1_000_000));
    let found: Value =
        serde_json::from_str(&place.ok("huff compress a; huff explain a --format json")).unwrap();
    assert_eq!(found["symbols"][0]["count"], 2_000_000);
    assert_eq!(found["compressed_bytes"], place.read("a.huf").len());
    assert_eq!(place.ok("huff explain a"), place.ok("cat a | huff explain"));
}

#[test]
fn each_mistake_is_pointed_at() {
    let cases = [
        (1, "--code a=0,b=1,c=11", "not a prefix code: b=1 is a prefix of c=11"),
        (1, "--code a=0,b=0", "a=0 is the same as b=0"),
        (1, "--text ab --encode abz", "the symbol z has no codeword"),
        (1, "--code a=0,b=1 --text abc", "the symbol c has no codeword"),
        (1, "--code a=0,b=10,c=11 --decode 01", "end inside a codeword"),
        (1, "--code a=0,b=10 --decode 011", "no codeword starts with 11, at bit 2"),
        (1, ".", "is a directory; explain takes one file"),
        (2, "--freq a=1,a=2", "pair 2, 'a=2': the symbol a is repeated"),
        (2, "--freq a=1,b=-2", "pair 2, 'b=-2': a weight cannot be negative"),
        (2, "--text ab --decode 012", "character 3 is 2"),
        (2, "--text ab --freq a=1", "cannot be used with"),
    ];
    for (code, flags, words) in cases {
        let said = Place::new().says(code, &format!("huff explain {flags}"));
        assert!(said.contains(words), "{flags}: {said}");
    }
}

#[test]
fn odd_inputs_get_a_sensible_answer_in_every_format() {
    let place = Place::new();
    for input in ["--text ''", "--text a", "--freq a=0", r#"--text "$(printf '\033<&"\\')""#] {
        for format in ["text", "json", "dot", "svg"] {
            let shown = place.ok(&format!("huff explain {input} --tree --steps --format {format}"));
            assert!(
                !["NaN", "inf", "null", "\x1b", "-0"].iter().any(|bad| shown.contains(bad)),
                "{shown}"
            );
        }
    }
    assert!(place.ok("huff explain --text é").starts_with("This is not ASCII. Symbols are bytes"));
}

#[test]
fn symbols_stay_text_in_pictures() {
    let place = Place::new();
    let svg = place.ok("huff explain --text '<&' --format svg");
    assert!(svg.contains(">&lt;</text>") && svg.contains(">&amp;</text>"));
    let dot = place.ok(r#"huff explain --text '"\' --format dot"#);
    assert!(dot.contains(r#"label="\"\n1\n0""#) && dot.contains(r#"label="\\\n1\n1""#), "{dot}");
}

#[test]
fn no_two_boxes_of_a_picture_overlap() {
    let place = Place::new();
    for leaves in [6, 30, 256] {
        let pairs: Vec<_> =
            (0..leaves).map(|byte| format!("{byte:#x}={}", byte * byte + 1)).collect();
        let svg = place.ok(&format!("huff explain --freq {} --format svg", pairs.join(",")));
        let numbers = |line: &str| line.split('"').filter_map(|part| part.parse().ok()).collect();
        let boxes: Vec<Vec<u32>> =
            svg.lines().filter(|line| line.starts_with("<rect x")).map(numbers).collect();
        assert_eq!(boxes.len(), 2 * leaves - 1);
        for (i, a) in boxes.iter().enumerate() {
            let apart =
                |b: &Vec<u32>| (0..2).any(|k| a[k] + a[k + 2] < b[k] || b[k] + b[k + 2] < a[k]);
            assert!(boxes[..i].iter().all(apart), "{leaves} leaves: {a:?}");
        }
    }
}

#[test]
fn the_docs_show_what_explain_prints() {
    let place = Place::new();
    let pages = [include_str!("../../README.md"), include_str!("../../docs/how-it-works.md")];
    for page in pages {
        let (_, run) = page.split_once("$ huff explain").unwrap();
        let (flags, shown) = run.split("```").next().unwrap().split_once('\n').unwrap();
        assert_eq!(place.ok(&format!("huff explain {flags}")), shown);
    }
    let picture = place.ok("huff explain --text 'happy hip hop' --format svg");
    assert_eq!(picture, include_str!("../../docs/tree.svg"));
}
