//! JSON maps onto these records key for key.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::formats::clock::Clock;
use crate::formats::json::Id;
use crate::formats::record::record;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(crate) struct Day {
    pub version: Option<u32>,
    pub kind: Option<String>,
    pub name: Option<String>,
    pub travel: TravelRecord,
    #[serde(default)]
    pub costs: Costs,
    pub depots: Vec<DepotRecord>,
    pub vehicles: Vec<VehicleRecord>,
    pub orders: Vec<OrderRecord>,
}

record!(TravelRecord { ; speed_kmh: f64, detour: f64, matrix: String });
record!(Costs { ; per_hour: f64, per_km: f64 });
record!(DepotRecord {
    id: Id;
    lat: f64, lon: f64, x: f64, y: f64, window: [Clock; 2], max_vehicle_size: f64, load_minutes: f64,
    cost_per_trip: f64, cost_per_unit: f64,
});
record!(VehicleRecord {
    id: Id, depot: Id;
    size: f64, capacity: f64, window: [Clock; 2], max_trips: f64, max_stops: f64, fixed_cost: f64,
});
record!(OrderRecord {
    id: Id;
    lat: f64, lon: f64, x: f64, y: f64, quantity: f64, window: [Clock; 2], service_minutes: f64,
    max_vehicle_size: f64, release: Clock, depot_costs: BTreeMap<String, f64>,
});
