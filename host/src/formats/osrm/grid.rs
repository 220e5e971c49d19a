//! The `durations` or the `distances` of a reply, rounded and packed as they are read.

use std::fmt;

use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::model::packed::{Cell, Cells};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Grid {
    pub cells: Cells,
    /// The number of cells up to the end of each row.
    ends: Vec<usize>,
    /// The cells that are below 0 or not a number, by index. They are stored as 0.
    pub negatives: Vec<(usize, f64)>,
}

impl Grid {
    pub fn of(rows: impl IntoIterator<Item: IntoIterator<Item: Into<Option<f64>>>>) -> Self {
        let mut grid = Self::default();
        for row in rows {
            row.into_iter().for_each(|value| grid.push(value.into()));
            grid.end_row();
        }
        grid
    }

    pub fn push(&mut self, value: Option<f64>) {
        if let Some(value) = value.filter(|value| *value < 0.0 || value.is_nan()) {
            self.negatives.push((self.cells.len(), value));
        }
        self.cells.push(value.map_or(Cell::NO_ROAD, |value| Cell::of(value.round() as u32)));
    }

    pub fn end_row(&mut self) {
        self.ends.push(self.cells.len());
    }

    /// A cell of a row or a column that has this negative `value` throughout, but for the diagonal.
    pub fn row_or_column_of(&self, value: f64, columns: usize) -> Option<usize> {
        let (mut in_row, mut in_column) = (vec![0; self.rows()], vec![0; columns]);
        let is_full = |count: &mut usize, length: usize| {
            *count += 1;
            *count >= 2 && *count + 1 >= length
        };
        let mut cells = self.negatives.iter().filter(|(_, own)| *own == value).map(|&(at, _)| at);
        cells.find(|at| {
            is_full(&mut in_row[at / columns], columns) | is_full(&mut in_column[at % columns], self.rows())
        })
    }

    pub fn rows(&self) -> usize {
        self.ends.len()
    }

    pub fn row_lengths(&self) -> impl Iterator<Item = usize> {
        self.ends.iter().zip([&0].into_iter().chain(&self.ends)).map(|(end, start)| end - start)
    }
}

impl Serialize for Grid {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let cell = |at| match self.negatives.binary_search_by_key(&at, |&(at, _)| at) {
            Ok(found) => Value::from(self.negatives[found].1),
            Err(_) => Value::from(self.cells.get(at).value()),
        };
        let row = |(end, length): (&usize, usize)| (end - length..*end).map(cell).collect::<Vec<_>>();
        serializer.collect_seq(self.ends.iter().zip(self.row_lengths()).map(row))
    }
}

impl<'de> Deserialize<'de> for Grid {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Grid {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut rows: A) -> Result<Self, A::Error> {
        while rows.next_element_seed(Row(&mut self))?.is_some() {
            self.end_row();
        }
        Ok(self)
    }
}

/// Appends a row's cells.
struct Row<'a>(&'a mut Grid);

impl<'de> DeserializeSeed<'de> for Row<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        from.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Row<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a row of numbers")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut row: A) -> Result<(), A::Error> {
        while let Some(value) = row.next_element()? {
            self.0.push(value);
        }
        Ok(())
    }
}
