//! The day's events, sorted by whom they concern.

use super::event::{Change, Event, Refusal, TRAFFIC_RANGE, Update};
use crate::delivery::problem::{HORIZON, Problem};
use crate::{Error, Memory};

/// In place of a vehicle, for traffic and new tables of legs.
const ROADS: u16 = u16::MAX;

/// An event, and its place among those of the day.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub index: usize,
    pub at: u32,
    pub change: Change,
    /// Whether the plan does not take it into account yet.
    pub is_new: bool,
}

impl Entry {
    pub fn refuse(&self, refusal: Refusal) -> Error {
        refusal.of(self.index)
    }

    pub fn own_time(&self) -> u32 {
        own_time(&Event { at: self.at, change: self.change })
    }

    /// Whether it reports `place` as the last stop.
    pub fn names(&self, place: u16) -> bool {
        matches!(self.change, Change::Progress { last_stop, .. } if last_stop == Some(place))
    }

    /// The position in a tracker's report. It repeats its last stop with each one, and gives no time for that.
    pub fn tracked(&self) -> Option<u16> {
        match self.change {
            Change::Progress { time, position, .. } if time == self.at => position,
            _ => None,
        }
    }

    /// The time of which it speaks, if it is a vehicle's own word. A position is where the vehicle is now.
    pub fn as_of(&self) -> Option<u32> {
        match self.change {
            Change::Progress { time, position: None, .. } | Change::Failed { time: Some(time), .. } => {
                Some(time)
            }
            Change::Progress { .. } | Change::Failed { .. } => Some(self.at),
            _ => None,
        }
    }
}

/// All the events, or those about one vehicle or about the roads.
#[derive(Clone, Copy)]
pub(super) struct Log<'a> {
    events: &'a [Event],
    known: usize,
    pub now: u32,
    /// By subject, and then by the events' own times.
    sorted: &'a [u32],
}

fn subject(event: &Event) -> Option<u16> {
    match event.change {
        Change::Delay { vehicle, .. }
        | Change::Breakdown { vehicle }
        | Change::Repair { vehicle }
        | Change::Progress { vehicle, .. }
        | Change::Failed { vehicle, .. }
        | Change::Skipped { vehicle, .. } => Some(vehicle),
        Change::Traffic { .. } | Change::Roads => Some(ROADS),
        _ => None,
    }
}

fn own_time(event: &Event) -> u32 {
    match event.change {
        Change::Progress { time, .. } | Change::Failed { time: Some(time), .. } => time,
        _ => event.at,
    }
}

fn is_in_range(problem: &Problem, Event { at, change }: Event) -> bool {
    let is_vehicle = |vehicle: u16| usize::from(vehicle) < problem.vehicles.len();
    let is_order = |order: u16| usize::from(order) < problem.orders.len();
    let is_place = |place: u16| usize::from(place) < problem.travel.places();
    match change {
        Change::Cancel { order } | Change::Retry { order } | Change::Amend { order, .. } => is_order(order),
        Change::Move { order, former } => {
            is_order(order) && is_place(former) && usize::from(former) >= problem.places()
        }
        Change::Delay { vehicle, duration } => is_vehicle(vehicle) && duration <= HORIZON,
        Change::Breakdown { vehicle } | Change::Repair { vehicle } | Change::Sequence { vehicle } => {
            is_vehicle(vehicle)
        }
        Change::Traffic { permille } => TRAFFIC_RANGE.contains(&permille),
        Change::Roads | Change::NextLoading => true,
        Change::Progress { vehicle, time, position, .. } => {
            is_vehicle(vehicle) && time <= at && position.is_none_or(is_place)
        }
        Change::Failed { vehicle, order, time } => is_vehicle(vehicle) && is_order(order) && time <= Some(at),
        Change::Skipped { vehicle, order } | Change::Next { vehicle, order } => {
            is_vehicle(vehicle) && is_order(order)
        }
        Change::Grace { time } => time <= HORIZON,
    }
}

impl<'a> Log<'a> {
    pub fn new(problem: &Problem, update: &Update<'a>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let (Update { events, known, now, .. }, mut latest) = (*update, 0);
        Error::at_most("events", events.len(), i32::MAX as usize)?;
        for (index, &event) in events.iter().enumerate() {
            if !is_in_range(problem, event) {
                return Err(Refusal::OutOfRange.of(index));
            }
            if event.at < latest || event.at > now || (index >= known && event.at < now) {
                return Err(Refusal::BackInTime.of(index));
            }
            latest = event.at;
        }
        let sorted = memory.table_of(events.len(), |index| index as u32)?;
        sorted.sort_unstable_by_key(|&index| {
            let event = &events[index as usize];
            (subject(event), own_time(event), index)
        });
        Ok(Self { events, known, now, sorted })
    }

    fn entry(&self, index: usize) -> Entry {
        let Event { at, change } = self.events[index];
        Entry { index, at, change, is_new: index >= self.known }
    }

    /// Every event of the day, as they came.
    pub fn all(self) -> impl DoubleEndedIterator<Item = Entry> + Clone {
        (0..self.events.len()).map(move |index| self.entry(index))
    }

    pub fn news(self) -> impl Iterator<Item = Entry> + Clone {
        self.all().skip(self.known)
    }

    /// The part of the whole log that is about one vehicle.
    pub fn about(self, vehicle: u16) -> Self {
        let subject = |&index: &u32| subject(&self.events[index as usize]);
        let first = self.sorted.partition_point(|index| subject(index) < Some(vehicle));
        let end = self.sorted.partition_point(|index| subject(index) <= Some(vehicle));
        Self { sorted: &self.sorted[first..end], ..self }
    }

    pub fn about_roads(self) -> Self {
        self.about(ROADS)
    }

    /// The events of such a part, by their own times.
    pub fn entries(self) -> impl DoubleEndedIterator<Item = Entry> + Clone {
        self.sorted.iter().map(move |&index| self.entry(index as usize))
    }

    pub fn means_next_loading(self, report: Entry) -> bool {
        self.events.get(report.index + 1).is_some_and(|next| next.change == Change::NextLoading)
    }

    pub fn grace(self) -> u32 {
        let grace = |entry: Entry| if let Change::Grace { time } = entry.change { Some(time) } else { None };
        self.all().rev().find_map(grace).unwrap_or(0)
    }
}
