use std::fmt::Display;

use serde::Serialize;
use serde_json::{Map, Value};

use super::keys::{Parser, position};
use super::matrix::Matrix;
use super::order::{Order, Shipment};
use super::vehicle::Vehicle;
use crate::error::Result;
use crate::formats::day::EndName;
use crate::formats::events::{
    ChangeRecord, EventRecord, FailureRecord, ProgressRecord, StopName, TableRecord, TrafficRecord,
    UpdateRecord, in_event,
};
use crate::formats::files::Files;
use crate::formats::json::Id;
use crate::model::delivery::{End, Plan, Problem};
use crate::model::events::Update;

/// The time now, and what has happened since a plan was made.
#[derive(Clone, Debug)]
#[must_use]
pub struct Events {
    record: UpdateRecord,
    parser: Parser,
    events: Vec<Event>,
}

impl Events {
    /// `events` may be empty, to search on from `now`.
    pub fn new(now: impl Display, events: impl IntoIterator<Item = Event>) -> Self {
        let mut parser = Parser::default();
        let record = UpdateRecord { now: parser.time("now", now), ..UpdateRecord::default() };
        Self { record, parser, events: events.into_iter().collect() }
    }

    /// Goods aboard may be this late, and shifts this much longer, before an order is given up.
    pub fn grace_minutes(mut self, minutes: impl Into<f64>) -> Self {
        self.record.grace_minutes = Some(minutes.into());
        self
    }

    /// The update with which to [replan](Problem::replan) `plan`. `problem` is the day as it was first
    /// planned.
    ///
    /// # Errors
    /// With the item, the key and the cause, for whatever a file would be refused for.
    pub fn build(mut self, problem: &Problem, plan: &Plan) -> Result<Update> {
        self.parser.finish("")?;
        for (index, Event { record, parser }) in self.events.into_iter().enumerate() {
            parser.finish("").map_err(|error| in_event(index, error))?;
            self.record.events.get_or_insert_default().push(record);
        }
        self.record.update(Files::none(), problem, plan)
    }
}

/// Something that happens during the day. Orders and vehicles are given by id.
#[derive(Clone, Debug)]
#[must_use]
pub struct Event {
    record: EventRecord,
    parser: Parser,
}

impl Event {
    /// A new order. If travel is a matrix, it needs [its legs](Self::traffic_rows) beside it.
    pub fn order(order: Order) -> Self {
        Self::of(|parser| {
            parser.include("order", order.parser);
            EventRecord::Order { id: None, order: Box::new(order.record) }
        })
    }

    /// A new shipment. It needs a matrix as a new order does.
    pub fn shipment(shipment: Shipment) -> Self {
        Self::of(|parser| {
            parser.include("shipment", shipment.parser);
            EventRecord::Shipment { id: None, shipment: Box::new(shipment.record) }
        })
    }

    /// The order with this one's id takes the keys that are set here, and keeps its others.
    pub fn change(order: Order) -> Self {
        Self::changing(order.record.id.clone(), &order.record, order.parser)
    }

    /// The same for a shipment and its stops.
    pub fn change_shipment(shipment: Shipment) -> Self {
        Self::changing(shipment.record.id.clone(), &shipment.record, shipment.parser)
    }

    fn changing(order: Id, record: &impl Serialize, mut parser: Parser) -> Self {
        let mut keys =
            if let Ok(Value::Object(keys)) = serde_json::to_value(record) { keys } else { Map::new() };
        keys.remove("id");
        // JSON has no number for these, and its null would take the key away.
        if let Some(key) = keys.iter().find(|(_, value)| value.is_null()).map(|(key, _)| key) {
            parser.refuse(key, "it is not a finite number");
        }
        Self { record: EventRecord::Change(ChangeRecord { id: None, order, keys }), parser }
    }

    /// Nobody took an order, or handed it over.
    pub fn failed(failure: Failure) -> Self {
        Self { record: EventRecord::Failed(failure.record), parser: failure.parser }
    }

    /// An order, or that `end` of a shipment, has not been served, whatever the timetable assumes.
    pub fn skipped(order: impl Display, end: Option<End>) -> Self {
        Self::of(|parser| EventRecord::Skipped {
            id: None,
            order: parser.id("order", order),
            end: end.map(EndName),
            vehicle: None,
        })
    }

    /// A spare joins the fleet.
    pub fn vehicle(vehicle: Vehicle) -> Self {
        Self::of(|parser| {
            parser.include("vehicle", vehicle.parser);
            EventRecord::Vehicle { id: None, vehicle: Box::new(vehicle.record) }
        })
    }

    /// A vehicle that broke down is available again, from where it stands.
    pub fn repaired(vehicle: impl Display) -> Self {
        Self::of(|parser| EventRecord::Repaired { id: None, vehicle: parser.id("vehicle", vehicle) })
    }

    /// A depot closes early, or stays open.
    pub fn depot(depot: impl Display, open: impl Display, close: impl Display) -> Self {
        Self::of(|parser| EventRecord::Depot {
            id: None,
            depot: parser.id("depot", depot),
            window: parser.window(open, close),
        })
    }

    /// Only that vehicle may serve an order. `None` frees it.
    pub fn pin(order: impl Display, vehicle: Option<&str>) -> Self {
        Self::of(|parser| EventRecord::Pin {
            id: None,
            order: parser.id("order", order),
            vehicle: vehicle.map(|vehicle| parser.id("vehicle", vehicle)),
        })
    }

    /// These are a vehicle's next stops, in this order. A shipment's id stands for its next end.
    pub fn sequence(vehicle: impl Display, orders: impl IntoIterator<Item: Display>) -> Self {
        Self::of(|parser| EventRecord::Sequence {
            id: None,
            vehicle: parser.id("vehicle", vehicle),
            orders: orders.into_iter().map(|order| StopName::Next(parser.id("orders", order))).collect(),
        })
    }

    /// An order or a shipment is no longer wanted.
    pub fn cancel(order: impl Display) -> Self {
        Self::of(|parser| EventRecord::Cancel { id: None, order: parser.id("order", order) })
    }

    /// A vehicle stands still for so long.
    pub fn delay(vehicle: impl Display, minutes: impl Into<f64>) -> Self {
        Self::of(|parser| EventRecord::Delay {
            id: None,
            vehicle: parser.id("vehicle", vehicle),
            minutes: minutes.into(),
        })
    }

    /// A vehicle is out, until it is repaired.
    pub fn breakdown(vehicle: impl Display) -> Self {
        Self::of(|parser| EventRecord::Breakdown { id: None, vehicle: parser.id("vehicle", vehicle) })
    }

    /// Driving takes `factor` times the problem's times from now on.
    pub fn traffic(factor: impl Into<f64>) -> Self {
        Self::of(|_| {
            EventRecord::Traffic(TrafficRecord { factor: Some(factor.into()), ..TrafficRecord::default() })
        })
    }

    /// Driving takes `factor` times the times of a new matrix, which has any new orders last.
    pub fn traffic_table(factor: impl Into<f64>, table: Matrix) -> Self {
        let (factor, table) = (Some(factor.into()), Some(Box::new(table.reply)));
        Self::of(|_| EventRecord::Traffic(TrafficRecord { factor, table, ..TrafficRecord::default() }))
    }

    /// Extends the matrix by the legs of new orders: from them to all places, and from all places to them.
    pub fn traffic_rows(rows: Matrix, columns: Matrix) -> Self {
        let [rows, columns] = [rows, columns].map(|part| Some(TableRecord::Reply(Box::new(part.reply))));
        Self::of(|_| EventRecord::Traffic(TrafficRecord { rows, columns, ..TrafficRecord::default() }))
    }

    /// A vehicle reports where it really is.
    pub fn progress(report: Progress) -> Self {
        Self { record: EventRecord::Progress(report.record), parser: report.parser }
    }

    /// Gives it an id. A later event with the same is passed over, so that a sender can repeat it safely.
    pub fn id(mut self, id: impl Display) -> Self {
        self.record.set_id(Some(self.parser.id("id", id)));
        self
    }

    fn of(record: impl FnOnce(&mut Parser) -> EventRecord) -> Self {
        let mut parser = Parser::default();
        Self { record: record(&mut parser), parser }
    }
}

/// A vehicle's report. Without a position, it has driven on from its last stop.
#[derive(Clone, Debug)]
#[must_use]
pub struct Progress {
    record: ProgressRecord,
    parser: Parser,
}

impl Progress {
    /// `last_stop` is the last order that it delivered or depot where it loaded. `None` says that it has
    /// finished nothing yet.
    pub fn new(vehicle: impl Display, last_stop: Option<&str>) -> Self {
        let mut parser = Parser::default();
        let vehicle = parser.id("vehicle", vehicle);
        let last_stop = last_stop.map(|stop| parser.id("last_stop", stop));
        Self { record: ProgressRecord { vehicle, last_stop, ..ProgressRecord::default() }, parser }
    }

    /// Which stop it finished, if `last_stop` is a shipment.
    pub fn end(mut self, end: End) -> Self {
        self.record.end = Some(EndName(end));
        self
    }

    /// `last_stop` is a depot, and this is the loading that follows its earlier reports, however late it is.
    pub fn next_loading(mut self) -> Self {
        self.record.next_loading = true;
        self
    }

    /// When it finished there, by default now.
    pub fn time(mut self, time: impl Display) -> Self {
        self.record.time = Some(self.parser.time("time", time));
        self
    }

    position!();
}

/// An attempt at a stop that came to nothing.
#[derive(Clone, Debug)]
#[must_use]
pub struct Failure {
    record: FailureRecord,
    parser: Parser,
}

impl Failure {
    /// Of the order or shipment with this id.
    pub fn new(order: impl Display) -> Self {
        let mut parser = Parser::default();
        Self {
            record: FailureRecord { order: parser.id("order", order), ..FailureRecord::default() },
            parser,
        }
    }

    /// Which stop it was, if the order is a shipment.
    pub fn end(mut self, end: End) -> Self {
        self.record.end = Some(EndName(end));
        self
    }

    /// Which vehicle was there, by default the one that the plan has.
    pub fn vehicle(mut self, vehicle: impl Display) -> Self {
        self.record.vehicle = Some(self.parser.id("vehicle", vehicle));
        self
    }

    /// When it gave up. By default, when the timetable has the stop end, or else now.
    pub fn time(mut self, time: impl Display) -> Self {
        self.record.time = Some(self.parser.time("time", time));
        self
    }

    /// When it may be tried again.
    pub fn window(mut self, open: impl Display, close: impl Display) -> Self {
        self.record.window = Some(self.parser.window(open, close));
        self
    }
}
