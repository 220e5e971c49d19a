//! How numbers, times and routes look on a page.

use crate::model::delivery::Problem;

/// A number with its thousands apart.
pub(super) fn grouped(number: &str) -> String {
    let whole = number.find('.').unwrap_or(number.len());
    number
        .char_indices()
        .flat_map(|(at, digit)| {
            (at > 0 && at < whole && (whole - at).is_multiple_of(3)).then_some(',').into_iter().chain([digit])
        })
        .collect()
}

/// Successive routes get hues a golden angle apart.
pub(super) fn hue(route: usize) -> usize {
    (210 + route * 137) % 360
}

/// A time to the minute.
pub(in crate::report) fn clock(day: &Problem, time: u32) -> String {
    let text = day.units.time(time.into());
    text.rsplit_once(':').map_or(&*text, |(minutes, _)| minutes).to_owned()
}

/// With its unit also where the day's numbers are bare, if a header has named one.
pub(super) fn load(day: &Problem, amount: impl Fn(usize) -> f64) -> String {
    let unit = day
        .origin
        .unit
        .as_ref()
        .filter(|unit| day.load_units.is_empty() && !matches!(&***unit, "weight" | "volume"));
    day.load_in_words(amount) + &unit.map(|unit| format!(" {unit}")).unwrap_or_default()
}
