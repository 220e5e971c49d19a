//! A quick look at a 2-opt move, before the routes are rebuilt.

use super::view::Route;
use super::{load, time};

/// How the four ends of two cuts are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reconnection {
    /// Each front goes on with the rest of the other route.
    Tails,
    /// Each front goes on with the rest of the other trip, then with its own later trips.
    TripTails,
    /// Front joins front and back joins back, so part is driven backwards.
    Reversed,
}

/// The distance that reconnecting adds, if that is below `limit` and the move might be feasible. Each
/// route is cut after the position given. A route cut twice can only be reversed in between.
#[inline]
pub fn appraise(a: (Route, usize), b: (Route, usize), how: Reconnection, limit: i32) -> Option<i32> {
    let (instance, is_one_route) = (a.0.instance, core::ptr::eq(a.0.totals, b.0.totals));
    let ([a0, a1], [b0, b1]) = (a.0.visits.get(a.1..)?.first_chunk()?, b.0.visits.get(b.1..)?.first_chunk()?);
    let reversed = how == Reconnection::Reversed || is_one_route;
    let links = if reversed { [(a0, b0), (a1, b1)] } else { [(a0, b1), (b0, a1)] };
    let added = links.iter().map(|(from, to)| instance.legs.distance(from.node, to.node)).sum::<i32>()
        - a0.leg
        - b0.leg;
    // Only whole tails keep the summaries of their times.
    let on_time = || {
        reversed
            || how != Reconnection::Tails
            || links.iter().all(|(from, to)| time::connects(instance, from, to))
    };
    (added < limit && on_time() && (is_one_route || load::allows_exchange(a, b, reversed))).then_some(added)
}
