//! The model's fields are public, so a program can edit it into something that means nothing.
//!
//! The checks for that refuse only what cannot be worked with. The narrower limits of files are the
//! readers' business.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use crate::model::wording::quote;

/// Far beyond any file's amounts, and small enough that their sums and products stay finite.
const MAX_AMOUNT: f64 = 1e30;

/// A field that makes no sense, and why.
#[derive(Debug)]
pub(crate) struct Flaw {
    pub place: String,
    pub cause: String,
}

pub(super) type Sound = Result<(), Flaw>;

impl Flaw {
    pub(super) fn at(place: impl Display, cause: impl Display) -> Self {
        Self { place: place.to_string(), cause: cause.to_string() }
    }

    /// The same flaw, as part of `outer`.
    pub(super) fn within(self, outer: impl Display) -> Self {
        let dot = if self.place.is_empty() { "" } else { "." };
        Self { place: format!("{outer}{dot}{}", self.place), ..self }
    }

    /// The same flaw, as part of an item that has an id.
    pub(super) fn in_item(self, list: &str, index: usize, id: &str) -> Self {
        let Self { place, cause } = self.within(format_args!("{list}[{index}]"));
        Self { place: format!("{place} (id {})", quote(id)), cause }
    }
}

impl Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.cause)
    }
}

pub(super) fn require(holds: bool, field: &str, cause: impl Display) -> Sound {
    if holds { Ok(()) } else { Err(Flaw::at(field, cause)) }
}

pub(super) fn amount(field: &str, value: f64) -> Sound {
    require(
        (0.0..=MAX_AMOUNT).contains(&value),
        field,
        format_args!("{value:?} is not a number from 0 to {MAX_AMOUNT:e}"),
    )
}

/// A limit may be infinite.
pub(super) fn limit(field: &str, value: f64) -> Sound {
    require(value >= 0.0, field, format_args!("{value:?} is not a number, 0 or more"))
}

pub(super) fn index(field: &str, noun: &str, index: usize, count: usize) -> Sound {
    require(index < count, field, format_args!("there is no {noun} with index {index}"))
}

/// Checks the length of a list, and each of its items.
pub(super) fn each<T>(
    list: &str,
    items: &[T],
    lengths: RangeInclusive<usize>,
    id: fn(&T) -> &str,
    check: impl Fn(&T) -> Sound,
) -> Sound {
    let (count, least, most) = (items.len(), lengths.start(), lengths.end());
    require(
        lengths.contains(&count),
        list,
        format_args!("there are {count}, and must be {least} to {most}"),
    )?;
    for (index, item) in items.iter().enumerate() {
        check(item).map_err(|flaw| flaw.in_item(list, index, id(item)))?;
    }
    Ok(())
}

/// The search goes by index, so only a plan that is written by id needs this.
pub(super) fn distinct<T>(list: &str, items: &[T], id: fn(&T) -> &str) -> Sound {
    let mut seen = HashSet::new();
    match items.iter().position(|item| !seen.insert(id(item))) {
        Some(index) => Err(Flaw::at("id", "duplicate id: an earlier entry has it too").in_item(
            list,
            index,
            id(&items[index]),
        )),
        None => Ok(()),
    }
}
