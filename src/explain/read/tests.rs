//! Lists as people write them.

use super::*;

/// The weights as `a=4 b=2`, or the error.
pub fn shown(result: Result<Weights, ReadError>) -> String {
    let pairs = |weights: Weights| {
        let pair = |(symbol, &units)| format!("{symbol}={}", weights.unit.times(units));
        weights.units.iter().map(pair).collect::<Vec<_>>().join(" ")
    };
    result.map_or_else(|error| error.to_string(), pairs)
}

fn read(list: &str) -> String {
    shown(weights(&[list.as_bytes()]))
}

#[track_caller]
fn assert_read(cases: &[(&str, &str)]) {
    for (list, expected) in cases {
        assert_eq!(read(list), *expected, "{list}");
    }
}

#[test]
fn pairs_may_be_set_apart_in_many_ways() {
    let lists = [
        "a:4 b:2",
        "a = 4; b = 2;",
        "a: 4\r\nb: 2\r\n",
        "a 4\nb\t2",
        "a 4, b 2",
        "a - 4, b – 2",
        "a -> 4, b → 2",
        "{\"a\": 4, \"b\": \"2\"}",
        "[‘a’: 4, “b”: 2]",
        "4 2",
        "(4, 2)",
        "4\n2\n",
    ];
    assert_read(&lists.map(|list| (list, "a=4 b=2")));
}

#[test]
fn numbers_are_read_exactly() {
    assert_read(&[
        ("a=0.45, 0x2c=3, = = .5", ",=3.00 ==0.50 a=0.45"),
        ("a=1/3,b=1/6,c=0.5", "a=1/3 b=1/6 c=1/2"),
        ("a=½ b=1 / 4", "a=1/2 b=1/4"),
        ("a=12,5 %; b=87.5%", "a=0.125 b=0.875"),
        ("a=0,5,b=0,25", "a=0.50 b=0.25"),
        ("0,5 0,25", "a=0.50 b=0.25"),
        ("0,5; 1,25", "a=0.50 b=1.25"),
        ("a=1e3,b=5e-1", "a=1000.0 b=0.5"),
        ("a: 45 000, b: 1,000,000", "a=45000 b=1000000"),
    ]);
}

#[test]
fn one_number_shows_what_a_comma_means_in_another() {
    assert_read(&[
        ("a=1,250; b=0,5", "a=1.250 b=0.500"),
        ("a=1,250; b=0.5", "a=1250.0 b=0.5"),
        ("a=1.250,b=3", "a=1.250 b=3.000"),
    ]);
}

#[test]
fn a_symbol_may_look_like_the_syntax() {
    assert_read(&[
        ("{=1,'=2,\"=3,;=4,:=5,}=6", "\"=3 '=2 :=5 ;=4 {=1 }=6"),
        ("1=2,3=4", "1=2 3=4"),
        ("1:2,3:4", "1=2 3=4"),
        ("' '=1,','=2,'='=3,'''=4", "space=1 '=4 ,=2 ==3"),
        (r"{'\n': 1, '\u0436': 2, '\x1b': 3, '\\': 4}", r"\n=1 0x1b=3 \=4 ж=2"),
        ("'space'=1,space=2,'a b'=3", "space=2 'a b'=3 'space'=1"),
    ]);
    assert_eq!(shown(weights(&[b"\xe9=1"])), "0xe9=1");
}

#[test]
fn bare_weights_are_named_by_their_place() {
    assert_eq!(shown(weights(&[b"4,0", b"2"])), "a=4 c=2");
    assert!(read(&"1 ".repeat(26)).ends_with("y=1 z=1"));
    assert!(read(&"1 ".repeat(27)).starts_with("s1=1 s10=1"));
}

#[test]
fn what_has_two_readings_is_refused_with_both() {
    let cases = [
        ("a=1,250; b=3", "could be 1250 or the decimal 1.250"),
        ("a=50%,b=25", "could be 25% or 25 times 100%"),
        ("0,5,0,25", "'0; 5; 0; 25' or '0.5; 0.25'"),
        ("1,5 2,5", "'1; 5; 2; 5' or '1,5; 2,5'"),
        ("12,5%,87,5%", "'12; 5%; 87; 5%' or '12.5%; 87.5%'"),
        ("45,000,13,000", "'45; 000; 13; 000' or '45000; 13000'"),
        ("1 200, 3 400", "'1; 200; 3; 400' or '1200; 3400'"),
        ("1 40\n2 60", "'1; 40; 2; 60' or '1=40; 2=60'"),
    ];
    for (list, readings) in cases {
        assert!(read(list).contains(readings), "{list}: {}", read(list));
    }
}

#[test]
fn an_error_points_at_its_pair() {
    let not_a_number = |text| Fault::NotANumber(error::Quote::new(text));
    let long = format!("{}=1", "x".repeat(256));
    let cases = [
        ("a=1,b", 2, Fault::Malformed),
        ("a=1b=2", 1, Fault::Malformed),
        ("a=1,b=2,0x61=3", 3, Fault::Repeated(Symbol::byte(b'a'))),
        ("a=-1", 1, Fault::Negative),
        ("a -1", 1, Fault::Negative),
        ("a=1,b=NaN", 2, not_a_number("NaN")),
        ("a=.", 1, not_a_number(".")),
        ("a=1.2.3", 1, not_a_number("1.2.3")),
        ("a=4 2", 1, not_a_number("4 2")),
        ("a=1/0", 1, Fault::ZeroDenominator),
        ("a=18446744073709551616", 1, Fault::Overflow),
        ("a=18446744073709551615,b=1", 2, Fault::Overflow),
        ("a=18446744073709551615,b=0.0", 1, Fault::Overflow),
        ("a=0.00000000000000000001", 1, Fault::Overflow),
        ("a=1e20", 1, Fault::Overflow),
        ("a=1/4294967297,b=1/4294967299", 2, Fault::Overflow),
        (&long, 1, Fault::LongName),
    ];
    for (list, number, fault) in cases {
        let said = read(list);
        let (start, end) = (format!("pair {number}, "), format!(": {fault}"));
        assert!(said.starts_with(&start) && said.ends_with(&end), "{list}: {said}");
    }
    assert_eq!(read(" , "), Fault::Empty.to_string());
}

#[test]
fn a_code_is_read_in_the_same_forms_and_within_its_limits() {
    let read = |list: &str| code(&[list.as_bytes()], Radix::BINARY);
    let expected =
        GivenCode::from([(Symbol::byte(b'a'), vec![0]), (Symbol::byte(b'b'), vec![1, 0])]);
    for list in ["a=0,b=1 0", "a: 0\nb: 10", "{'a': '0', 'b': '10'}", "0, 10"] {
        assert_eq!(read(list).as_ref(), Ok(&expected), "{list}");
    }
    let fits = |count, len| read(&format!("{},", "0".repeat(len)).repeat(count)).is_ok();
    assert_eq!([fits(1, 255), fits(1, 256)], [true, false]);
    assert_eq!([fits(512, 128), fits(513, 128)], [true, false]);
}

/// The plainest form has every byte but a comma for a symbol, and a point only before decimals.
#[test]
fn any_plain_list_of_bytes_means_what_it_says() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let mut bytes: Vec<u8> =
            (0..=u8::MAX).filter(|byte| !b", \t\n\r\x0c".contains(byte)).collect();
        rng.shuffle(&mut bytes);
        let pairs: Vec<_> =
            bytes[..rng.usize(1..5)].iter().map(|&b| (b, rng.u64(1..99_999))).collect();
        let write = |&(byte, units): &(u8, u64)| {
            [&[byte], format!("={}.{:03}", units / 1000, units % 1000).as_bytes()].concat()
        };
        let list = pairs.iter().map(write).collect::<Vec<_>>().join(&b',');
        let expected = pairs.iter().map(|&(byte, units)| (Symbol::byte(byte), units));
        assert_eq!(weights(&[&list]), Ok(Weights::new(expected, Unit::Decimal(3))));
    }
}
