//! The summary of a route's times up to some visit, which extends in constant time.
//!
//! A route that leaves at `t` ends at `max(t + busy, done)`, so long as `t <= latest`. Its shortest
//! working day is therefore `max(busy, done - latest)`. All times are at most 2^28 + 1, so sums of a
//! few fit in 32 bits.

use bytemuck::{Pod, Zeroable};

/// The times of a route from its start to the end of some visit.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Prefix {
    /// The earliest time to leave the visit.
    pub ready: i32,
    /// Driving and service, without waiting.
    pub busy: i32,
    /// The latest time to leave the start.
    pub latest: i32,
}

impl Prefix {
    /// Extended by a drive and a stay, unless that misses the window.
    #[inline]
    pub fn then(self, drive: i32, open: i32, close: i32, service: i32) -> Option<Self> {
        let start = (self.ready + drive).max(open);
        (start <= close).then(|| Self {
            ready: start + service,
            busy: self.busy + drive + service,
            latest: self.latest.min(close - self.busy - drive),
        })
    }

    /// The shortest working day if the route drives on to a visit with this `due` and `done`, from
    /// which it is busy for `rest`.
    #[inline]
    pub fn finish(self, drive: i32, due: i32, done: i32, rest: i32) -> i32 {
        let done = (self.ready + drive + rest).max(done);
        let latest = self.latest.min(due - self.busy - drive);
        (self.busy + drive + rest).max(done - latest)
    }

    /// The shortest working day, for the prefix of a whole route.
    #[inline]
    pub fn duration(self) -> i32 {
        self.busy.max(self.ready - self.latest)
    }
}
