//! One position of a route, with the summaries that test an insertion beside it in constant time.
//!
//! A route that leaves at `t` ends at `max(t + busy, done)`, so long as `t <= latest`. Its shortest
//! working day is therefore `max(busy, done - latest)`. All times are at most 2^28 + 1, so sums of a
//! few fit in 32 bits.

use bytemuck::{Pod, Zeroable};

use super::fleet::Kind;
use super::instance::Node;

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

    /// The shortest working day if the route drives on to `next`, from which it is busy for `rest`.
    #[inline]
    pub fn finish(self, drive: i32, next: &Visit, rest: i32) -> Option<i32> {
        (self.ready + drive <= next.due).then(|| {
            let done = (self.ready + drive + rest).max(next.done);
            let latest = self.latest.min(next.due - self.busy - drive);
            (self.busy + drive + rest).max(done - latest)
        })
    }
}

/// The start, a loading, an order or the end. The start and each loading head a trip; the start's
/// trip holds the goods already aboard.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Visit {
    pub node: u16,
    /// For a head, the orders on its trip.
    pub span: u16,
    /// The distance to the next visit.
    pub leg: i32,
    /// The time to the next visit.
    pub drive: i32,
    /// An order's quantity, or the whole load of a head's trip.
    pub load: i32,
    /// For a loading, no earlier than any release on the trip.
    pub open: i32,
    pub close: i32,
    pub service: i32,
    pub prefix: Prefix,
    /// The latest arrival that keeps the rest of the route on time.
    pub due: i32,
    /// The earliest end of the route that the windows from here on allow.
    pub done: i32,
}

impl Visit {
    #[inline]
    pub fn at(node: u16, terms: &Node) -> Self {
        Self {
            node,
            load: terms.quantity,
            open: terms.open,
            close: terms.close,
            service: terms.service,
            ..Self::zeroed()
        }
    }

    #[inline]
    pub fn start(kind: &Kind) -> Self {
        let prefix = Prefix { ready: kind.open, busy: 0, latest: kind.last_departure };
        Self { node: kind.start, open: kind.open, close: kind.last_departure, prefix, ..Self::zeroed() }
    }

    #[inline]
    pub fn end(kind: &Kind) -> Self {
        Self { node: kind.home, close: kind.close, due: kind.close, ..Self::zeroed() }
    }
}

/// Renews the summaries after a change within `first..=last`, and tells whether the route is on time.
///
/// Unless `hours` count, only `ready` and `due` are kept, and each pass stops where they stop changing.
pub(super) fn retime(visits: &mut [Visit], first: usize, last: usize, hours: bool) -> bool {
    let (mut prefix, mut drive) = (visits[first - 1].prefix, visits[first - 1].drive);
    for (at, visit) in visits.iter_mut().enumerate().skip(first) {
        let Some(next) = prefix.then(drive, visit.open, visit.close, visit.service) else { return false };
        if !hours && at > last && next.ready == visit.prefix.ready {
            break;
        }
        (prefix, drive, visit.prefix) = (next, visit.drive, next);
    }
    let last = last.min(visits.len() - 2);
    let (mut due, mut done) = (visits[last + 1].due, visits[last + 1].done);
    for (at, visit) in visits[..=last].iter_mut().enumerate().rev() {
        due = visit.close.min(due - visit.drive - visit.service);
        if hours {
            done = done.max(visit.open + prefix.busy - visit.prefix.busy + visit.service);
        } else if at < first && due == visit.due {
            break;
        }
        (visit.due, visit.done) = (due, done);
    }
    true
}

/// The indices of the trip heads in a route, the start included.
#[inline]
pub(super) fn heads(visits: &[Visit]) -> impl Iterator<Item = usize> {
    let mut next = 0;
    core::iter::from_fn(move || {
        let head = Some(next).filter(|head| head + 1 < visits.len())?;
        next += 1 + visits[head].span as usize;
        Some(head)
    })
}

/// The head of the trip that visit `at` heads or belongs to.
#[inline]
pub(super) fn head_of(visits: &[Visit], at: usize) -> usize {
    heads(visits).find(|&head| at <= head + visits[head].span as usize).unwrap_or(0)
}
