//! The values of flags: sizes, windows and times.

use std::time::Duration;

use crate::window::Window;

pub fn parse_window(text: &str) -> Result<Window, &'static str> {
    text.parse().map(Window::nearest).or(Err("it must be a whole number, such as 27 for 128 MiB"))
}

pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("it must be a number of seconds, such as 5 or 0.2")
}

pub fn parse_size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str =
        "give a whole number of bytes, such as 4096 or 0x1000, which may end in K, M, G or T";
    let text = text.to_ascii_uppercase();
    let (radix, text) =
        text.strip_prefix("0X").map_or((10, &*text), |hexadecimal| (16, hexadecimal));
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len()));
    let shift = match unit {
        _ if digits.is_empty() => return Err(EXPECTED),
        "" => 0,
        "K" | "KIB" => 10,
        "M" | "MIB" => 20,
        "G" | "GIB" => 30,
        "T" | "TIB" => 40,
        _ => return Err(EXPECTED),
    };
    let number = u64::from_str_radix(digits, radix).ok();
    number.and_then(|number| number.checked_mul(1 << shift)).ok_or("it does not fit 64 bits")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_count_in_powers_of_1024() {
        let sizes = [("0", 0), ("4K", 4096), ("3m", 3_145_728), ("5GiB", 5_368_709_120)];
        for (text, size) in sizes.into_iter().chain([("2T", 2_199_023_255_552), ("010", 10)]) {
            assert_eq!(parse_size(text), Ok(size));
        }
        for text in ["", "K", "-1", "1.5M", "1KB", "17179869184G", "18446744073709551616"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn sizes_may_be_hexadecimal() {
        for (text, size) in [("0x10", 16), ("0XfF", 255), ("0x1b", 27), ("0x10K", 16_384)] {
            assert_eq!(parse_size(text), Ok(size));
        }
        for text in ["0x", "ff", "0x-1", "0xK", "0x10000000000000000"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
