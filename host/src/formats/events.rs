//! The events file, and the same records as a plan keeps them.

use cellroute_kernel::delivery::{MAX_ORDERS, TRAFFIC_RANGE};
use cellroute_kernel::travel::Leg;
use serde::{Deserialize, Serialize};

use super::clock::Clock;
use super::day::{EndName, Mistake, OrderRecord, coordinates, idle_keys, position_in};
use super::files::Files;
use super::json::{self, Id, Index};
use super::osrm::Reply;
use super::record::record;
use crate::error::{Error, Result};
use crate::model::delivery::{End, HORIZON, Plan, Problem};
use crate::model::events::{Event, Roads, Update};
use crate::model::wording::quote;
use crate::model::{Travel, Units};

record!(UpdateRecord { now: Clock; version: u32, events: Vec<EventRecord> });
record!(TrafficRecord { ; factor: f64, matrix: String, table: Reply, driven: Vec<(usize, usize, u32, u32)> });

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(tag = "type", rename_all = "lowercase", deny_unknown_fields, expecting = "an event")]
pub(crate) enum EventRecord {
    Order { order: Box<OrderRecord> },
    Cancel { order: Id },
    Delay { vehicle: Id, minutes: f64 },
    Breakdown { vehicle: Id },
    Traffic(TrafficRecord),
    Progress(ProgressRecord),
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ProgressRecord {
    pub vehicle: Id,
    /// Must be written even as null, which undoes every stop.
    #[serde(deserialize_with = "Option::deserialize")]
    pub last_stop: Option<Id>,
    /// Which stop of a shipment `last_stop` means.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<EndName>,
    pub time: Option<Clock>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lat: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lon: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
}

/// Reads the events that follow those of `plan`.
pub(crate) fn read_events(text: &str, files: Files, problem: &Problem, plan: &Plan) -> Result<Update> {
    json::parse_kind::<UpdateRecord>(text, "events")?.update(files, problem, plan)
}

/// Reads a plan's record of events, and returns it with the problem after them.
pub(super) fn read_history(
    records: &[UpdateRecord],
    files: Files,
    problem: &Problem,
) -> Result<(Vec<Update>, Problem)> {
    let (mut history, mut day) = (Vec::new(), problem.clone());
    for (index, record) in records.iter().enumerate() {
        let placed = |error: Error| Error {
            place: Some(format!("history[{index}].{}", error.place.clone().unwrap_or_default())),
            ..error
        };
        history.push(record.build(&mut day, history.last(), files).map_err(placed)?);
    }
    check_roads(problem, &day)?;
    Ok((history, day))
}

/// Places an error in event number `index`, unless it lies in another file.
pub(crate) fn in_event(index: usize, error: Error) -> Error {
    match error.place.as_deref() {
        _ if error.file.is_some() => error,
        None | Some("") => Error::at(format!("events[{index}]"), error.cause),
        Some(key) => Error::at(format!("events[{index}].{key}"), &error.cause),
    }
}

fn check_roads(original: &Problem, day: &Problem) -> Result<()> {
    let has_new_orders = day.orders.len() > original.orders.len();
    match &day.travel {
        Travel::Matrix(legs) if has_new_orders && legs.len() != day.matrix_rows().pow(2) => Err(Error::at(
            "events",
            "travel is a matrix, so new orders need a traffic event with a matrix of the depots, the orders and the new orders",
        )),
        _ => Ok(()),
    }
}

impl UpdateRecord {
    /// The update that follows those of `plan`.
    pub fn update(&self, files: Files, problem: &Problem, plan: &Plan) -> Result<Update> {
        let mut day = problem.after(&plan.history).into_owned();
        let known = day.orders.len();
        let mut update = self.build(&mut day, plan.history.last(), files)?;
        check_roads(problem, &day)?;
        idle_keys::of_orders(&day, &day.orders[known..], &mut update.warnings);
        Ok(update)
    }

    /// Also applies the events to `day`.
    fn build(&self, day: &mut Problem, previous: Option<&Update>, files: Files) -> Result<Update> {
        let now = self.now.0;
        if day.units != Units::Clock {
            return Err(Error::new("events need a day with clock times, not a benchmark file"));
        }
        if let Some(previous) = previous.filter(|previous| now < previous.now) {
            return Err(Error::at(
                "now",
                format!("{} goes back in time: the plan was made at {}", self.now, Clock(previous.now)),
            ));
        }
        let records = self.events.as_deref().unwrap_or_default();
        let mut events = vec![None; records.len()];
        // New orders first, so that a matrix or a cancellation may stand before them.
        for orders in [true, false] {
            for (index, record) in records.iter().enumerate() {
                if matches!(record, EventRecord::Order { .. }) == orders {
                    let event = record.build(day, now, files).map_err(|error| in_event(index, error))?;
                    day.apply(now, &event);
                    events[index] = Some(event);
                }
            }
        }
        Ok(Update::new(now, events.into_iter().flatten().collect(), day))
    }

    pub(super) fn of(update: &Update, day: &Problem) -> Self {
        let vehicle = |&vehicle: &usize| Id(day.vehicles[vehicle].id.clone());
        let record = |event: &Event| match event {
            Event::Order(order) => EventRecord::Order { order: Box::new(OrderRecord::of(order, day)) },
            Event::Cancel(order) => EventRecord::Cancel { order: Id(day.orders[*order].id.clone()) },
            Event::Delay { vehicle: index, seconds } => {
                EventRecord::Delay { vehicle: vehicle(index), minutes: f64::from(*seconds) / 60.0 }
            }
            Event::Breakdown(index) => EventRecord::Breakdown { vehicle: vehicle(index) },
            Event::Traffic { permille, roads } => {
                let mut record =
                    TrafficRecord { factor: Some(f64::from(*permille) / 1000.0), ..TrafficRecord::default() };
                match roads {
                    Some(Roads::All(legs)) => record.table = Some(Reply::of(legs)),
                    Some(Roads::Driven(legs)) => {
                        record.driven = Some(
                            legs.iter()
                                .map(|(&(from, to), leg)| (from, to, leg.distance, leg.duration))
                                .collect(),
                        )
                    }
                    None => {}
                }
                EventRecord::Traffic(record)
            }
            Event::Progress { vehicle: index, last_stop, time, position } => {
                let [lat, lon, x, y] = coordinates(*position);
                let shipment = last_stop.and_then(|place| day.order_at(place)?.rules.shipment);
                let last_stop = last_stop.map(|place| day.id_at(place).into());
                EventRecord::Progress(ProgressRecord {
                    vehicle: vehicle(index),
                    last_stop,
                    end: shipment.map(|shipment| EndName(shipment.end)),
                    time: Some(Clock(*time)),
                    lat,
                    lon,
                    x,
                    y,
                })
            }
        };
        Self {
            now: Clock(update.now),
            version: None,
            events: Some(update.events.iter().map(record).collect()),
        }
    }
}

impl EventRecord {
    fn build(&self, day: &Problem, now: u32, files: Files) -> Result<Event> {
        let vehicle = |id| {
            Index::new("vehicle", day.vehicles.iter().map(|vehicle| &vehicle.id))
                .find(id)
                .map_err(|cause| Error::at("vehicle", cause))
        };
        let order = |id: &Id| day.orders.iter().position(|order| order.id == id.0);
        Ok(match self {
            Self::Order { .. } if !day.profiles.is_empty() => {
                return Err(Error::at(
                    "order",
                    "a day with matrices takes no new orders: they have no rows for it",
                ));
            }
            Self::Order { order: record } if order(&record.id).is_some() => {
                return Err(Error::at(
                    "order.id",
                    format!("duplicate id: there is an order {} already", quote(&record.id.0)),
                ));
            }
            Self::Order { .. } if day.orders.len() >= MAX_ORDERS => {
                return Err(Error::new(format!("the limit is {MAX_ORDERS} orders")));
            }
            Self::Order { order } => Event::Order(order.build_for(day)?),
            Self::Cancel { order: id } => match order(id) {
                Some(order) => Event::Cancel(day.end_of(order, End::Pickup)),
                None => return Err(Error::at("order", format!("there is no order {}", quote(&id.0)))),
            },
            Self::Delay { vehicle: id, minutes } if (0.0..=(HORIZON / 600).into()).contains(minutes) => {
                Event::Delay { vehicle: vehicle(id)?, seconds: (60.0 * minutes).round() as u32 }
            }
            Self::Delay { minutes, .. } => {
                return Err(Error::at("minutes", format!("{minutes:?} is negative or too large")));
            }
            Self::Breakdown { vehicle: id } => Event::Breakdown(vehicle(id)?),
            Self::Traffic(traffic) => traffic.build(day, files)?,
            Self::Progress(ProgressRecord { vehicle: id, last_stop, end, time, lat, lon, x, y }) => {
                let stop = last_stop.as_ref().and_then(order);
                let stop = match (stop.filter(|&stop| day.orders[stop].rules.shipment.is_some()), end) {
                    (Some(stop), Some(EndName(end))) => Some(day.end_of(stop, *end)),
                    (Some(_), None) => {
                        return Err(Error::at(
                            "end",
                            "last_stop is a shipment, so say \"pickup\" or \"delivery\"",
                        ));
                    }
                    (None, Some(_)) => return Err(Error::at("end", "last_stop is not a shipment")),
                    (None, None) => stop,
                };
                let place = |id: &Id| {
                    let place = stop
                        .map(|order| day.depots.len() + order)
                        .or(day.depots.iter().position(|depot| depot.id == id.0));
                    place.ok_or_else(|| {
                        Error::at("last_stop", format!("there is no order or depot {}", quote(&id.0)))
                    })
                };
                if let Some(time) = time.filter(|time| time.0 > now) {
                    return Err(Error::at("time", format!("{time} is after now")));
                }
                Event::Progress {
                    vehicle: vehicle(id)?,
                    last_stop: last_stop.as_ref().map(place).transpose()?,
                    time: time.map_or(now, |time| time.0),
                    position: position_in(day, [*lat, *lon, *x, *y])
                        .map_err(|Mistake { key, cause, .. }| Error::at(key, cause))?,
                }
            }
        })
    }
}

impl TrafficRecord {
    fn build(&self, day: &Problem, files: Files) -> Result<Event> {
        if !day.profiles.is_empty()
            && (self.matrix.is_some() || self.table.is_some() || self.driven.is_some())
        {
            return Err(Error::new("a day with matrices takes a traffic factor, but no new matrix"));
        }
        let roads = match (&self.matrix, &self.table, &self.driven) {
            (Some(name), None, None) => {
                let path = files.locate(name);
                Some(Roads::All(Reply::read(&path, files)?.legs(day).map_err(|error| error.in_file(&path))?))
            }
            (None, Some(reply), None) => Some(Roads::All(reply.legs(day)?)),
            (None, None, Some(legs)) => Some(Roads::Driven(
                legs.iter()
                    .map(|&(from, to, distance, duration)| ((from, to), Leg { distance, duration }))
                    .collect(),
            )),
            (None, None, None) if self.factor.is_some() => None,
            _ => return Err(Error::new("a traffic event needs a factor, one matrix, or both")),
        };
        let permille = (1000.0 * self.factor.unwrap_or(1.0)).round() as u32;
        if !TRAFFIC_RANGE.contains(&permille) {
            return Err(Error::at("factor", "it must be between 0.01 and 100"));
        }
        Ok(Event::Traffic { permille, roads })
    }
}
