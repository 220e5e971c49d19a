//! From an update to the records that a plan keeps of it. They leave nothing to be worked out from the plan.

use super::records::{
    ChangeRecord, EventRecord, FailureRecord, ProgressRecord, StopName, TrafficRecord, UpdateRecord,
};
use crate::formats::clock::Clock;
use crate::formats::day::{EndName, OrderRecord, ShipmentRecord, VehicleRecord, clocks, coordinates};
use crate::formats::json::Id;
use crate::model::Travel;
use crate::model::delivery::Problem;
use crate::model::events::{Event, Update};

impl UpdateRecord {
    /// `day` is the problem after all the plan's events, and `first_travel` its travel before them.
    pub(in crate::formats) fn of(update: &Update, day: &Problem, first_travel: &Travel) -> Self {
        let record = |(index, event): (usize, &Event)| {
            let mut record = record_of(event, day, first_travel);
            let source = update.sources.get(index);
            record.set_id(source.and_then(|source| source.id.clone().map(Id)));
            if let EventRecord::Progress(report) = &mut record {
                report.next_loading = source.is_some_and(|source| source.is_next_loading);
            }
            record
        };
        let stand_ins = update.stand_ins.iter().map(|&(waypoint, row)| (waypoint + 1, row));
        Self {
            now: Clock(update.now),
            version: None,
            grace_minutes: (update.grace > 0).then(|| f64::from(update.grace) / 60.0),
            events: Some(update.events.iter().enumerate().map(record).collect()),
            stand_ins: (!update.stand_ins.is_empty()).then(|| stand_ins.collect()),
        }
    }
}

fn record_of(event: &Event, day: &Problem, first_travel: &Travel) -> EventRecord {
    let (id, vehicle_id) = (None, |vehicle: usize| Id(day.vehicles[vehicle].id.clone()));
    let order_id = |order: usize| Id(day.orders[order].id.clone());
    let end = |order: usize| day.orders[order].rules.shipment.map(|shipment| EndName(shipment.end));
    match *event {
        Event::Order(ref order) => EventRecord::Order { id, order: Box::new(OrderRecord::of(order, day)) },
        Event::Shipment { ref ends } => {
            EventRecord::Shipment { id, shipment: Box::new(ShipmentRecord::of(ends.each_ref(), day)) }
        }
        Event::Vehicle { ref vehicle, .. } => {
            EventRecord::Vehicle { id, vehicle: Box::new(VehicleRecord::of(vehicle, day)) }
        }
        Event::Cancel(order) => EventRecord::Cancel { id, order: order_id(order) },
        Event::Change { ref stops } => EventRecord::Change(ChangeRecord::of(stops, day)),
        Event::Delay { vehicle, seconds } => {
            EventRecord::Delay { id, vehicle: vehicle_id(vehicle), minutes: f64::from(seconds) / 60.0 }
        }
        Event::Breakdown(vehicle) => EventRecord::Breakdown { id, vehicle: vehicle_id(vehicle) },
        Event::Repaired(vehicle) => EventRecord::Repaired { id, vehicle: vehicle_id(vehicle) },
        Event::Depot { depot, window } => {
            EventRecord::Depot { id, depot: day.id_at(depot).into(), window: clocks(window) }
        }
        Event::Pin { order, vehicle } => {
            EventRecord::Pin { id, order: order_id(order), vehicle: vehicle.map(vehicle_id) }
        }
        Event::Sequence { vehicle, ref orders } => {
            let name = |&order: &usize| match end(order) {
                Some(end) => StopName::End { shipment: order_id(order), end },
                None => StopName::Next(order_id(order)),
            };
            EventRecord::Sequence {
                id,
                vehicle: vehicle_id(vehicle),
                orders: orders.iter().map(name).collect(),
            }
        }
        Event::Skipped { vehicle, order } => EventRecord::Skipped {
            id,
            order: order_id(order),
            end: end(order),
            vehicle: Some(vehicle_id(vehicle)),
        },
        Event::Failed { vehicle, order, time, window } => EventRecord::Failed(FailureRecord {
            id,
            order: order_id(order),
            end: end(order),
            vehicle: Some(vehicle_id(vehicle)),
            time: time.map(Clock),
            window: window.map(clocks),
        }),
        Event::Traffic { permille, ref roads } => {
            EventRecord::Traffic(TrafficRecord::of(permille, roads.as_ref(), first_travel))
        }
        Event::Progress { vehicle, last_stop, time, position } => {
            let [lat, lon, x, y] = coordinates(position);
            let end = last_stop.and_then(|place| end(place.checked_sub(day.depots.len())?));
            let (vehicle, last_stop) = (vehicle_id(vehicle), last_stop.map(|place| day.id_at(place).into()));
            EventRecord::Progress(ProgressRecord {
                id,
                vehicle,
                last_stop,
                end,
                next_loading: false,
                time: Some(Clock(time)),
                lat,
                lon,
                x,
                y,
            })
        }
    }
}
