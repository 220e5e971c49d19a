//! The cost over the run, as a line.

use super::style::grouped;
use crate::model::snapshot::Snapshot;

/// The line is drawn in a square of side 100.
pub(super) struct Trace {
    pub line: String,
    pub first: String,
    pub last: String,
    pub seconds: String,
}

impl Trace {
    /// A replanning prices only what is still open, so the line is shifted to end at `cost`.
    pub fn new(trace: &[Snapshot], cost: f64) -> Option<Self> {
        let end = trace.last()?;
        let moments: Vec<(f64, f64)> = trace
            .iter()
            .filter(|moment| moment.complete == end.complete)
            .map(|moment| (moment.elapsed.as_secs_f64(), moment.cost - end.cost + cost))
            .collect();
        let [low, high] =
            [f64::min, f64::max].map(|pick| moments.iter().map(|moment| moment.1).fold(cost, pick));
        let (seconds, range) = (end.elapsed.as_secs_f64().max(1e-9), (high - low).max(1e-9));
        let steps = moments.iter().map(|(time, cost)| {
            format!("H{:.2}V{:.2}", 100.0 * time / seconds, 100.0 * (high - cost) / range)
        });
        let [first, last] = [high, low].map(|cost| grouped(&format!("{cost:.2}")));
        Some(Self {
            line: format!("M0 {:.2}{}", 100.0 * (high - moments[0].1) / range, steps.collect::<String>()),
            first,
            last,
            seconds: format!("{seconds:.2}"),
        })
    }
}
