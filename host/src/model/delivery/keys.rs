//! Which rules a day uses, by the names of their keys.

use super::HORIZON;
use super::problem::{Order, Problem, Vehicle};
use super::rules::Terminal;

impl Problem {
    /// The keys in use that go beyond the eight constraints, and the limits and costs of benchmarks.
    pub(crate) fn further_rules(&self) -> Vec<&'static str> {
        let order = |has: fn(&Order) -> bool| self.orders.iter().any(has);
        let vehicle = |has: fn(&Vehicle) -> bool| self.vehicles.iter().any(has);
        let keys = [
            ("several units of load", self.unit_count() > 1),
            ("shipments", order(|o| o.rules.shipment.is_some())),
            (
                "pickup",
                order(|o| o.rules.shipment.is_none() && (!o.needs_loading || !o.rules.pickup.is_empty())),
            ),
            ("windows", order(|o| !o.rules.more_windows.is_empty())),
            ("setup_minutes", order(|o| o.rules.setup_time > 0)),
            ("skills", order(|o| !o.rules.skills.is_empty())),
            ("vehicles", order(|o| o.only_vehicles().is_some())),
            ("depots", order(|o| o.rules.depots.is_some())),
            ("priority", order(|o| o.rules.priority > 0)),
            ("skip_cost", order(|o| o.rules.skip_cost.is_some())),
            ("max_late_minutes", order(|o| o.rules.max_late > 0)),
            ("start", vehicle(|v| v.rules.start != Terminal::Home)),
            ("end", vehicle(|v| v.rules.end != Terminal::Home)),
            ("breaks", vehicle(|v| !v.rules.breaks.is_empty())),
            ("max_driving_hours", vehicle(|v| v.rules.max_driving < HORIZON)),
            ("per_hour", vehicle(|v| v.rules.cost_per_time.is_some())),
            ("overtime_per_hour", vehicle(|v| v.rules.overtime_cost > 0.0)),
            ("speed_factor", vehicle(|v| v.rules.speed_permille != 1000)),
            ("profile", vehicle(|v| v.rules.profile.is_some())),
        ];
        keys.into_iter().filter(|&(_, used)| used).map(|(key, _)| key).collect()
    }
}
