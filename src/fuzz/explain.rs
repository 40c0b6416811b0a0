//! What must hold for any exercise: it gives an error or a lesson, and either is safe to print.

use std::fmt::Display;

use crate::explain::{
    BlockLen, Counted, Extras, Format, Lesson, Question, Split, TextCounts, read,
};

/// A byte of options, then `--freq`, `--code`, `--encode` and `--decode` with a 0 between each two.
pub fn explain(data: &[u8]) {
    let Some((&options, data)) = data.split_first() else { return };
    let mut flags = data.split(|&byte| byte == 0);
    let mut flag = || flags.next().unwrap_or_default();
    let radix = ["2", "3", "5", "36"][usize::from(options % 4)].parse().expect("it is a radix");
    let block = ["1", "2"][usize::from(options / 8 % 2)].parse().expect("it is a length");
    teach(Question {
        weights: checked(read::weights(&[flag()])),
        code: checked(read::code(&[flag()], radix)).filter(|_| block == BlockLen::ONE),
        block,
        encode: Some(flag().to_vec()),
        decode: checked(read::digits(flag(), radix)),
        canonical: options & 4 != 0,
        radix,
        ..Question::default()
    });
}

/// A file, read with `--table` and counted with `--by`. Where its pieces end changes no count.
pub fn table(file: &[u8]) {
    teach(Question { weights: checked(read::table(file)), ..Question::default() });
    for (split, block) in
        [(Split::Char, "1"), (Split::Word, "1"), (Split::Byte, "3"), (Split::Word, "2")]
    {
        let block = block.parse().expect("it is a length");
        let count = |piece: usize| {
            let mut tally = TextCounts::new(split, block)?;
            checked(file.chunks(piece).try_for_each(|piece| tally.add(piece)))?;
            checked(tally.finish())
        };
        let weights = count(3);
        assert_eq!(weights, count(usize::MAX));
        let mut counted = Counted::default();
        counted.add(file);
        let counted = Some(counted);
        teach(Question { weights, counted, by: Some(split), block, ..Question::default() });
    }
}

fn teach(question: Question) {
    let Some(lesson) = checked(Lesson::new(question)) else { return };
    let extras = Extras { tree: true, steps: true, figures: true };
    for format in [Format::Text, Format::Json, Format::Dot, Format::Svg] {
        let shown = lesson.show(format, extras).expect("it prints");
        assert_inert(&shown);
        for line in shown.lines() {
            let is_null = line.trim_end_matches(',').ends_with(": null");
            assert!(format != Format::Json || !is_null, "a figure is not a number");
            assert!(format != Format::Svg || line.matches('<').count() <= 2, "a name is markup");
        }
    }
}

fn checked<T>(result: Result<T, impl Display>) -> Option<T> {
    result.inspect_err(|error| assert_inert(&error.to_string())).ok()
}

fn assert_inert(text: &str) {
    assert!(text.chars().all(|c| c == '\n' || !c.is_control()), "{text:?}");
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::mutate;

    #[test]
    fn the_properties_hold_near_sound_inputs() {
        mutate(explain, b"\x04a=1,b=0.5,0x1b=20\0a=0,b=10,0x1b=11\0ab\x00010.11");
        mutate(explain, "\x05{'<\x1b': 1/3; ж = 0,5; x1: 25 %; y 2}\0\0ж x1\x000".as_bytes());
        mutate(explain, b"\x08a=0.9,b=0.1,0x1b=1/3\0\0abba\x000");
        mutate(explain, b"\x020,5 0,25 1/4");
        mutate(table, "Title\r\nsymbol;count\r\n\"<\x1b\";0,5\r\nж;2\r\n".as_bytes());
    }
}
