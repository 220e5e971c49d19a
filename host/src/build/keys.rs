//! What the builders share: methods that set a key of their `record`, and the parsing of ids and times.

use std::fmt::Display;

use crate::error::{Error, Result};
use crate::formats::clock::Clock;
use crate::formats::day::Mistake;
use crate::formats::json::Id;

/// Declares a method for each key that is a number. `in` names an inner record that holds it.
macro_rules! numbers {
    ($($(#[$doc:meta])+ $key:ident $(in $inner:ident)?;)+) => {$(
        $(#[$doc])+
        pub fn $key(mut self, $key: impl Into<f64>) -> Self {
            self.record$(.$inner)?.$key = Some($key.into());
            self
        }
    )+};
}

/// Declares the methods that give a position.
macro_rules! position {
    () => {
        /// The position, in degrees.
        pub fn lat_lon(mut self, lat: impl Into<f64>, lon: impl Into<f64>) -> Self {
            (self.record.lat, self.record.lon) = (Some(lat.into()), Some(lon.into()));
            self
        }

        /// The position on a flat map. In a delivery day, it is in km.
        pub fn x_y(mut self, x: impl Into<f64>, y: impl Into<f64>) -> Self {
            (self.record.x, self.record.y) = (Some(x.into()), Some(y.into()));
            self
        }
    };
}
pub(super) use {numbers, position};

/// Parses an item's ids and times as the JSON reader does, and keeps the first failure for `build`.
#[derive(Clone, Debug, Default)]
pub(super) struct Parser {
    failure: Option<(&'static str, String)>,
}

impl Parser {
    pub fn id(&mut self, key: &'static str, id: impl Display) -> Id {
        self.keep(key, Id::parse(&id.to_string()))
    }

    pub fn time(&mut self, key: &'static str, time: impl Display) -> Clock {
        self.keep(key, Clock::parse(&time.to_string()))
    }

    pub fn window(&mut self, open: impl Display, close: impl Display) -> [Clock; 2] {
        [self.time("window", open), self.time("window", close)]
    }

    fn keep<T: Default>(&mut self, key: &'static str, parsed: std::result::Result<T, String>) -> T {
        parsed.unwrap_or_else(|cause| {
            self.failure.get_or_insert((key, cause));
            T::default()
        })
    }

    /// The failure, at its key after `prefix`.
    pub fn finish(self, prefix: &str) -> Result<()> {
        match self.failure {
            Some((key, cause)) => Err(Error::at(format!("{prefix}{key}"), cause)),
            None => Ok(()),
        }
    }

    /// The failure, at its key in an item of a list.
    pub fn finish_item(self, table: &'static str, index: usize, id: &Id) -> Result<()> {
        match self.failure {
            Some((key, cause)) => {
                Err(Mistake { table, record: Some((index, id.0.clone())), key, cause }.into())
            }
            None => Ok(()),
        }
    }
}
