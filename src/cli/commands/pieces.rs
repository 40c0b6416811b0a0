//! `--rsyncable` and `--flush`: cut the input into streams, by its content and by the clock.

use std::io::{self, Read};
use std::time::{Duration, Instant};

use fastcdc::v2020::FastCDC;

use crate::cli::files::input::Feed;
use crate::cli::os::{self, DeferredSignals};
use crate::stream::{Original, Then};
use crate::window::CHUNK_LEN;

/// The least, the usual and the greatest length of a stream that is cut by content.
pub const LENS: [usize; 3] = [CHUNK_LEN / 2, CHUNK_LEN, 4 * CHUNK_LEN];

pub struct Pieces<'a, 'b> {
    feed: &'a mut Feed<'b>,
    patience: Option<Duration>,
    /// A signal is the usual end of a live input. It acts only once the output is complete.
    signals: Option<DeferredSignals>,
    by_content: bool,
    /// `room[start..cut]` is to be given out, and `room[cut..end]` has been read beyond that.
    room: Vec<u8>,
    start: usize,
    cut: usize,
    end: usize,
    /// What follows the cut.
    then: Then,
    has_ended: bool,
    /// For each read that has bytes in the room, where those end and when they came.
    arrivals: Vec<(usize, Instant)>,
}

impl<'a, 'b> Pieces<'a, 'b> {
    pub fn new(
        patience: Option<Duration>,
        by_content: bool,
        feed: &'a mut Feed<'b>,
    ) -> io::Result<Self> {
        if patience.is_some() {
            feed.start_relay()?;
        }
        let room = vec![0; if by_content { LENS[2] } else { CHUNK_LEN }];
        let (then, has_ended, arrivals) = (Then::More, false, Vec::new());
        Ok(Self {
            feed,
            patience,
            signals: patience.map(|_| DeferredSignals::new()),
            by_content,
            room,
            start: 0,
            cut: 0,
            end: 0,
            then,
            has_ended,
            arrivals,
        })
    }

    /// Reads until the room is full, the input ends or the time is up, and picks the next cut.
    fn gather(&mut self) -> io::Result<()> {
        self.room.copy_within(self.cut..self.end, 0);
        (self.start, self.end) = (0, self.end - self.cut);
        self.arrivals.retain(|it| it.0 > self.cut);
        self.arrivals.iter_mut().for_each(|it| it.0 -= self.cut);
        while self.end < self.room.len() && !self.has_ended {
            self.feed.deadline =
                self.arrivals.first().and_then(|it| it.1.checked_add(self.patience?));
            match self.feed.read(&mut self.room[self.end..]) {
                Ok(0) => self.has_ended = true,
                Ok(len) => self.end += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => break,
                Err(_) if self.signals.is_some() && os::check_signals().is_err() => {
                    self.has_ended = true
                }
                Err(error) => return Err(error),
            }
            self.arrivals.extend(self.patience.map(|_| (self.end, Instant::now())));
        }
        let ([least, usual, most], bytes) = (LENS, &self.room[..self.end]);
        let first =
            self.by_content.then(|| FastCDC::new(bytes, least, usual, most).next()).flatten();
        self.cut = first.map_or(self.end, |piece| piece.length);
        self.then = match self.cut {
            cut if self.has_ended && cut == self.end => Then::End,
            CHUNK_LEN if !self.by_content => Then::More,
            _ => Then::NewStream,
        };
        Ok(())
    }
}

impl Original for Pieces<'_, '_> {
    fn is_live(&self) -> bool {
        self.patience.is_some()
    }

    fn next_chunk(&mut self, room: &mut [u8]) -> io::Result<(usize, Then)> {
        if self.start == self.cut {
            self.gather()?;
        }
        let len = (&self.room[self.start..self.cut]).read(room)?;
        self.start += len;
        Ok((len, if self.start < self.cut { Then::More } else { self.then }))
    }
}
