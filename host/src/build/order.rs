use std::fmt::Display;

use super::keys::{Parser, info, loads, names, numbers, position};
use crate::formats::day::{EndRecord, OrderRecord, ShipmentRecord};

/// Declares the methods of a place where a vehicle stops to serve.
macro_rules! stop {
    () => {
        position!();

        /// When service may start.
        pub fn window(mut self, open: impl Display, close: impl Display) -> Self {
            self.record.window = Some(self.parser.window(open, close));
            self
        }

        /// Adds windows, each as its opening and closing, in place of the one `window`.
        pub fn windows(mut self, windows: impl IntoIterator<Item = (impl Display, impl Display)>) -> Self {
            self.record.windows.get_or_insert_default().extend(self.parser.windows("windows", windows));
            self
        }

        numbers! {
            /// How long service takes.
            service_minutes;
            /// Spent before service, once for a run of stops at one position.
            setup_minutes;
        }
    };
}

/// Declares the methods that orders and shipments share.
macro_rules! job {
    () => {
        numbers! {
            /// In the unit of the capacities.
            quantity;
            /// From 0 to 100. The sum served counts before the number served.
            priority;
            /// Makes it optional: it is left out at this cost whenever serving it costs more.
            skip_cost;
        }

        loads! {
            /// Adds quantities by the name of their unit.
            quantity_by_unit for quantity;
        }

        names! {
            /// Adds skills, all of which the vehicle must have.
            skills;
            /// Adds to the only vehicles that may serve it.
            vehicles;
        }

        info!();
    };
}

/// One stop: goods to bring from some depot, goods to collect, or both.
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

    stop!();
    job!();

    numbers! {
        /// What is collected. It stays aboard until the next depot or the end of the route.
        pickup;
        /// The largest vehicle that may serve it.
        max_vehicle_size;
        /// How long after a window service may still start.
        max_late_minutes;
        /// The price of that.
        late_cost_per_minute;
    }

    loads! {
        /// Adds what is collected, by the name of its unit.
        pickup_by_unit for pickup;
    }

    names! {
        /// Adds to the only depots that may load it.
        depots;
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

/// Goods that one vehicle collects at one place and brings to another.
#[derive(Clone, Debug)]
#[must_use]
pub struct Shipment {
    pub(super) record: ShipmentRecord,
    pub(super) parser: Parser,
}

impl Shipment {
    /// One with no other key set.
    pub fn new(id: impl Display, pickup: Stop, delivery: Stop) -> Self {
        let mut parser = Parser::default();
        let id = parser.id("id", id);
        parser.include("pickup", pickup.parser);
        parser.include("delivery", delivery.parser);
        let (pickup, delivery) = (pickup.record, delivery.record);
        Self { record: ShipmentRecord { id, pickup, delivery, ..ShipmentRecord::default() }, parser }
    }

    job!();

    numbers! {
        /// The longest time from leaving the pickup to the start of service at the delivery.
        max_ride_minutes;
    }
}

/// The pickup or the delivery of a shipment.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Stop {
    record: EndRecord,
    parser: Parser,
}

impl Stop {
    /// One with no key set.
    pub fn new() -> Self {
        Self::default()
    }

    stop!();
}
