use std::fmt::Display;

use super::keys::{Parser, position};
use super::matrix::Matrix;
use super::order::Order;
use crate::error::Result;
use crate::formats::day::EndName;
use crate::formats::events::{EventRecord, ProgressRecord, TrafficRecord, UpdateRecord, in_event};
use crate::formats::files::Files;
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

    /// The update with which to [replan](Problem::replan) `plan`. `problem` is the day as it was first
    /// planned.
    ///
    /// # Errors
    /// With the item, the key and the cause, for whatever a file would be refused for.
    pub fn build(mut self, problem: &Problem, plan: &Plan) -> Result<Update> {
        self.parser.finish("")?;
        for (index, Event { record, parser }) in self.events.into_iter().enumerate() {
            let prefix = if matches!(record, EventRecord::Order { .. }) { "order." } else { "" };
            parser.finish(prefix).map_err(|error| in_event(index, error))?;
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
    /// A new order. If travel is a matrix, it needs a [new one](Self::traffic_table) beside it.
    pub fn order(order: Order) -> Self {
        Self { record: EventRecord::Order { order: Box::new(order.record) }, parser: order.parser }
    }

    /// An order or a shipment is no longer wanted.
    pub fn cancel(order: impl Display) -> Self {
        Self::of(|parser| EventRecord::Cancel { order: parser.id("order", order) })
    }

    /// A vehicle stands still for so long.
    pub fn delay(vehicle: impl Display, minutes: impl Into<f64>) -> Self {
        Self::of(|parser| EventRecord::Delay {
            vehicle: parser.id("vehicle", vehicle),
            minutes: minutes.into(),
        })
    }

    /// A vehicle is out for the rest of the day.
    pub fn breakdown(vehicle: impl Display) -> Self {
        Self::of(|parser| EventRecord::Breakdown { vehicle: parser.id("vehicle", vehicle) })
    }

    /// Driving takes `factor` times the problem's times from now on.
    pub fn traffic(factor: impl Into<f64>) -> Self {
        Self::of(|_| {
            EventRecord::Traffic(TrafficRecord { factor: Some(factor.into()), ..TrafficRecord::default() })
        })
    }

    /// Driving takes `factor` times the times of a new matrix, which has any new orders last.
    pub fn traffic_table(factor: impl Into<f64>, table: Matrix) -> Self {
        let (factor, table) = (Some(factor.into()), Some(table.reply));
        Self::of(|_| EventRecord::Traffic(TrafficRecord { factor, table, ..TrafficRecord::default() }))
    }

    /// A vehicle reports where it really is.
    pub fn progress(report: Progress) -> Self {
        Self { record: EventRecord::Progress(report.record), parser: report.parser }
    }

    fn of(record: impl FnOnce(&mut Parser) -> EventRecord) -> Self {
        let mut parser = Parser::default();
        Self { record: record(&mut parser), parser }
    }
}

/// A vehicle's report. Without a position, it is still at its last stop.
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

    /// When it finished there, by default now.
    pub fn time(mut self, time: impl Display) -> Self {
        self.record.time = Some(self.parser.time("time", time));
        self
    }

    position!();
}
