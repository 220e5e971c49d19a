//! Names and numbers as they stand in messages.

/// At most 40 characters of a user's text, quoted for a message.
pub(crate) fn quote(text: &str) -> String {
    let start: String = text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{start}{}\"", if text.chars().nth(40).is_some() { "..." } else { "" })
}

/// Another program's message, fit for one line of a terminal.
#[cfg(feature = "roads")]
pub(crate) fn sentence(text: &str) -> String {
    text.trim().chars().take(200).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// `1 order`, `2 orders`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What follows the first of several names: nothing, or ` and 2 more`.
pub(crate) fn and_more(others: usize) -> String {
    if others == 0 { String::new() } else { format!(" and {others} more") }
}

/// `850 m`, `12.3 km`.
pub(crate) fn length(metres: f64) -> String {
    if metres < 999.5 { format!("{metres:.0} m") } else { format!("{:.1} km", metres / 1000.0) }
}

/// A sum of decimal numbers, without the noise of binary fractions.
pub(crate) fn tidy(value: f64) -> String {
    format!("{value:.6}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
