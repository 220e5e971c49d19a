//! A day's events as the kernel's.

use std::collections::HashSet;
use std::ops::RangeFrom;

use cellroute_kernel::delivery::{self as kernel, Change};

use crate::model::delivery::{End, Order, Problem, Sequences};
use crate::model::events::{Amendment, Event, Update};

/// The kernel's events, and for each of the last ones, which are new, its index in the last update.
pub(super) fn kernel_events(
    original: &Problem,
    day: &Problem,
    history: &[Update],
) -> (Vec<kernel::Event>, Vec<usize>) {
    let waypoints = day.places() + original.waypoints.len()..;
    let mut encoder =
        Encoder { day, waypoints, cancelled: HashSet::new(), sequences: Sequences::after(day, &[]) };
    let (mut events, mut sources) = (Vec::new(), Vec::new());
    for update in history {
        sources.clear();
        for (index, event) in update.in_turn() {
            let is_next_loading = update.sources.get(index).is_some_and(|source| source.is_next_loading);
            for change in
                encoder.changes(event).into_iter().chain(is_next_loading.then_some(Change::NextLoading))
            {
                events.push(kernel::Event { at: update.now, change });
                sources.push(index);
            }
            encoder.sequences.note(day, event);
        }
    }
    // Each replanning has its own.
    if let Some(update) = history.last().filter(|update| update.grace > 0) {
        events.push(kernel::Event { at: update.now, change: Change::Grace { time: update.grace } });
        sources.push(update.events.len());
    }
    (events, sources)
}

struct Encoder<'a> {
    day: &'a Problem,
    /// The places of the positions still to come.
    waypoints: RangeFrom<usize>,
    cancelled: HashSet<usize>,
    sequences: Sequences,
}

impl Encoder<'_> {
    fn waypoint(&mut self) -> u16 {
        self.waypoints.next().unwrap_or_default() as u16
    }

    fn changes(&mut self, event: &Event) -> Vec<Change> {
        match *event {
            Event::Vehicle { ref bases, .. } => {
                self.waypoints.start += bases.len();
                Vec::new()
            }
            Event::Cancel(order) if self.cancelled.insert(order) => {
                vec![Change::Cancel { order: order as u16 }]
            }
            Event::Delay { vehicle, seconds } => {
                vec![Change::Delay { vehicle: vehicle as u16, duration: seconds }]
            }
            Event::Breakdown(vehicle) => vec![Change::Breakdown { vehicle: vehicle as u16 }],
            Event::Repaired(vehicle) => vec![Change::Repair { vehicle: vehicle as u16 }],
            Event::Traffic { permille, roads: None } => vec![Change::Traffic { permille }],
            Event::Traffic { permille, roads: Some(_) } => vec![Change::Roads, Change::Traffic { permille }],
            Event::Progress { vehicle, last_stop, time, position } => vec![Change::Progress {
                vehicle: vehicle as u16,
                last_stop: last_stop.map(|place| place as u16),
                time,
                position: position.map(|_| self.waypoint()),
            }],
            Event::Failed { vehicle, order, time, window } => {
                let (vehicle, order) = (vehicle as u16, order as u16);
                [Change::Failed { vehicle, order, time }]
                    .into_iter()
                    .chain(window.map(|_| Change::Retry { order }))
                    .collect()
            }
            Event::Skipped { vehicle, order } => {
                vec![Change::Skipped { vehicle: vehicle as u16, order: order as u16 }]
            }
            Event::Change { ref stops } => self.amendments(stops),
            Event::Pin { order, vehicle } if !self.cancelled.contains(&order) => {
                vec![Change::Amend {
                    order: self.day.end_of(order, End::Delivery) as u16,
                    goods: false,
                    vehicles: !self.sequences.gives(self.day, order, vehicle),
                }]
            }
            Event::Sequence { vehicle, ref orders } => {
                let vehicle = vehicle as u16;
                let stops = orders.iter().map(|&order| Change::Next { vehicle, order: order as u16 });
                [Change::Sequence { vehicle }].into_iter().chain(stops).collect()
            }
            _ => Vec::new(),
        }
    }

    /// What a shipment's ends share may change until it is delivered, and its pickup until that is made.
    fn amendments(&mut self, stops: &[Amendment]) -> Vec<Change> {
        let own_terms = |order: &Order| {
            (order.position, order.windows().collect::<Vec<_>>(), order.service_time, order.rules.setup_time)
        };
        let is_idle =
            stops.iter().all(|stop| stop.before == stop.after) || self.cancelled.contains(&stops[0].order);
        let (goods, vehicles) =
            (stops.iter().any(Amendment::changes_goods), stops.iter().any(Amendment::changes_vehicles));
        let mut changes = Vec::new();
        for (at, stop) in stops.iter().enumerate() {
            let (order, is_last) = (stop.order as u16, at + 1 == stops.len());
            if !is_idle && (is_last || own_terms(&stop.before) != own_terms(&stop.after)) {
                changes.push(Change::Amend { order, goods, vehicles });
            }
            changes.extend(stop.changes_windows().then_some(Change::Retry { order }));
            changes.extend(stop.former_position().map(|_| Change::Move { order, former: self.waypoint() }));
        }
        changes
    }
}
