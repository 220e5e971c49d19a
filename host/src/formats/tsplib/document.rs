use crate::error::{Error, Result};
use crate::formats::text::{lines, number};
use crate::model::wording::quote;

/// A `KEY : value` line, or a section with its rows.
pub(crate) struct Entry<'a> {
    pub key: String,
    pub line: usize,
    pub value: &'a str,
    pub rows: Vec<(usize, &'a str)>,
}

impl Entry<'_> {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::on_line(self.line, format!("{}: {cause}", self.key))
    }

    /// The value as a count of at most `limit`.
    pub fn count(&self, limit: usize) -> Result<usize> {
        match number(self.value, self.line)? {
            count if count < 0.0 || count.fract() != 0.0 => {
                Err(self.error(format!("{count} is not a count")))
            }
            count if count > limit as f64 => {
                Err(self.error(format!("{count} is beyond the limit of {limit}")))
            }
            count => Ok(count as usize),
        }
    }

    /// Every number of a section, with its line.
    pub fn numbers(&self) -> impl Iterator<Item = Result<(usize, f64)>> {
        self.rows.iter().flat_map(|&(line, row)| {
            row.split_whitespace().map(move |token| Ok((line, number(token, line)?)))
        })
    }

    /// The rows of a section that has one for each of `count` items, numbered from 1, in the order
    /// of their numbers. Each holds `width` values after its number, if a width is given.
    pub fn table(&self, count: usize, width: Option<usize>) -> Result<Vec<Row>> {
        if self.rows.len() != count {
            return Err(self.error(format!("expected {count} rows, found {}", self.rows.len())));
        }
        let mut table = vec![Row::default(); count];
        for &(line, row) in &self.rows {
            let mut values = row.split_whitespace().map(|token| number(token, line));
            let index = index_from_one(values.next().unwrap_or(Ok(0.0))?, count, line)?;
            let values: Vec<f64> = values.collect::<Result<_>>()?;
            if let Some(width) = width.filter(|&width| width != values.len()) {
                return Err(Error::on_line(
                    line,
                    format!(
                        "{}: expected {width} values after the row's number, found {}",
                        self.key,
                        values.len()
                    ),
                ));
            }
            if std::mem::replace(&mut table[index], Row { line, values }).line != 0 {
                return Err(Error::on_line(
                    line,
                    format!("{}: duplicate row number {}", self.key, index + 1),
                ));
            }
        }
        Ok(table)
    }
}

/// Whether a `TYPE` is that of a salesman's problem.
pub(crate) fn is_tour_type(value: &str) -> bool {
    value
        .split_whitespace()
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case("TSP") || word.eq_ignore_ascii_case("ATSP"))
}

/// The values of one item.
#[derive(Clone, Default)]
pub(crate) struct Row {
    pub line: usize,
    pub values: Vec<f64>,
}

/// The index of item number `value` of `count`.
pub(crate) fn index_from_one(value: f64, count: usize, line: usize) -> Result<usize> {
    if value.fract() == 0.0 && (1.0..=count as f64).contains(&value) {
        Ok(value as usize - 1)
    } else {
        Err(Error::on_line(line, format!("{value} is not a number from 1 to {count}")))
    }
}

/// A file's entries. A reader takes those it knows, and [`finish`](Self::finish) refuses the rest.
pub(crate) struct Document<'a> {
    entries: Vec<Entry<'a>>,
}

impl<'a> Document<'a> {
    /// No real file has this many keys.
    const MAX_ENTRIES: usize = 100;

    pub fn parse(text: &'a str) -> Result<Self> {
        let mut entries: Vec<Entry> = Vec::new();
        for (line, content) in lines(text).filter(|(_, content)| !content.starts_with('#')) {
            if !content.starts_with(|c: char| c.is_alphabetic()) {
                let section = entries.last_mut().filter(|entry| entry.key.ends_with("_SECTION"));
                section
                    .ok_or_else(|| {
                        Error::on_line(line, format!("{} stands outside any section", quote(content)))
                    })?
                    .rows
                    .push((line, content));
                continue;
            }
            let (key, value) = content
                .split_at(content.find(|c: char| c == ':' || c.is_whitespace()).unwrap_or(content.len()));
            let (key, value) = (key.to_ascii_uppercase(), value.trim_start().trim_start_matches(':').trim());
            match &*key {
                "EOF" => break,
                "COMMENT" => continue,
                _ if entries.len() == Self::MAX_ENTRIES => {
                    return Err(Error::on_line(line, "there are too many keys"));
                }
                _ if entries.iter().any(|entry| entry.key == key) => {
                    return Err(Error::on_line(line, format!("{} appears twice", quote(&key))));
                }
                _ => {}
            }
            let rows =
                if key.ends_with("_SECTION") && !value.is_empty() { vec![(line, value)] } else { Vec::new() };
            entries.push(Entry { key, line, value, rows });
        }
        Ok(Self { entries })
    }

    pub fn take(&mut self, key: &str) -> Option<Entry<'a>> {
        Some(self.entries.remove(self.entries.iter().position(|entry| entry.key == key)?))
    }

    pub fn require(&mut self, key: &str) -> Result<Entry<'a>> {
        self.take(key).ok_or_else(|| Error::new(format!("{key} is missing")))
    }

    pub fn name(&mut self) -> String {
        self.take("NAME").map(|name| name.value.to_owned()).unwrap_or_default()
    }

    /// A value for each of `count` items, from `KEY : value` or from `KEY_SECTION`, with its line.
    pub fn each(&mut self, key: &str, count: usize) -> Result<Option<Vec<(usize, f64)>>> {
        match (self.take(key), self.take(&format!("{key}_SECTION"))) {
            (None, None) => Ok(None),
            (Some(common), None) => Ok(Some(vec![(common.line, number(common.value, common.line)?); count])),
            (None, Some(section)) => {
                Ok(Some(section.table(count, Some(1))?.iter().map(|row| (row.line, row.values[0])).collect()))
            }
            (Some(_), Some(section)) => Err(section.error(format!("{key} is given as well"))),
        }
    }

    /// Whether the file is about tours: by its `TYPE`, or else by having nothing about vehicles or goods.
    pub fn is_tours(&self) -> bool {
        let about_routing = |entry: &Entry| {
            ["DEMAND", "LINEHAUL", "BACKHAUL", "PRIZE", "CAPACITY", "VEHICLES", "DEPOT", "TIME_WINDOW"]
                .iter()
                .any(|word| entry.key.starts_with(word))
        };
        self.entries
            .iter()
            .find(|entry| entry.key == "TYPE")
            .map_or(!self.entries.iter().any(about_routing), |kind| is_tour_type(kind.value))
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries.iter().any(|entry| entry.key == key)
    }

    pub fn finish(self) -> Result<()> {
        self.entries.first().map_or(Ok(()), |entry| {
            Err(Error::on_line(entry.line, format!("{} is not supported", quote(&entry.key))))
        })
    }
}
