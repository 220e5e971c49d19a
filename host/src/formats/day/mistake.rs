use crate::error::Error;
use crate::model::wording::quote;

/// A bad value, placed in terms that each format turns into its own.
#[derive(Debug)]
pub(crate) struct Mistake {
    pub table: &'static str,
    /// The record's index and id, if the table is a list.
    pub record: Option<(usize, String)>,
    pub key: String,
    pub cause: String,
}

impl From<Mistake> for Error {
    fn from(Mistake { table, record, key, cause }: Mistake) -> Self {
        let key = if key.is_empty() || table.is_empty() { key } else { format!(".{key}") };
        match record {
            Some((index, id)) => Self::at(format!("{table}[{index}]{key} (id {})", quote(&id)), cause),
            None => Self::at(format!("{table}{key}"), cause),
        }
    }
}
