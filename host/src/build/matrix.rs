use crate::error::Result;
use crate::formats::osrm::{Reply, Table};
use crate::formats::{json, text};

/// Road travel, as in a reply of OSRM's `table` service. Rows and columns are the depots, the orders,
/// each shipment's pickup and delivery, and each distinct position where vehicles start or end.
/// A value is an `f64`, or an `Option<f64>` in which `None` means that there is no road.
#[derive(Clone, Debug)]
#[must_use]
pub struct Matrix {
    pub(super) reply: Reply,
}

impl Matrix {
    /// The driving times, in seconds.
    pub fn durations(rows: impl IntoIterator<Item: IntoIterator<Item: Into<Option<f64>>>>) -> Self {
        let mut reply = Reply::default();
        reply.durations = Some(table(rows));
        Self { reply }
    }

    /// The distances, in metres. A day with `per_km` or `max_km` needs them.
    pub fn distances(mut self, rows: impl IntoIterator<Item: IntoIterator<Item: Into<Option<f64>>>>) -> Self {
        self.reply.distances = Some(table(rows));
        self
    }

    /// Reads a reply of OSRM.
    ///
    /// # Errors
    /// If it is malformed.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Ok(Self { reply: json::parse(&text::decode(bytes.as_ref())?.0)? })
    }
}

fn table(rows: impl IntoIterator<Item: IntoIterator<Item: Into<Option<f64>>>>) -> Table {
    rows.into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect()
}
