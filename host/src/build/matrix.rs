use crate::error::Result;
use crate::formats::osrm::{Grid, Reply};
use crate::formats::{json, text};

/// Road travel, as in a reply of OSRM's `table` service. Rows and columns are the depots, the orders,
/// each shipment's pickup and delivery, and each distinct position where vehicles start or end.
/// A value is an `f64`, or an `Option<f64>` in which `None`, or a value beyond 2^28, means that there is no road.
#[derive(Clone, Debug)]
#[must_use]
pub struct Matrix {
    pub(super) reply: Reply,
}

impl Matrix {
    /// The driving times, in seconds.
    pub fn durations(rows: impl IntoIterator<Item: IntoIterator<Item: Into<Option<f64>>>>) -> Self {
        Self { reply: Reply { durations: Some(Grid::of(rows)), ..Reply::default() } }
    }

    /// The distances, in metres. A day with `per_km` or `max_km` needs them.
    pub fn distances(mut self, rows: impl IntoIterator<Item: IntoIterator<Item: Into<Option<f64>>>>) -> Self {
        self.reply.distances = Some(Grid::of(rows));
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
