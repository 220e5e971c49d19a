use std::time::Duration;

/// The state of a search at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// Since [`Settings::started`](crate::Settings::started).
    pub elapsed: Duration,
    /// How much of the limit is used.
    pub percent: u32,
    /// The cost of the best plan.
    pub cost: f64,
    /// Whether that plan leaves no work unassigned.
    pub complete: bool,
}
