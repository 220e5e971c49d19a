//! The part of a plan that a cell reheats, and how that begins.

use super::recreate::Recreate;
use super::removal::Removal;
use super::{nearest, regroup};
use crate::delivery::plan::{Phase, Plan};
use crate::delivery::route::Route;
use crate::torus::{Focus, Reheats, Score};
use crate::{Cost, MAX_COST, Random};

/// A region has so many routes, or twice or four times as many.
const REHEATED_ROUTES: usize = 6;
/// The percentages of reheats that begin by dissolving a route, and by dealing some out afresh.
const DISSOLVE: u32 = 20;
const DISSOLVE_EARLY: u32 = 70;
const DEAL_OUT: u32 = 20;
/// Until this percentage of its reheat, a route that was dissolved is not opened again.
const DO_WITHOUT: u32 = 50;

/// Reheats start early if the legs between orders are no more than one part in so many of the cost, and
/// the vehicles in use are on average this many percent empty.
const LOCAL_SHARE: Cost = 5;
const SPARE_ROOM: i64 = 4;

/// Where orders lie in far clusters, a route less saves more than any order of visits does. Annealing
/// does not find that, since the orders must first be passed on from cluster to cluster at a loss.
pub fn reheats(plan: &Plan) -> Reheats {
    if plan.instance.may_empty_vehicles() {
        return Reheats::Never;
    }
    let routes = plan.used().map(|slot| plan.route(slot));
    let between: Cost = routes.clone().map(Route::cost_between_orders).sum();
    let spare = routes.clone().map(Route::percent_empty).sum::<i64>();
    let has_room = spare >= 100.max(SPARE_ROOM * routes.count() as i64);
    if has_room && between < plan.score().cost / LOCAL_SHARE { Reheats::Early } else { Reheats::InSpareTime }
}

/// Locks the routes outside the region. A new reheat may change which vehicles serve it, whatever that
/// costs or leaves out.
pub fn enter(
    plan: &mut Plan,
    focus: Focus,
    removal: &mut Removal,
    recreate: &mut Recreate,
    random: &mut Random,
) {
    let (draw, mut orders) = (&mut Random::new(focus.seed.into(), 0), plan.instance.orders());
    let Some(centre) = orders.nth(draw.below(orders.len())) else { return };
    let (doublings, disturbance) = (draw.below(3), draw.below(100) as u32);
    let dissolves = disturbance < if focus.is_early { DISSOLVE_EARLY } else { DISSOLVE };
    // It takes the room of many routes to do without one.
    let size = REHEATED_ROUTES << if dissolves { 2 } else { doublings };
    let routes = nearest::routes(plan, centre, &mut recreate.keys);
    // Optional orders that are left out belong to no route's region.
    if !plan.instance.has_optional_orders() {
        routes.clone().skip(size).for_each(|slot| plan.lock(slot));
    }
    let mut goes_on = true;
    removal.clear();
    if focus.is_first {
        plan.phase = Phase::AnnealingFrom(0);
        plan.forget_absences();
        if dissolves {
            regroup::dissolve(plan, removal, routes.take(size));
        } else if disturbance >= 100 - DEAL_OUT {
            goes_on = regroup::deal_out(plan, removal, routes, random);
        }
    }
    if dissolves && focus.progress.percent() < DO_WITHOUT {
        plan.settle(true);
        plan.ration(|_, _| 0);
    }
    recreate.sort(plan.instance, removal, random);
    goes_on = goes_on && recreate.apply(plan, removal, Score { shortfall: u64::MAX, cost: MAX_COST }, random);
    plan.settle(goes_on);
}
