//! Finds the header, which may have a title above it and may take two rows.

use std::collections::HashSet;

use super::cells::{Line, Sheet};
use super::keys::Schema;
use super::words::{Heading, squeezed};

/// The header is among so many first rows that hold something.
pub(super) const HEADER_WITHIN: usize = 50;

pub(super) struct Header {
    /// The index of its last line.
    pub last: usize,
    /// A column that is merged with the one before it has none.
    pub names: Vec<String>,
    /// How many keys it names.
    pub known: usize,
}

fn key_of(name: &str, schema: &Schema) -> Option<&'static str> {
    let by_rule = || Heading::parts(name).iter().find_map(|part| schema.by_rule(part).next());
    let is_name = !name.is_empty() && !name.starts_with(|c: char| c.is_ascii_digit());
    let whole = || schema.by_rule(&Heading::of(name)).next();
    is_name
        .then(|| schema.by_name(&squeezed(name)).next().or_else(whole).or_else(by_rule))
        .flatten()
        .map(|(key, _)| key.name)
}

impl Header {
    fn new(last: usize, names: Vec<String>, schema: &Schema) -> Self {
        let keys: HashSet<_> = names.iter().filter_map(|name| key_of(name, schema)).collect();
        Self { last, names, known: keys.len() }
    }
}

/// Headers may have line breaks.
fn name(line: &Line, column: usize) -> String {
    line.cells.get(column).map_or("", |cell| cell.shown()).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The first row, or pair of rows, that names the most keys.
pub(super) fn find(sheet: &Sheet, schema: &Schema) -> Option<Header> {
    let lines = &sheet.lines[..sheet.lines.len().min(HEADER_WITHIN)];
    let single = |at: usize| {
        Header::new(at, (0..lines[at].cells.len()).map(|column| name(&lines[at], column)).collect(), schema)
    };
    let best = (0..lines.len())
        .rev()
        .map(single)
        .max_by_key(|header| header.known)
        .filter(|header| header.known > 0)?;
    let pair = |last: usize| {
        let (top, bottom) = (lines.get(last.checked_sub(1)?)?, lines.get(last)?);
        let is_lower_row =
            |(column, _)| name(bottom, column) == name(top, column) || is_header_word(&name(bottom, column));
        let has_words = bottom.filled().all(|(_, cell)| !cell.text.starts_with(|c: char| c.is_ascii_digit()));
        let is_pair = match last == best.last {
            // Groups above the header leave gaps, as a title does not.
            true => top.filled().any(|(column, _)| column > 0) && has_groups(top, bottom),
            false => {
                has_words
                    && bottom.filled().all(is_lower_row)
                    && (bottom.text(0).is_empty() || bottom.filled().count() > 1)
            }
        };
        (is_pair && top.number + 1 == bottom.number)
            .then(|| Header::new(last, joined(top, bottom, schema), schema))
    };
    let pairs = [pair(best.last), pair(best.last + 1)];
    pairs
        .into_iter()
        .flatten()
        .filter(|pair| pair.known >= best.known)
        .max_by_key(|pair| pair.known)
        .or(Some(best))
}

/// As `from` or `(kg)`.
fn is_header_word(name: &str) -> bool {
    let heading = Heading::of(name);
    heading.unknown.is_empty()
        && (heading.index.is_none() || !heading.concepts.is_empty())
        && !heading.has("vehicle order depot total")
}

/// Whether `top` is made of headers' words, unlike a line such as `Date:, 3 March`.
fn has_groups(top: &Line, bottom: &Line) -> bool {
    top.filled()
        .all(|(_, cell)| !cell.text.ends_with(':') && !cell.text.starts_with(|c: char| c.is_ascii_digit()))
        && top.cells.len() <= bottom.cells.len().max(top.filled().count()) + top.filled().count()
}

fn joined(top: &Line, bottom: &Line, schema: &Schema) -> Vec<String> {
    let has_merges = top.cells.iter().any(|cell| cell.is_covered);
    let mut group = String::new();
    let join = |column: usize| {
        let (upper, lower) = (name(top, column), name(bottom, column));
        // Without merged cells, a group runs on over the blanks that have something below them.
        let runs_on = if has_merges {
            top.cells.get(column).is_some_and(|cell| cell.is_covered)
        } else {
            upper.is_empty() && !lower.is_empty()
        };
        if !runs_on {
            group.clone_from(&upper);
        }
        if lower.is_empty() || lower == upper {
            if !runs_on {
                group.clear()
            };
            return upper;
        }
        let both = format!("{group} {lower}").trim().to_owned();
        let changes_meaning = Heading::of(&group).has("record closed break money pickup return");
        let is_unit = Heading::of(&lower).unit.is_some() && !upper.is_empty();
        if key_of(&both, schema).is_some() || changes_meaning || is_unit { both } else { lower }
    };
    (0..top.cells.len().max(bottom.cells.len())).map(join).collect()
}
