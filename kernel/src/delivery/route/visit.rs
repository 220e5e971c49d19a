//! One position of a route, with the summaries that test a change beside it in constant time.

use bytemuck::{Pod, Zeroable};

use super::prefix::Prefix;
use crate::delivery::problem::{Kind, Node, NodeId};

/// The start, a loading, an order or the end. The start and each loading head a trip; the start's
/// trip holds the goods already aboard, and orders that need no loading.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Visit {
    pub node: NodeId,
    /// For a head, the orders on its trip.
    pub(super) span: u16,
    /// The distance to the next visit.
    pub(super) leg: i32,
    /// The time to the next visit.
    pub(super) drive: i32,
    /// An order's quantity, or the whole load of a head's trip.
    pub(super) load: i32,
    /// For a loading, no earlier than any release on the trip.
    pub(super) open: i32,
    pub(super) close: i32,
    pub(super) service: i32,
    pub(super) prefix: Prefix,
    /// The latest arrival that keeps the rest of the route on time.
    pub(super) due: i32,
    /// The earliest end of the route that the windows from here on allow.
    pub(super) done: i32,
}

impl Visit {
    #[inline]
    pub(super) fn at(node: NodeId, terms: &Node) -> Self {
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
    pub(super) fn start(kind: &Kind) -> Self {
        let prefix = Prefix { ready: kind.open, busy: 0, latest: kind.last_departure };
        Self { node: kind.start, open: kind.open, close: kind.last_departure, prefix, ..Self::zeroed() }
    }

    #[inline]
    pub(super) fn end(kind: &Kind) -> Self {
        Self { node: kind.end, close: kind.close, due: kind.close, ..Self::zeroed() }
    }
}
