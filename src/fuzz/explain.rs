//! What must hold for any exercise.

use crate::explain::{Extras, Format, Lesson, Question, parse_bits, parse_code, parse_weights};

/// Any four lines, as `--freq`, `--code`, `--encode` and `--decode`, give an error or a lesson
/// that is safe to print.
pub fn explain(data: &[u8]) {
    let mut lines = data.split(|&byte| byte == b'\n');
    let mut line = || lines.next().unwrap_or_default();
    let inert = |text: String| assert!(text.chars().all(|c| c == '\n' || !c.is_control()));
    let question = Question {
        weights: parse_weights(line()).map_err(|error| inert(error.to_string())).ok(),
        code: parse_code(line()).map_err(|error| inert(error.to_string())).ok(),
        encode: Some(line().to_vec()),
        decode: parse_bits(line()).map_err(|error| inert(error.to_string())).ok(),
        counted: None,
    };
    let Ok(lesson) = Lesson::new(question).map_err(|error| inert(error.to_string())) else {
        return;
    };
    for format in [Format::Text, Format::Json, Format::Dot, Format::Svg] {
        let shown = lesson.show(format, Extras { tree: true, steps: true }).expect("it prints");
        assert!(format != Format::Json || !shown.contains("null"), "a figure is not a number");
        inert(shown);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::mutate;

    #[test]
    fn the_properties_hold_near_sound_inputs() {
        mutate(explain, b"a=1,b=0.5,0x1b=20\na=0,b=10,0x1b=11\nab\n01011");
    }
}
