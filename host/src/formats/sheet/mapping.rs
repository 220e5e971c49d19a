//! `--columns`: what the user says that headers mean.

use std::cell::Cell;

use super::words::folded;
use crate::error::{Error, Result};
use crate::model::wording::quote;

#[derive(Default)]
pub(crate) struct Mapping(Vec<Entry>);

struct Entry {
    header: String,
    meaning: String,
    is_used: Cell<bool>,
}

fn plain(header: &str) -> String {
    folded(header).replace(|c: char| c.is_whitespace() || c == '"', "")
}

impl Mapping {
    /// From lists of `HEADER=KEY`. A header may have commas.
    pub fn parse(lists: &[String]) -> Result<Self> {
        let mut entries = Vec::new();
        for list in lists {
            let mut pair = String::new();
            for piece in list.split_inclusive(',') {
                pair += piece;
                if let Some((header, meaning)) = pair.rsplit_once('=') {
                    let (header, meaning) =
                        (header.trim().to_owned(), meaning.trim_end_matches(',').trim().to_owned());
                    entries.push(Entry { header, meaning, is_used: Cell::new(false) });
                    pair.clear();
                }
            }
            if !pair.trim().is_empty() {
                return Err(Error::at(
                    "--columns",
                    format!("expected HEADER=KEY, found {}", quote(pair.trim())),
                ));
            }
        }
        Ok(Self(entries))
    }

    /// What a header of that `table` is said to mean.
    pub fn meaning(&self, table: &str, header: &str) -> Option<&str> {
        let find = |header: String| self.0.iter().rfind(|entry| plain(&entry.header) == header);
        let own = find(format!("{table}:{}", plain(header)));
        own.or_else(|| find(plain(header))).map(|entry| &*entry.meaning)
    }

    /// Notes that a table has taken the meaning of this header.
    pub fn take(&self, table: &str, header: &str) {
        let names = [plain(header), format!("{table}:{}", plain(header))];
        self.0
            .iter()
            .filter(|entry| names.contains(&plain(&entry.header)))
            .for_each(|entry| entry.is_used.set(true));
    }

    /// The header and the meaning of the first entry that no table has taken.
    pub fn unused(&self) -> Option<(&str, &str)> {
        self.0.iter().find(|entry| !entry.is_used.get()).map(|entry| (&*entry.header, &*entry.meaning))
    }
}
