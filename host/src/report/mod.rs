//! Verified plans, for people.

pub(crate) mod delivery_text;
pub(crate) mod table;

/// `1 order`, `2 orders`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A sum of decimal numbers, without the noise of binary fractions.
pub(crate) fn tidy(value: f64) -> String {
    format!("{value:.6}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
