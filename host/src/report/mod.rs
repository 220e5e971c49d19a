//! Verified plans, for people.

pub(crate) mod delivery_text;
pub(crate) mod facility_text;
pub(crate) mod geojson;
pub(crate) mod html;
pub(crate) mod table;
pub(crate) mod tours_text;

/// The closing lines of a summary.
fn verdict(faults: &[String]) -> String {
    if faults.is_empty() {
        "rules       all kept\n".to_owned()
    } else {
        faults.iter().map(|fault| format!("fault       {fault}\n")).collect()
    }
}

/// `1 order`, `2 orders`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A sum of decimal numbers, without the noise of binary fractions.
pub(crate) fn tidy(value: f64) -> String {
    format!("{value:.6}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
