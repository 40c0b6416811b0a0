//! `huff explain`, on examples from textbooks.

use serde_json::{Value, json};

use crate::place::{MIB, Place};
use crate::samples;

const HAPPY_CODE: &str = "--code h=01,a=000,p=10,y=1111,i=001,o=1110,0x20=110";

fn report(flags: &str) -> Value {
    serde_json::from_str(&Place::new().ok(&format!("huff explain --format json {flags}"))).unwrap()
}

#[track_caller]
fn assert_fields(flags: &str, expected: Value) {
    let found = report(flags);
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&found[field], value, "{field} of {flags}");
    }
}

fn codes(report: &Value) -> Vec<&Value> {
    report["symbols"].as_array().unwrap().iter().map(|row| &row["code"]).collect()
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
        assert_fields(&flags, expected);
    }
}

#[test]
fn the_first_node_taken_goes_left() {
    let found = report("--freq a=12,b=2,c=7,d=13,e=14,f=85,g=0");
    assert_eq!(codes(&found), ["001", "0000", "0001", "010", "011", "1"]);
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
fn an_array_is_named_with_its_sizes_as_list_names_it() {
    let place = Place::new();
    place.write("a", [samples::grid(1, MIB, 301), samples::text(1, 5000)].concat());
    let parse = |script| serde_json::from_str::<Value>(&place.ok(script)).unwrap();
    let found = parse("huff explain a --format json");
    let listed = parse("huff compress a; huff list -v --format json a.huf");
    assert_eq!(found["contents"], listed[0]["contents"]);
    assert_eq!(found["contents"][1]["original_bytes"], 5000);

    let (shown, size) = (place.ok("huff explain a"), &found["contents"][0]["compressed_bytes"]);
    let words = found["contents"][0]["description"].as_str().unwrap();
    assert!(words.starts_with("2-byte numbers, big-endian, rows of "), "{words}");
    let line = format!("  {words}: {MIB} -> {size} bytes");
    assert!(shown.contains(&line) && shown.contains("each byte of a number"), "{shown}");

    // No thread can have such a stack.
    let alone = parse("RUST_MIN_STACK=9000000000000000000 huff explain a --format json");
    assert_eq!(alone["compressed_bytes"], place.read("a.huf").len());
}

#[test]
fn a_reason_is_given_only_where_a_file_gets_under_the_limit() {
    let place = Place::new();
    // Two byte values in each half: 2 bits a byte with one tree, and 1 with two.
    place.write("parts", [b"ab".repeat(MIB / 2), b"cd".repeat(MIB / 2)].concat());
    let shown = place.ok("huff explain parts");
    assert!(shown.contains(&format!("the entropy above, {} bytes", MIB / 2)), "{shown}");

    place.write("run", [7; 8000]);
    let shown = place.ok("huff explain run");
    assert!(
        shown.contains("the Huffman code above, 1000 bytes") && shown.contains("less than a bit")
    );
    assert!(!place.ok("huff explain a --format json").contains("contents"));
    for flags in ["a", "run --radix 3", "run --by char"] {
        assert!(place.ok(&format!("huff explain {flags}")).ends_with("checksums.\n"), "{flags}");
    }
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
        (2, "--text ab --decode 0x1y", "character 2 is x"),
        (2, "--text a --text b", "--text is given more than once"),
        (2, "--table a --table a", "--table is given more than once"),
        (2, "--freq a=1 --freq a=2", "the symbol a is repeated"),
        (2, "--text ab --radix 1", "a code has 2 to 36 digits"),
        (2, "--code a=0,b=3 --radix 3", "the digits are 0 to 2"),
        (1, "--freq x1=1,x2=1 --encode x1x2", "put spaces between the symbols"),
        (1, r#"--by char --text "$(printf 'a\377b')""#, "--text: byte 2 is not UTF-8"),
    ];
    for (code, flags, words) in cases {
        let said = Place::new().says(code, &format!("huff explain {flags}"));
        assert!(said.contains(words), "{flags}: {said}");
    }
}

#[test]
fn odd_inputs_get_a_sensible_answer_in_every_format() {
    let place = Place::new();
    let nothing = ["no symbols", "\"symbols\": []", "no symbols", ">no symbols<"];
    let cases = [
        ("--text ''", nothing),
        ("--freq a=0", nothing),
        ("--text a", ["└─0─ a:1", "\"encoded\": \"0\"", r"a\n1\n0", ">a<"]),
        (r#"--text "$(printf '\033<&"\\')""#, ["0x1b:1", "\"0x1b\"", r"0x1b\n1", ">0x1b<"]),
    ];
    for (input, expected) in cases {
        for (format, words) in ["text", "json", "dot", "svg"].into_iter().zip(expected) {
            let flags = format!("{input} --tree --steps --figures --format {format}");
            let shown = place.ok(&format!("huff explain {flags}"));
            let is_bad = ["NaN", "inf", "null", "\x1b", "-0"].iter().any(|bad| shown.contains(bad));
            assert!(shown.contains(words) && !is_bad, "{flags}: {shown}");
        }
    }
}

#[test]
fn weights_are_taken_as_they_are_printed() {
    let lists = [
        "a:4 b:2 c:1 d:1",
        "A: 0.5, B: 0.25, C: 0.125, D: 0.125,",
        "a=1/2,b=1/4,c=1/8,d=1/8",
        "a=50%,b=25%,c=12.5%,d=12.5%",
        "x1=4,x2=2,NA=1,BOOM=1",
        "ж=4,é=2,' '=1,','=1",
        "0.5,0.25,0.125,0.125",
        "a=0,5; b=0,25; c=0,125; d=0,125",
        "{'a': 4, 'b': 2, 'c': 1, 'd': 1}",
        "a 4\nb 2\nc 1\nd 1",
    ];
    for list in lists {
        let found = report(&format!("--freq \"{list}\""));
        assert_eq!((&found["average_length"], codes(&found).len()), (&json!(1.75), 4), "{list}");
    }
}

#[test]
fn thirds_and_sixths_stay_exact() {
    let shown = Place::new().ok("huff explain --freq a=1/3,b=1/3,c=1/6,d=1/6 --steps");
    assert!(shown.starts_with("symbol  probability"), "{shown}");
    assert!(shown.contains("merge 1  a:1/3  b:1/3  (c d):1/3\n"), "{shown}");
}

#[test]
fn lists_add_up() {
    assert_eq!(report("--freq a=4,b=2 --freq c=1"), report("--freq a=4,b=2,c=1"));
    assert_eq!(report("--code a=0 --code b=10,c=11 --decode '0.10,11 0'")["decoded"], "abca");
}

#[test]
fn a_table_comes_from_a_file_or_a_pipe() {
    let place = Place::new();
    place.write("t.csv", "\u{feff}Letter;Count\r\na;2\r\nb;1\r\n");
    let expected = place.ok("huff explain --freq a=2,b=1");
    assert_eq!(place.ok("huff explain --table t.csv"), expected);
    assert_eq!(place.ok(r"printf 'a\na\nb\n' | uniq -c | huff explain --table -"), expected);
    place.fails(r"printf 'a,1\nb,x\n' | huff explain --table -", "standard input: line 2: 'x'");
    place.fails("huff explain --table /dev/zero", "a table has at most 8 MiB");
}

#[test]
fn text_is_counted_by_bytes_characters_or_words() {
    let text = "--text 'МАМА МЫЛА РАМУ'";
    assert_fields(&format!("{text} --by byte"), json!({"huffman_bits": 62}));
    assert_fields(&format!("{text} --by char"), json!({"huffman_bits": 36, "plain_bits": 112}));
    assert_fields(
        "--text 'to be or\tnot to  be' --by word --decode 1110",
        json!({"huffman_bits": 12, "plain_bits": 104, "encoded": "111001001110", "decoded": "to be"}),
    );
    assert_fields("--freq ж=2,é=1 --encode жéж", json!({"encoded": "101"}));
    assert_fields("--code x1=0,x2=1 --text 'x2 x1'", json!({"encoded": "10"}));
}

#[test]
fn a_books_words_get_an_optimal_code() {
    let place = Place::new();
    let words: String = (0..1 << 13).map(|i| format!("w{i}\n")).collect();
    place.write("book", words.repeat(2));
    let json = place.ok("huff explain book --by word --format json");
    let found: Value = serde_json::from_str(&json).unwrap();
    assert_eq!(found["huffman_bits"], 13 << 14);
    assert_eq!(found["symbols"][10]["text"], "w10");
    let steps = place.ok("huff explain book --by word --steps");
    assert!(steps.ends_with("merge 8191  #8189:8192 + #8190:8192 = #8191:16384\n"));
    place.fails("huff explain /dev/zero --by word", "a word is longer than 255 bytes");
}

#[test]
fn a_note_goes_to_standard_error_where_the_format_has_no_room() {
    let place = Place::new();
    let cases = [("--text é", "--by char"), ("--freq a=0.5,b=0.4", "add up to 0.9, not 1")];
    for (flags, words) in cases {
        let shown = place.ok(&format!("huff explain {flags}"));
        assert!(shown.lines().next().unwrap().contains(words), "{shown}");
        for format in ["json", "dot", "svg"] {
            let said = place.says(0, &format!("huff explain {flags} --format {format}"));
            assert!(said.contains(words), "{format}: {said}");
        }
    }
    assert!(place.ok("huff explain --freq a=0.5,b=0.4").contains("symbol  weight"));
}

#[test]
fn a_ternary_code_shows_its_dummy_leaves() {
    let flags = "--freq .25,.25,.2,.1,.1,.1 --radix 3";
    let expected = json!({"average_length": 1.7, "fixed_bits": 2.0, "dummies": [{"node": 256, "code": "220"}]});
    assert_fields(flags, expected);
    let place = Place::new();
    for (more, words) in
        [("--tree", "─0─ (dummy):0"), ("--format dot", "dashed"), ("--format svg", "(dummy)")]
    {
        assert!(place.ok(&format!("huff explain {flags} {more}")).contains(words), "{more}");
    }
    place.fails(&format!("huff explain {flags} --decode 220"), "220 leads to a dummy leaf");
}

#[test]
fn the_canonical_code_goes_by_length_and_then_by_symbol() {
    let found = report("--freq A=2,B=2,C=2,D=2,E=2,F=4,G=1,H=1 --canonical");
    assert_eq!(codes(&found), ["010", "011", "100", "101", "110", "00", "1110", "1111"]);
}

#[test]
fn the_savings_the_efficiency_and_the_variance_are_given() {
    let shown = Place::new().ok("huff explain --freq 45000,13000,12000,16000,9000,5000");
    for (name, figure) in
        [("saving against", "25.3%"), ("efficiency", "99.1%"), ("variance", "1.362")]
    {
        assert!(
            shown.lines().any(|line| line.starts_with(name) && line.ends_with(figure)),
            "{shown}"
        );
    }
    assert_fields(
        "--freq 4,2,1,1 --figures",
        json!({"saving_against_plain": 0.78125, "saving_against_fixed": 0.125, "efficiency": 1.0, "variance": 0.6875}),
    );
}

#[test]
fn the_json_for_bytes_has_just_the_fields_that_scripts_know() {
    let expected = json!({
        "symbols": [
            {"byte": 97, "symbol": "a", "count": 1, "code": "0"},
            {"byte": 98, "symbol": "b", "count": 1, "code": "1"},
        ],
        "plain_bits": 16, "fixed_bits": 2, "huffman_bits": 2, "entropy_bits": 2.0,
        "average_length": 1.0, "tree_bytes": 5,
        "merges": [{"left": 97, "right": 98, "weight": 2}],
    });
    assert_eq!(report("--freq a=1,b=1 --steps"), expected);
}

#[test]
fn wide_names_keep_the_columns_straight() {
    let shown = Place::new().ok("huff explain --code 漢字=0,b=1 --encode '漢字 b'");
    assert!(shown.contains("b       1              1\n漢字    0              1\n"), "{shown}");
    assert!(shown.ends_with("  漢字 b\n  0    1\n"), "{shown}");
}

#[test]
fn symbols_stay_text_in_pictures() {
    let place = Place::new();
    let svg = place.ok("huff explain --text '<b>& \u{ffff}' --by word --format svg");
    assert!(svg.contains(">&lt;b&gt;&amp;</text>") && svg.contains(">U+FFFF</text>"), "{svg}");
    let dot = place.ok(r#"huff explain --text '"\' --format dot"#);
    assert!(dot.contains(r#"label="\"\n1\n0""#) && dot.contains(r#"label="\\\n1\n1""#), "{dot}");
}

#[test]
fn a_picture_has_a_legend_and_fits_a_slide_and_no_two_boxes_overlap() {
    let place = Place::new();
    // With a power of 0 the tree is shallow, and only its width turns it sideways.
    for (leaves, power) in [(6, 2), (30, 2), (74, 2), (74, 0), (256, 2)] {
        let pairs: Vec<_> =
            (0..leaves).map(|byte| format!("{byte:#x}={}", usize::pow(byte, power) + 1)).collect();
        let svg = place.ok(&format!("huff explain --freq {} --format svg", pairs.join(",")));
        let numbers = |line: &str| -> Vec<u32> {
            line.split('"').filter_map(|part| part.parse().ok()).collect()
        };
        assert!(numbers(&svg)[0] <= 2000, "{leaves} leaves are {} wide", numbers(&svg)[0]);
        let (legend, tree) = svg.split_once("id=\"tree\"").unwrap();
        assert!(legend.contains(">a leaf<") && legend.contains(">codeword<"));
        let boxes: Vec<_> =
            tree.lines().filter(|line| line.starts_with("<rect x")).map(numbers).collect();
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
    let pages = [
        include_str!("../../README.md"),
        include_str!("../../docs/how-it-works.md"),
        include_str!("../../docs/explain.md"),
    ];
    for page in pages {
        let (_, run) = page.split_once("$ huff explain").unwrap();
        let (flags, shown) = run.split("```").next().unwrap().split_once('\n').unwrap();
        assert_eq!(place.ok(&format!("huff explain {flags}")), shown);
    }
    let picture = place.ok("huff explain --text 'happy hip hop' --format svg");
    assert_eq!(picture, include_str!("../../docs/tree.svg"));
}

#[test]
fn pairs_take_fewer_bits_a_symbol_than_any_code_for_single_symbols() {
    let place = Place::new();
    let shown = place.ok("huff explain --freq a=0.9,b=0.1 --block 2 --encode aaabaa");
    let row = |name: &str| {
        let line = shown.lines().find(|line| line.starts_with(name)).unwrap();
        line[name.len()..].split_whitespace().collect::<Vec<_>>()
    };
    assert_eq!(
        ["aa", "ab", "ba", "bb"].map(|block| row(block)[0]),
        ["0.81", "0.09", "0.09", "0.01"]
    );
    assert_eq!(row("Huffman code")[1..3], ["1.290", "0.645"]);
    assert_eq!(row("entropy")[2], "0.469");
    assert_eq!(row("8 bits a symbol")[1..3], ["16.000", "8.000"]);
    for weights in ["a=9,b=1", "x1=90%,x2=10%", "ж=9/10,é=1/10"] {
        let triples = report(&format!("--freq {weights} --block 3"));
        assert_eq!((&triples["block"], &triples["average_length"]), (&3.into(), &1.598.into()));
    }
    let text = report("--text abababa --block 2 --decode 110");
    assert_eq!((&text["encoded"], &text["decoded"]), (&"1110".into(), &"ababa".into()));
    assert_eq!(
        (&text["plain_bits"], &text["length_per_symbol"]),
        (&56.into(), &(4.0 / 7.0).into())
    );
    let words = report("--text 'to be  to be or' --by word --block 2");
    assert_eq!((&words["symbols"][1]["text"], &words["plain_bits"]), (&"to be".into(), &80.into()));
}

#[test]
fn blocks_that_do_not_fit_are_refused_with_the_length_that_does() {
    let place = Place::new();
    place.write("noise", samples::noise(1, 900_000));
    for (words, refusal) in [
        ("--freq a=1,b=1,c=1 --block 12", "--block 11 is the longest"),
        ("--freq a=0.999,b=0.001 --block 64", "too fine to be kept exactly; --block 6 is"),
        ("noise --block 4", "different blocks"),
        ("--freq a=1,b=1 --block 2 --encode aba", "a is left over"),
        ("--freq \"a=1,'a a'=1\" --block 2", "two blocks would have the name 'a a a'"),
    ] {
        place.fails(&format!("huff explain {words}"), refusal);
    }
    assert!(place.says(2, "huff explain a --block 0").contains("1 to 64 symbols"));
}

#[test]
fn an_exercise_in_the_place_of_a_file_gets_a_hint() {
    Place::new().fails("huff explain abracadabra", "put --text before it");
    for list in ["a=1,b=2", "0.5,0.25,0.25"] {
        Place::new().fails(&format!("huff explain {list}"), "put --freq before it");
    }
}
