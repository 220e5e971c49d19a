/// The closing lines of a summary.
pub(super) fn closing_lines(faults: &[String]) -> String {
    if faults.is_empty() {
        "rules       all kept\n".to_owned()
    } else {
        faults.iter().map(|fault| format!("fault       {fault}\n")).collect()
    }
}
