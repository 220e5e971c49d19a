//! Checks single values, and says where a bad one stands.

use super::mistake::Mistake;
use crate::formats::clock::Clock;
use crate::formats::json::{Id, Index};
use crate::model::Position;
use crate::model::delivery::{HORIZON, Problem, Window};

/// The largest amount of money in a file. Sums of such amounts still fit the kernel's integers.
const MAX_MONEY: f64 = 1e12;
/// The largest cost per hour, minute or kilometre.
const MAX_RATE: f64 = 1e10;
/// The farthest that a point of a flat map may lie from its origin, in km.
const MAX_OFFSET: f64 = 50_000.0;

pub(super) type Checked<T> = Result<T, Mistake>;

/// The record being checked.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    table: &'static str,
    record: Option<(usize, &'a Id)>,
    /// The object within the record, if the keys are not its own.
    part: &'a str,
}

impl<'a> Place<'a> {
    pub fn of(table: &'static str) -> Self {
        Self { table, record: None, part: "" }
    }

    pub fn item(table: &'static str, index: usize, id: &'a Id) -> Self {
        Self { record: Some((index, id)), ..Self::of(table) }
    }

    pub fn within(self, part: &'a str) -> Self {
        Self { part, ..self }
    }

    pub fn mistake(self, key: &str, cause: impl ToString) -> Mistake {
        let dot = if self.part.is_empty() || key.is_empty() { "" } else { "." };
        Mistake {
            table: self.table,
            record: self.record.map(|(index, id)| (index, id.0.clone())),
            key: format!("{}{dot}{key}", self.part),
            cause: cause.to_string(),
        }
    }

    /// A number from 0 to `most`.
    pub fn amount(self, key: &str, value: Option<f64>, absent: f64, most: f64) -> Checked<f64> {
        match value {
            None => Ok(absent),
            Some(value) if value < 0.0 => Err(self.mistake(key, format!("{value} is negative"))),
            Some(value) if value.is_nan() => Err(self.mistake(key, "NaN is not a number")),
            Some(value) if value <= most => Ok(value),
            Some(value) => Err(self.mistake(key, format!("{value:?} is too large: the limit is {most}"))),
        }
    }

    pub fn money(self, key: &str, value: Option<f64>) -> Checked<f64> {
        self.amount(key, value, 0.0, MAX_MONEY)
    }

    pub fn limit(self, key: &str, value: Option<f64>) -> Checked<f64> {
        self.amount(key, value, f64::INFINITY, f64::MAX)
    }

    pub fn count(self, key: &str, value: Option<f64>, absent: u32) -> Checked<u32> {
        let count = self.amount(key, value, absent.into(), u32::MAX.into())?;
        if count.fract() == 0.0 {
            Ok(count as u32)
        } else {
            Err(self.mistake(key, format!("{count} is not a whole number")))
        }
    }

    pub fn minutes(self, key: &str, value: Option<f64>) -> Checked<u32> {
        Ok((60.0 * self.amount(key, value, 0.0, (HORIZON / 60).into())?).round_ties_even() as u32)
    }

    /// A limit in minutes or hours, which have so many `seconds`.
    pub fn time_limit(self, key: &str, value: Option<f64>, seconds: u32) -> Checked<u32> {
        let amount = self.amount(key, value, 0.0, (HORIZON / seconds).into())?;
        Ok(value.map_or(HORIZON, |_| (f64::from(seconds) * amount).round_ties_even() as u32))
    }

    pub fn rate(self, key: &str, value: Option<f64>) -> Checked<f64> {
        self.amount(key, value, 0.0, MAX_RATE)
    }

    pub fn window(self, window: Option<[Clock; 2]>) -> Checked<Window> {
        window.map_or(Ok(Window::ALWAYS), |window| self.span("window", window))
    }

    pub fn span(self, key: &str, [open, close]: [Clock; 2]) -> Checked<Window> {
        if open <= close {
            return Ok(Window { open: open.0, close: close.0 });
        }
        let next_day = Clock(close.0 + 24 * 3600);
        Err(self.mistake(
            key,
            format!("it ends at {close}, before it starts at {open}; for the next day, write {next_day}"),
        ))
    }

    /// The index of the item with this id.
    pub fn find(self, key: &str, index: &Index, id: &Id) -> Checked<usize> {
        index.find(id).map_err(|cause| self.mistake(key, cause))
    }

    pub fn position(self, coordinates: [Option<f64>; 4], frame: &mut Frame) -> Checked<Option<Position>> {
        if coordinates == [None; 4] && !frame.required {
            return Ok(None);
        }
        self.stated_position(coordinates, frame).map(Some)
    }

    pub fn stated_position(self, [lat, lon, x, y]: [Option<f64>; 4], frame: &mut Frame) -> Checked<Position> {
        let within = |key, value: f64, most: f64, hint| match value.abs() <= most {
            true => Ok(value),
            false => Err(self.mistake(key, format!("{value:?} is not between -{most} and {most}{hint}"))),
        };
        let position = match (lat, lon, x, y) {
            (Some(lat), Some(lon), None, None) => Position::Earth {
                lat: within(
                    "lat",
                    lat,
                    90.0,
                    if lon.abs() <= 90.0 { "; are lat and lon swapped?" } else { "" },
                )?,
                lon: within("lon", lon, 180.0, "")?,
            },
            (None, None, Some(x), Some(y)) => Position::Plane {
                x: within("x", x, MAX_OFFSET, " km")?,
                y: within("y", y, MAX_OFFSET, " km")?,
            },
            (Some(_), Some(_), Some(_), Some(_)) => {
                return Err(self.mistake("", "it has two positions: give lat and lon, or x and y"));
            }
            _ => return Err(self.mistake("", "it needs a position: either lat and lon, or x and y")),
        };
        let on_earth = lat.is_some();
        if *frame.on_earth.get_or_insert(on_earth) != on_earth {
            return Err(
                self.mistake("", "some places have lat and lon, and others x and y; use one kind throughout")
            );
        }
        Ok(position)
    }
}

/// What the positions of one problem have in common.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub required: bool,
    pub on_earth: Option<bool>,
}

impl Frame {
    pub fn of(problem: &Problem) -> Self {
        let position = problem.positions().next();
        Self {
            required: !problem.travel.is_matrix(),
            on_earth: position.map(|position| matches!(position, Position::Earth { .. })),
        }
    }
}

/// A position as the keys `lat`, `lon`, `x` and `y`.
pub(crate) fn coordinates(position: Option<Position>) -> [Option<f64>; 4] {
    match position {
        Some(Position::Earth { lat, lon }) => [Some(lat), Some(lon), None, None],
        Some(Position::Plane { x, y }) => [None, None, Some(x), Some(y)],
        None => [None; 4],
    }
}

pub(crate) fn clocks(window: Window) -> [Clock; 2] {
    [Clock(window.open), Clock(window.close)]
}

/// The window under an event's key `window`.
pub(crate) fn window_in_event(window: [Clock; 2]) -> Checked<Window> {
    Place::of("").span("window", window)
}

/// The price of so many `units` as it was typed, if that can be told, so that it gives the same `rate` again.
pub(super) fn as_typed(rate: f64, units: f64) -> f64 {
    let price = units * rate;
    let typed = format!("{price:.14e}").parse().unwrap_or(price);
    if typed / units == rate { typed } else { price }
}

/// The position in a report, which must be of the kind that `problem` has.
pub(crate) fn position_in(problem: &Problem, coordinates: [Option<f64>; 4]) -> Checked<Option<Position>> {
    let place = Place::of("");
    let mut frame = Frame { required: false, ..Frame::of(problem) };
    if frame.on_earth.is_none() && coordinates.iter().any(Option::is_some) {
        return Err(place.mistake("", "the problem's places have no positions to compare this one with"));
    }
    place.position(coordinates, &mut frame)
}
