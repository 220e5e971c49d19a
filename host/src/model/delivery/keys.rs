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
            ("shipments", order(|o| o.shipment.is_some())),
            ("pickup", order(|o| o.shipment.is_none() && (!o.needs_loading || !o.pickup.is_empty()))),
            ("windows", order(|o| !o.more_windows.is_empty())),
            ("setup_minutes", order(|o| o.setup_time > 0)),
            ("skills", order(|o| !o.skills.is_empty())),
            ("vehicles", order(|o| o.vehicles.is_some())),
            ("depots", order(|o| o.depots.is_some())),
            ("priority", order(|o| o.priority > 0)),
            ("skip_cost", order(|o| o.skip_cost.is_some())),
            ("max_late_minutes", order(|o| o.max_late > 0)),
            ("start", vehicle(|v| v.start != Terminal::Home)),
            ("end", vehicle(|v| v.end != Terminal::Home)),
            ("breaks", vehicle(|v| !v.breaks.is_empty())),
            ("max_driving_hours", vehicle(|v| v.max_driving < HORIZON)),
            ("per_hour", vehicle(|v| v.cost_per_time.is_some())),
            ("overtime_per_hour", vehicle(|v| v.overtime_cost > 0.0)),
            ("speed_factor", vehicle(|v| v.speed_permille != 1000)),
            ("profile", vehicle(|v| v.profile.is_some())),
        ];
        keys.into_iter().filter(|&(_, used)| used).map(|(key, _)| key).collect()
    }
}
