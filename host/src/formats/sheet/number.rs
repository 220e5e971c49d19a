//! Numbers in any locale's spelling. `1,234` is read only if other cells show what a comma means.

use super::columns::narrow;
use crate::model::wording::quote;

/// Which marks the cells of some tables plainly use for decimals.
#[derive(Clone, Copy, Default)]
pub(crate) struct Decimals {
    point: bool,
    comma: bool,
}

/// Without the spaces and apostrophes that group thousands.
fn compact(cell: &str) -> String {
    let text: String = cell.chars().map(narrow).collect();
    let mut groups = text.split([' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']);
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
        let mark = own_mark(&compact(cell), degrees);
        self.point |= mark == Some('.');
        self.comma |= mark == Some(',');
    }

    /// `degrees` never have thousands. `usually_point` settles `1.234` if no cell does.
    pub(super) fn read(self, cell: &str, degrees: bool, usually_point: bool) -> Result<f64, String> {
        let text = compact(cell);
        let mark = match (own_mark(&text, degrees), self.point, self.comma) {
            (Some(mark), ..) => mark,
            _ if !text.contains(['.', ',']) => '.',
            (None, true, false) => '.',
            (None, false, true) => ',',
            (None, false, false) if usually_point && text.contains('.') => '.',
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
