use cellroute_kernel::delivery::Window;

use crate::model::travel::{Position, Travel};
use crate::model::units::Units;

/// A place where trips load and vehicles are based.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Depot {
    /// Unique among depots.
    pub id: String,
    /// Absent only if travel is a matrix.
    pub position: Option<Position>,
    /// When loading may start.
    pub window: Window,
    /// The largest vehicle that may load here.
    pub max_vehicle_size: f64,
    /// How long loading takes.
    pub load_time: u32,
    /// Charged for each trip that loads here.
    pub cost_per_trip: f64,
    /// Charged for each unit of quantity loaded here.
    pub cost_per_unit: f64,
}

/// One vehicle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vehicle {
    /// Unique among vehicles.
    pub id: String,
    /// The index of its depot.
    pub home: usize,
    /// Compared with the size limits of depots and orders.
    pub size: f64,
    /// The most that one trip carries.
    pub capacity: f64,
    /// It leaves and returns within this.
    pub shift: Window,
    /// The most trips that it makes.
    pub max_trips: u32,
    /// The most orders on one trip.
    pub max_stops: u32,
    /// The longest time from leaving to returning.
    pub max_duration: u32,
    /// The longest distance for the day.
    pub max_distance: u64,
    /// Charged if it is used.
    pub fixed_cost: f64,
    /// Charged for each integer unit of distance.
    pub cost_per_distance: f64,
    /// Whether its first trip loads at home, as in benchmark files.
    pub loads_first_at_home: bool,
    /// Its row of [`Problem::barred`], if it has one.
    pub barred: Option<usize>,
}

/// Goods to load at some depot and deliver in one stop.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Order {
    /// Unique among orders.
    pub id: String,
    /// Absent only if travel is a matrix.
    pub position: Option<Position>,
    /// In the unit of the capacities.
    pub quantity: f64,
    /// When service may start.
    pub window: Window,
    /// How long service takes.
    pub service_time: u32,
    /// The largest vehicle that may serve it.
    pub max_vehicle_size: f64,
    /// The earliest time at which loading it may start.
    pub release: u32,
    /// Extra charges for loading it, by depot index.
    pub depot_costs: Vec<(usize, f64)>,
}

/// A day of deliveries.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// For reports.
    pub name: String,
    /// What times and distances stand for.
    pub units: Units,
    /// How legs are found.
    pub travel: Travel,
    /// Charged for each integer unit of time that a vehicle is away from home.
    pub cost_per_time: f64,
    /// At least one.
    pub depots: Vec<Depot>,
    /// The fleet.
    pub vehicles: Vec<Vehicle>,
    /// The work.
    pub orders: Vec<Order>,
    /// Rows of one flag per place: true where vehicles with that row may not load or serve.
    pub barred: Vec<Vec<bool>>,
    /// Positions that vehicles have reported. As places, they follow the orders.
    pub waypoints: Vec<Position>,
}

impl Problem {
    /// The number of depots and orders.
    pub fn places(&self) -> usize {
        self.depots.len() + self.orders.len()
    }

    /// The order at `place`, if that is one.
    pub fn order_at(&self, place: usize) -> Option<&Order> {
        self.orders.get(place.checked_sub(self.depots.len())?)
    }

    /// The id of the depot or order at `place`.
    pub fn id_at(&self, place: usize) -> &str {
        let depot = self.depots.get(place).map(|depot| &depot.id);
        depot.or(self.order_at(place).map(|order| &order.id)).map_or("", String::as_str)
    }

    /// The position of `place`, if it has one.
    pub fn position_at(&self, place: usize) -> Option<Position> {
        match place.checked_sub(self.places()) {
            Some(waypoint) => self.waypoints.get(waypoint).copied(),
            None => {
                self.depots.get(place).map_or_else(|| self.order_at(place)?.position, |depot| depot.position)
            }
        }
    }

    /// The positions of the places and waypoints that have one.
    pub(crate) fn positions(&self) -> impl Iterator<Item = Position> {
        (0..self.places() + self.waypoints.len()).filter_map(|place| self.position_at(place))
    }

    /// The row of a travel matrix for `place`. A waypoint has none, so the nearest place stands in.
    pub(crate) fn matrix_row(&self, place: usize) -> usize {
        let Some([x, y]) =
            self.position_at(place).filter(|_| place >= self.places()).map(Position::east_north)
        else {
            return place;
        };
        let squeeze =
            if matches!(self.waypoints[0], Position::Earth { .. }) { libm::cos(y.to_radians()) } else { 1.0 };
        let gap = |other: usize| {
            self.position_at(other)
                .map(Position::east_north)
                .map_or(f64::MAX, |[east, north]| libm::hypot((east - x) * squeeze, north - y))
        };
        (0..self.places()).min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0)
    }

    /// Whether `vehicle` is barred from `place` by name rather than by size.
    pub fn bars(&self, vehicle: &Vehicle, place: usize) -> bool {
        vehicle.barred.is_some_and(|row| self.barred.get(row).and_then(|row| row.get(place)) == Some(&true))
    }
}
