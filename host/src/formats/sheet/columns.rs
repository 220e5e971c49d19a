//! The columns of each table, and the other names that people give them.

/// A column that a table may have.
pub(crate) struct Column {
    pub key: &'static str,
    pub numeric: bool,
    /// Other headings, as [`heading`] writes them, split at spaces. Those after a `/` are vaguer,
    /// and give way to any before it.
    synonyms: &'static str,
}

impl Column {
    /// How well `heading` names this column, if it does. Less is better.
    pub(super) fn rank(&self, heading: &str) -> Option<usize> {
        let own = self.key.chars().filter(|&c| c != '_').eq(heading.chars()).then_some(0);
        own.or_else(|| {
            self.synonyms
                .split('/')
                .position(|names| names.split_whitespace().any(|name| name == heading))
                .map(|tier| tier + 1)
        })
    }
}

/// Full-width forms and the minus sign, as ASCII.
pub(crate) fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        '\u{2212}' => '-',
        '\u{3000}' => ' ',
        _ => c,
    }
}

/// A header cell in lower case, without spacing, punctuation or a note in brackets.
pub(crate) fn heading(cell: &str) -> String {
    cell.chars()
        .map(narrow)
        .take_while(|c| !['(', '['].contains(c))
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

const fn text(key: &'static str, synonyms: &'static str) -> Column {
    Column { key, numeric: false, synonyms }
}

const fn number(key: &'static str, synonyms: &'static str) -> Column {
    Column { key, numeric: true, synonyms }
}

const LAT: Column = number("lat", "latitude 緯度");
const LON: Column = number("lon", "lng long longitude 経度");
const X: Column = number("x", "xkm xcoord easting");
const Y: Column = number("y", "ykm ycoord northing");

pub(crate) const POINTS: &[Column] = &[text("id", "city name point stop / label no number"), LAT, LON, X, Y];
