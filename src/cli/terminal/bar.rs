//! The progress bar: one line on standard error, drawn over and over. In a log, each is a new line.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressStyle};
use terminal_size::terminal_size_of;
use unicode_width::UnicodeWidthStr;

use super::report::say;

/// The rate is that of the last one to two such spans.
const SPAN: Duration = Duration::from_secs(3);
const REDRAW: Duration = Duration::from_millis(100);
const REDRAW_IN_A_LOG: Duration = Duration::from_secs(1);
const GAUGE: usize = 12;
/// A narrower terminal needs the gauge's columns for the name.
const ROOMY: usize = 80;

/// How far the work had come, some time after its start.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    pub time: Duration,
    pub position: u64,
}

/// Measures the rate. indicatif's own estimate would count all bytes that were read before the bar
/// appeared as read in that instant.
#[derive(Default)]
struct Pace {
    older: Mark,
    newer: Mark,
}

impl Pace {
    /// In bytes a second.
    fn rate(&mut self, now: Mark) -> f64 {
        if now.time - self.newer.time >= SPAN {
            (self.older, self.newer) = (self.newer, now);
        }
        (now.position - self.older.position) as f64 / (now.time - self.older.time).as_secs_f64()
    }
}

pub struct Bar {
    screen: ProgressBar,
    pace: Pace,
    next_draw: Duration,
}

impl Bar {
    /// It has no colour, so `NO_COLOR` holds whether it is set or not.
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{msg}").expect("the template is valid");
        let screen = ProgressBar::no_length().with_style(style);
        Self { screen, pace: Pace::default(), next_draw: Duration::ZERO }
    }

    pub fn show(&mut self, name: &str, len: Option<u64>, now: Mark) {
        if now.time < self.next_draw {
            return;
        }
        let columns = terminal_size_of(io::stderr()).map_or(ROOMY, |(width, _)| width.0.into());
        let line = line(name, len, now.position, self.pace.rate(now), columns);
        if io::stderr().is_terminal() {
            self.next_draw = now.time + REDRAW;
            self.screen.set_message(line);
        } else {
            self.next_draw = now.time + REDRAW_IN_A_LOG;
            say(line);
        }
    }

    /// Prints without tearing the bar.
    pub fn aside(&self, print: impl FnOnce()) {
        self.screen.suspend(print);
    }

    pub fn clear(self) {
        self.screen.finish_and_clear();
    }
}

fn line(name: &str, len: Option<u64>, position: u64, rate: f64, columns: usize) -> String {
    let (done, speed) = (HumanBytes(position), HumanBytes(rate as u64));
    // A file that has grown past its length has no known end.
    let mut figures = match len.filter(|&len| position <= len) {
        None => format!("{done} ({speed}/s) "),
        Some(len) => {
            let share = |whole: usize| (position as f64 / len as f64 * whole as f64) as usize;
            let gauge = format!("[{:GAUGE$}] ", "=".repeat(share(GAUGE)));
            let gauge = if columns >= ROOMY { &gauge } else { "" };
            let left = Duration::try_from_secs_f64((len - position) as f64 / rate);
            let left =
                left.map_or("stalled".into(), |left| format!("{:#} left", HumanDuration(left)));
            format!("{gauge}{:3}% of {} ({speed}/s, {left}) ", share(100), HumanBytes(len))
        }
    };
    // Some terminals start a new line once the last column is written.
    let room = columns.saturating_sub(1);
    figures.truncate(room);
    let name = end_of(name, room - figures.len());
    figures + &name
}

/// As much of the end of `name` as fits, since that is where paths differ.
fn end_of(name: &str, columns: usize) -> String {
    const CUT: &str = "...";
    if name.width() <= columns {
        return name.to_owned();
    }
    let ends = name.char_indices().rev().map(|(at, _)| &name[at..]);
    let longest = ends.take_while(|end| CUT.len() + end.width() <= columns).last();
    longest.map_or_else(String::new, |end| format!("{CUT}{end}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: u64 = 1 << 20;

    #[test]
    fn the_rate_is_true_from_the_first_and_follows_a_change() {
        let mut pace = Pace::default();
        let mut rate = |tenths: u64, position| {
            pace.rate(Mark { time: Duration::from_millis(tenths * 100), position }).round()
        };
        for tenths in 3..=100 {
            assert_eq!(rate(tenths, tenths * 1000), 10_000.0);
        }
        let slower: Vec<_> = (1..=70).map(|more| rate(100 + more, 100_000 + more * 10)).collect();
        assert_eq!(slower[69], 100.0);
    }

    #[test]
    fn a_known_length_gives_a_percentage_and_the_time_left() {
        let shown = |position, rate| line("a", Some(400 * MIB), position, rate as f64, 80);
        assert_eq!(
            shown(100 * MIB, 10 * MIB),
            "[===         ]  25% of 400.00 MiB (10.00 MiB/s, 30s left) a"
        );
        assert_eq!(shown(0, 0), "[            ]   0% of 400.00 MiB (0 B/s, stalled) a");
        assert_eq!(shown(401 * MIB, MIB), "401.00 MiB (1.00 MiB/s) a");
    }

    #[test]
    fn a_long_name_keeps_its_end_and_a_wide_character_takes_two_columns() {
        assert_eq!(line("some/long/path/name", None, 5, 1.0, 25), "5 B (1 B/s) ...path/name");
        assert_eq!(line("模型/権重/一二三四五", None, 5, 1.0, 25), "5 B (1 B/s) ...二三四五");
        for columns in 1..120 {
            let shown = line(&"長い/".repeat(30), Some(MIB), 5, 1.0, columns);
            assert!(shown.width() < columns, "{shown}");
        }
    }
}
