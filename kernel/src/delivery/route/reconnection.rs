//! A quick look at a 2-opt move, before the routes are rebuilt.

use super::rules::{self, Context};
use super::view::Route;
use super::visit::Visit;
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
    let context = Context::of(instance, a.0.terms());
    let leg = |context: Context, from: &Visit, to: &Visit| context.leg(from.node, to.node);
    let distance = |from: &Visit, to: &Visit| {
        context.map_or_else(|| instance.legs.distance(from.node, to.node), |context| leg(context, from, to).0)
    };
    let added = links.iter().map(|(from, to)| distance(from, to)).sum::<i32>() - a0.leg - b0.leg;
    if added >= limit {
        return None;
    }
    // Only whole tails keep the summaries of their times.
    let drive = |from: &Visit, to: &Visit| {
        context.map_or_else(|| instance.legs.duration(from.node, to.node), |context| leg(context, from, to).1)
    };
    if instance.timed
        && !reversed
        && how == Reconnection::Tails
        && !links.iter().all(|(from, to)| time::connects(from, drive(from, to), to))
    {
        return None;
    }
    let keeps_shipments =
        |context: Context| [a, b].into_iter().all(|(route, at)| rules::is_clear_after(route, at, &context));
    (is_one_route || (load::allows_exchange(a, b, reversed) && context.is_none_or(keeps_shipments)))
        .then_some(added)
}
