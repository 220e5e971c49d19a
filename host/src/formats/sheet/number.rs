//! Numbers in any locale's spelling. `1,234` is read only if other cells show what a comma means.

use super::pattern;
use super::words::folded;
use crate::model::wording::quote;

/// Which marks the cells of some tables plainly use for decimals.
#[derive(Clone, Copy, Default)]
pub(crate) struct Decimals {
    point: bool,
    comma: bool,
    /// Degrees are often pasted from a map, with a point whatever the country. So that says little.
    point_in_degrees: bool,
}

const CURRENCY: &str =
    r"[$€£¥₹₩円]|(?:us|ca|au|nz|r)\$|eur(?:os?)?|usd|gbp|jpy|chf|cad|aud|mxn|sek|nok|dkk|pln|yen|kr\.?";

/// The number in a cell, and the word after it: its unit, `¤` for money, or nothing.
pub(crate) fn split_unit(cell: &str) -> Option<(String, String)> {
    if cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') && cell.bytes().any(|byte| byte != b'.')
    {
        return Some((cell.to_owned(), String::new()));
    }
    let text = folded(cell);
    const NUMBER: &str = r"([-+]?[.,]?\d(?:[\d.,'’ ]*\d)?(?:e[-+]?\d+)?)(?:[.,]-*)?";
    let parts = pattern!(
        "^(?:(",
        CURRENCY,
        r")\s*)?",
        NUMBER,
        r"\s*(?:(",
        CURRENCY,
        r")(?:\s*/.*)?|([^\d\s][^\d]*[23]?))?$"
    )
    .captures(&text)?;
    let word = if parts.get(1).or(parts.get(3)).is_some() {
        "¤"
    } else {
        parts.get(4).map_or("", |word| word.as_str())
    };
    Some((parts[2].to_owned(), word.trim_end_matches('.').to_owned()))
}

/// Without the spaces and apostrophes that group thousands.
fn compact(cell: &str) -> String {
    let text = folded(cell);
    let mut groups = text.split([' ', '\'', '’']);
    let first = groups.next().unwrap_or_default();
    let is_group = |group: &str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if groups.clone().all(is_group) { [first].into_iter().chain(groups).collect() } else { text }
}

/// Whether `mark` could be grouping the thousands of `digits`.
fn is_grouped(digits: &str, mark: char) -> bool {
    let mut groups = digits.trim_start_matches(['-', '+']).split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// The decimal mark of a number, if its own spelling settles that.
fn own_mark(text: &str, degrees: bool) -> Option<char> {
    let last = text.chars().rfind(|mark| ['.', ','].contains(mark))?;
    match text.matches(last).count() {
        1 if degrees || !is_grouped(text, last) => Some(last),
        1 => None,
        _ => Some(if last == '.' { ',' } else { '.' }),
    }
}

impl Decimals {
    /// Takes note of the mark in `cell`, if its spelling settles that.
    pub(super) fn observe(&mut self, cell: &str, degrees: bool) {
        let Some((number, _)) = cell.contains(['.', ',']).then(|| split_unit(cell)).flatten() else { return };
        let mark = own_mark(&compact(&number), degrees);
        *(if degrees { &mut self.point_in_degrees } else { &mut self.point }) |= mark == Some('.');
        self.comma |= mark == Some(',');
    }

    /// `degrees` never have thousands. Where no cell settles `1.234`, the file's `delimiter` may.
    pub(super) fn read(self, cell: &str, degrees: bool, delimiter: Option<u8>) -> Result<f64, String> {
        let text = compact(cell);
        let mark = match (own_mark(&text, degrees), self.point, self.comma) {
            (Some(mark), ..) => mark,
            _ if !text.contains(['.', ',']) => '.',
            (None, true, false) => '.',
            (None, false, true) if !self.point_in_degrees || delimiter == Some(b';') => ',',
            (None, false, false) if text.contains('.') && delimiter == Some(b',') => '.',
            (None, false, false)
                if text.contains(',') && self.point_in_degrees && delimiter != Some(b';') =>
            {
                '.'
            }
            _ => {
                let (whole, decimal) = (text.replace(['.', ','], ""), text.replace(',', "."));
                return Err(format!(
                    "{} could be {whole} or {decimal}; write it without the separator, or with a fourth decimal",
                    quote(cell)
                ));
            }
        };
        let grouping = if mark == '.' { ',' } else { '.' };
        let well_grouped =
            !text.contains(grouping) || is_grouped(text.split(mark).next().unwrap_or_default(), grouping);
        let value = text.replace(grouping, "").replace(',', ".").parse().ok();
        value
            .filter(|value: &f64| well_grouped && value.is_finite())
            .ok_or_else(|| format!("{} is not a number", quote(cell)))
    }
}
