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
