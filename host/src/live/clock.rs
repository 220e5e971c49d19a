//! What time it is in the day.

use jiff::civil::{Date, Time};
use jiff::{Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::formats::clock::Clock;
use crate::formats::events::Posted;
use crate::model::delivery::HORIZON;

/// A sender's clock may be so many seconds off.
const SKEW: u32 = 300;

/// What `--clock` says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ClockChoice {
    Local,
    Manual,
    From(u32),
}

/// The store keeps it as JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum DayClock {
    /// The machine's local time, which counts on past 24:00 after that date.
    Local { date: Date },
    /// Only events move it.
    Manual,
    /// It showed `start` at the Unix time `since`, and has run on from there.
    From { start: u32, since: i64 },
}

impl DayClock {
    /// A restart keeps the `stored` clock, unless it is given another.
    pub fn new(choice: Option<ClockChoice>, date: Option<Date>, stored: Option<Self>) -> Self {
        match (choice, date, stored) {
            (Some(ClockChoice::Manual), ..) => Self::Manual,
            (Some(ClockChoice::From(wanted)), _, Some(clock @ Self::From { start, .. }))
                if start == wanted =>
            {
                clock
            }
            (Some(ClockChoice::From(start)), ..) => Self::From { start, since: Timestamp::now().as_second() },
            (_, Some(date), _) => Self::Local { date },
            (None, _, Some(clock)) | (_, _, Some(clock @ Self::Local { .. })) => clock,
            _ => Self::Local { date: ZonedDateTime::now().date() },
        }
    }

    /// In seconds since the day's midnight, and 0 before that. A manual clock does not know.
    pub fn now(self) -> Option<u32> {
        let seconds = match self {
            Self::Manual => return None,
            Self::Local { date } => {
                ZonedDateTime::now().datetime().duration_since(date.to_datetime(Time::midnight())).as_secs()
            }
            Self::From { start, since } => i64::from(start) + Timestamp::now().as_second() - since,
        };
        Some(seconds.clamp(0, HORIZON.into()) as u32)
    }

    /// When a file takes effect, after one that did at `latest`. No sender moves a running clock ahead.
    pub(super) fn date(self, file: &Posted, latest: u32) -> Result<u32> {
        let now = self.now().map(|now| now.max(latest));
        let Some(given) = file.now.map(|given| given.0) else { return Ok(now.unwrap_or(latest)) };
        match now {
            Some(now) if given > now + SKEW => {
                let cause = format!(
                    "{} is ahead of the server's clock, which shows {}; leave it out, or serve with --clock manual",
                    Clock(given),
                    Clock(now)
                );
                Err(Error::at("now", cause))
            }
            _ if file.is_now_implied => Ok(now.unwrap_or(given.max(latest))),
            Some(now) if given + SKEW >= latest => Ok(given.clamp(latest, now)),
            None if given >= latest => Ok(given),
            _ => Err(Error::at(
                "now",
                format!("{} goes back in time: the day is at {}", Clock(given), Clock(latest)),
            )),
        }
    }

    /// A report's own `time`, which a sender's clock may have put a little after `now`.
    pub(super) fn past(self, time: Clock, now: u32) -> Clock {
        if self != Self::Manual && time.0 <= now + SKEW { time.min(Clock(now)) } else { time }
    }
}
