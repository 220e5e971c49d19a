use std::fmt::Display;

use super::keys::{Parser, numbers, position};
use super::matrix::Matrix;
use crate::error::Result;
use crate::formats::day::{self, DepotRecord, OrderRecord, VehicleRecord};
use crate::formats::problem::Loaded;
use crate::model::delivery::Problem;

/// A day of deliveries. It needs a depot, and either a speed or a matrix.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Day {
    record: day::Day,
    matrix: Option<Matrix>,
    depots: Vec<Depot>,
    vehicles: Vec<Vehicle>,
    orders: Vec<Order>,
}

impl Day {
    /// An empty one.
    pub fn new() -> Self {
        Self::default()
    }

    /// For reports.
    pub fn name(mut self, name: impl Display) -> Self {
        self.record.name = Some(name.to_string());
        self
    }

    numbers! {
        /// The driving speed. Every place then needs a position.
        speed_kmh in travel;
        /// The ratio of road to direct distance, by default 1.
        detour in travel;
        /// The cost of an hour from leaving home to returning.
        per_hour in costs;
        /// The cost of a kilometre.
        per_km in costs;
    }

    /// Road travel, in place of a speed and detour. Positions are then optional.
    pub fn matrix(mut self, matrix: Matrix) -> Self {
        self.matrix = Some(matrix);
        self
    }

    /// Adds depots.
    pub fn depots(mut self, depots: impl IntoIterator<Item = Depot>) -> Self {
        self.depots.extend(depots);
        self
    }

    /// Adds vehicles.
    pub fn vehicles(mut self, vehicles: impl IntoIterator<Item = Vehicle>) -> Self {
        self.vehicles.extend(vehicles);
        self
    }

    /// Adds orders.
    pub fn orders(mut self, orders: impl IntoIterator<Item = Order>) -> Self {
        self.orders.extend(orders);
        self
    }

    /// The problem, and warnings of positions that look like slips.
    ///
    /// # Errors
    /// With the item, the key and the cause, for whatever a file would be refused for.
    pub fn build(mut self) -> Result<Loaded<Problem>> {
        for (index, depot) in self.depots.into_iter().enumerate() {
            depot.parser.finish_item("depots", index, &depot.record.id)?;
            self.record.depots.push(depot.record);
        }
        for (index, vehicle) in self.vehicles.into_iter().enumerate() {
            vehicle.parser.finish_item("vehicles", index, &vehicle.record.id)?;
            self.record.vehicles.push(vehicle.record);
        }
        for (index, order) in self.orders.into_iter().enumerate() {
            order.parser.finish_item("orders", index, &order.record.id)?;
            self.record.orders.push(order.record);
        }
        let mut warnings = Vec::new();
        let problem =
            self.record.problem_on(self.matrix.as_ref().map(|matrix| &matrix.reply), &mut warnings)?;
        Ok(Loaded { problem, warnings })
    }
}

/// A place where trips load and vehicles are based.
#[derive(Clone, Debug)]
#[must_use]
pub struct Depot {
    record: DepotRecord,
    parser: Parser,
}

impl Depot {
    /// One with no other key set.
    pub fn new(id: impl Display) -> Self {
        let mut parser = Parser::default();
        Self { record: DepotRecord { id: parser.id("id", id), ..DepotRecord::default() }, parser }
    }

    position!();

    /// When loading may start.
    pub fn window(mut self, open: impl Display, close: impl Display) -> Self {
        self.record.window = Some(self.parser.window(open, close));
        self
    }

    numbers! {
        /// The largest vehicle that may load here.
        max_vehicle_size;
        /// How long loading takes.
        load_minutes;
        /// Charged for each trip that loads here.
        cost_per_trip;
        /// Charged for each unit of quantity loaded here.
        cost_per_unit;
    }
}

/// One vehicle.
#[derive(Clone, Debug)]
#[must_use]
pub struct Vehicle {
    record: VehicleRecord,
    parser: Parser,
}

impl Vehicle {
    /// One that is based at the depot with the id `depot`.
    pub fn new(id: impl Display, depot: impl Display) -> Self {
        let mut parser = Parser::default();
        let (id, depot) = (parser.id("id", id), parser.id("depot", depot));
        Self { record: VehicleRecord { id, depot, ..VehicleRecord::default() }, parser }
    }

    /// Its shift: it leaves and returns within this.
    pub fn window(mut self, open: impl Display, close: impl Display) -> Self {
        self.record.window = Some(self.parser.window(open, close));
        self
    }

    numbers! {
        /// Compared with the `max_vehicle_size` of depots and orders.
        size;
        /// The most that one trip carries.
        capacity;
        /// The most trips that it makes, by default 1.
        max_trips;
        /// The most orders on one trip.
        max_stops;
        /// Charged if it is used.
        fixed_cost;
    }
}

/// Goods to load at some depot and deliver in one stop.
#[derive(Clone, Debug)]
#[must_use]
pub struct Order {
    pub(super) record: OrderRecord,
    pub(super) parser: Parser,
}

impl Order {
    /// One with no other key set.
    pub fn new(id: impl Display) -> Self {
        let mut parser = Parser::default();
        Self { record: OrderRecord { id: parser.id("id", id), ..OrderRecord::default() }, parser }
    }

    position!();

    /// When service may start.
    pub fn window(mut self, open: impl Display, close: impl Display) -> Self {
        self.record.window = Some(self.parser.window(open, close));
        self
    }

    numbers! {
        /// In the unit of the capacities.
        quantity;
        /// How long service takes.
        service_minutes;
        /// The largest vehicle that may serve it.
        max_vehicle_size;
    }

    /// The earliest time at which loading it may start.
    pub fn release(mut self, time: impl Display) -> Self {
        self.record.release = Some(self.parser.time("release", time));
        self
    }

    /// Adds extra charges for loading it, by the id of the depot.
    pub fn depot_costs(mut self, costs: impl IntoIterator<Item = (impl Display, impl Into<f64>)>) -> Self {
        let costs = costs.into_iter().map(|(depot, cost)| (depot.to_string(), cost.into()));
        self.record.depot_costs.get_or_insert_default().extend(costs);
        self
    }
}
