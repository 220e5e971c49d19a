//! What a route costs.

use super::audit::Cost;
use super::itinerary::{Itinerary, dock};
use super::limits::beyond;
use super::timetable::Timetable;
use super::windows::lateness;

pub(super) fn add(route: &Itinerary, table: &Timetable, cost: &mut Cost) {
    let (day, vehicle) = (route.day, route.vehicle);
    for trip in route.trips() {
        let Some(dock) = dock(trip) else { continue };
        let loaded = route
            .goods(trip)
            .filter(|(call, order)| order.needs_loading && !call.is_carried_over)
            .map(|(_, order)| order);
        let load: f64 = loaded.clone().map(|order| order.quantity).sum();
        cost.shipping += day.depots[dock].cost_per_trip + load * day.depots[dock].cost_per_unit;
        for order in loaded {
            let here = order.depot_costs.iter().filter(|(depot, _)| *depot == dock);
            cost.shipping += here.map(|(_, cost)| cost).sum::<f64>();
        }
    }
    for (call, times) in route.calls.iter().zip(&table.times) {
        if let Some(order) = call.order.filter(|order| order.rules.max_late > 0) {
            cost.lateness += lateness(order, times.start) as f64 * order.rules.late_cost;
        }
    }
    cost.fixed += vehicle.fixed_cost;
    cost.time += table.duration() as f64 * vehicle.rules.cost_per_time.unwrap_or(day.cost_per_time);
    cost.overtime +=
        beyond(table.duration(), vehicle.rules.regular_time) as f64 * vehicle.rules.overtime_cost;
    cost.distance += route.distance() as f64 * vehicle.cost_per_distance;
}
