//! The charge for upsetting a driver's day: for stops out of their old order, and for stops at other times.

use super::view::Route;
use crate::Cost;
use crate::id::Id;

/// A shift in time is charged once, and again for each mean time between stops, up to so many.
const MOST_SHIFTS: i32 = 3;

/// Of the orders that the route's vehicle was promised, and keeps.
#[inline(never)]
pub(super) fn charge(route: Route) -> Cost {
    let (instance, kind) = (route.instance, route.terms());
    let (mut time, mut turn, mut reorderings, mut shift) = (kind.open, 0, 0, 0);
    for pair in route.visits[..route.end()].windows(2).take_while(|_| kind.only.is_some()) {
        let (node, promise) = (instance.node(pair[1].node), instance.promises.by_node[pair[1].node.index()]);
        let start = node.start_after(time, pair[0].drive);
        if node.promised == kind.only {
            reorderings += i32::from(promise.turn < core::mem::replace(&mut turn, promise.turn));
            shift = shift.max((start - promise.start).abs());
        }
        time = start + node.service;
    }
    let shifts = (0..=MOST_SHIFTS).filter(|&count| shift > count * instance.promises.mean_gap).count();
    instance.stability * Cost::from(reorderings + shifts as i32)
}
