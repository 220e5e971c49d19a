//! What the builders share: methods that set a key of their `record`, and the parsing of ids and times.

use std::fmt::Display;

use crate::error::{Error, Result};
use crate::formats::clock::Clock;
use crate::formats::day::{Load, Mistake, Named};
use crate::formats::json::Id;

/// Declares a method for each key that is a number. `in` names an inner record that holds it.
macro_rules! numbers {
    ($($(#[$doc:meta])+ $key:ident $(in $inner:ident)?;)+) => {$(
        $(#[$doc])+
        pub fn $key(mut self, $key: impl Into<f64>) -> Self {
            self.record$(.$inner)?.$key = Some(Into::<f64>::into($key).into());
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

/// Declares a method for each key that is a list of ids or names.
macro_rules! names {
    ($($(#[$doc:meta])+ $key:ident;)+) => {$(
        $(#[$doc])+
        pub fn $key(mut self, $key: impl IntoIterator<Item: std::fmt::Display>) -> Self {
            let ids = $key.into_iter().map(|id| self.parser.id(stringify!($key), id));
            self.record.$key.get_or_insert_default().extend(ids);
            self
        }
    )+};
}

/// Declares a method for each key that is a load in named units.
macro_rules! loads {
    ($($(#[$doc:meta])+ $method:ident for $key:ident;)+) => {$(
        $(#[$doc])+
        pub fn $method(
            mut self,
            amounts: impl IntoIterator<Item = (impl std::fmt::Display, impl Into<f64>)>,
        ) -> Self {
            let load = self.record.$key.take();
            self.record.$key = Some(self.parser.load(stringify!($key), load, amounts));
            self
        }
    )+};
}

/// Declares the method that gives texts for people.
macro_rules! info {
    () => {
        /// Adds texts by name, such as an address, for the people who read the plan.
        pub fn info(
            mut self,
            texts: impl IntoIterator<Item = (impl std::fmt::Display, impl std::fmt::Display)>,
        ) -> Self {
            let info = self.record.info.get_or_insert_default();
            texts.into_iter().for_each(|(name, text)| info.set(name.to_string(), text.to_string()));
            self
        }
    };
}
pub(super) use {info, loads, names, numbers, position};

/// Parses an item's ids and times as the JSON reader does, and keeps the first failure for `build`.
#[derive(Clone, Debug, Default)]
pub(super) struct Parser {
    failure: Option<(String, String)>,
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

    /// `load`, with more named units.
    pub fn load(
        &mut self,
        key: &'static str,
        load: Option<Load>,
        amounts: impl IntoIterator<Item = (impl Display, impl Into<f64>)>,
    ) -> Load {
        let mut units = match load {
            None => Named::default(),
            Some(Load::ByUnit(units)) => units,
            Some(Load::Bare(_)) => {
                self.keep(key, Err("it has both a bare number and named units".to_owned()))
            }
        };
        amounts.into_iter().for_each(|(unit, amount)| units.set(unit.to_string(), amount.into()));
        Load::ByUnit(units)
    }

    pub fn windows(
        &mut self,
        key: &'static str,
        windows: impl IntoIterator<Item = (impl Display, impl Display)>,
    ) -> Vec<[Clock; 2]> {
        windows.into_iter().map(|(open, close)| [self.time(key, open), self.time(key, close)]).collect()
    }

    /// Takes over the failure of the object at `key`.
    pub fn include(&mut self, key: &str, part: Self) {
        let failure = part.failure.map(|(inner, cause)| (format!("{key}.{inner}"), cause));
        self.failure = self.failure.take().or(failure);
    }

    pub fn refuse(&mut self, key: &str, cause: &str) {
        self.failure.get_or_insert((key.to_owned(), cause.to_owned()));
    }

    fn keep<T: Default>(&mut self, key: &'static str, parsed: std::result::Result<T, String>) -> T {
        parsed.unwrap_or_else(|cause| {
            self.failure.get_or_insert((key.to_owned(), cause));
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
