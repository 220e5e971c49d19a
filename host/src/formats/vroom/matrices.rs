//! Reads matrices straight into flat tables, since they are nearly all of a large file.

use std::fmt;

use serde::de::{self, DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::model::vroom::Matrix;

/// What `matrices` holds for one profile.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object of matrices")]
pub(super) struct Matrices {
    #[serde(deserialize_with = "present")]
    pub durations: Option<Matrix>,
    #[serde(deserialize_with = "present")]
    pub distances: Option<Matrix>,
    #[serde(deserialize_with = "present")]
    pub costs: Option<Matrix>,
}

/// Keeps `null` from standing for a key that is left out.
pub(super) fn present<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(from).map(Some)
}

impl<'de> Deserialize<'de> for Matrix {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_seq(Rows)
    }
}

struct Rows;

impl<'de> Visitor<'de> for Rows {
    type Value = Matrix;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<Matrix, A::Error> {
        let (mut entries, mut size, mut width) = (Vec::new(), 0, None);
        while let Some(length) = rows.next_element_seed(Row(&mut entries))? {
            let first = *width.get_or_insert(length);
            if length != first {
                return Err(de::Error::custom(format!(
                    "row {size} has length {length}, but row 0 has {first}"
                )));
            }
            size += 1;
        }
        match width {
            Some(width) if width != size => {
                Err(de::Error::custom(format!("a matrix must be square, not {size} by {width}")))
            }
            _ => Ok(Matrix { size, entries }),
        }
    }
}

/// Appends a row to the entries, and gives its length.
struct Row<'a>(&'a mut Vec<u32>);

impl<'de> DeserializeSeed<'de> for Row<'_> {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<usize, D::Error> {
        from.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Row<'_> {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a row of whole numbers")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut row: A) -> Result<usize, A::Error> {
        let before = self.0.len();
        while let Some(entry) = row.next_element()? {
            self.0.push(entry);
        }
        Ok(self.0.len() - before)
    }
}
