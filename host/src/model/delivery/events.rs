use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use cellroute_kernel::travel::Leg;

use super::problem::{Order, Problem};
use crate::model::travel::{Position, Travel};

/// A travel matrix that replaces the one before it.
#[derive(Clone, Debug, PartialEq)]
pub enum Roads {
    /// Every leg, row by row.
    All(Arc<Vec<Leg>>),
    /// Of a matrix that has been replaced in turn, only the legs that the plan drives.
    Driven(BTreeMap<(usize, usize), Leg>),
}

/// One event. Vehicles and orders are indices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A new order, which goes after the others.
    Order(Order),
    /// This order is no longer wanted. A shipment goes by its pickup.
    Cancel(usize),
    /// A vehicle is held up where it is.
    Delay {
        /// Which.
        vehicle: usize,
        /// For how long.
        seconds: u32,
    },
    /// This vehicle is out for the rest of the day.
    Breakdown(usize),
    /// Travel times change.
    Traffic {
        /// Thousandths of the times in the problem or its latest matrix.
        permille: u32,
        /// A new matrix.
        roads: Option<Roads>,
    },
    /// A vehicle reports where it really is.
    Progress {
        /// Which.
        vehicle: usize,
        /// The place of the last delivery or loading that it finished.
        last_stop: Option<usize>,
        /// When it finished there.
        time: u32,
        /// Where it is now.
        position: Option<Position>,
    },
}

/// What an index in an event stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject {
    Vehicle(usize),
    Depot(usize),
    Order(usize),
    Place(usize),
    /// Of a matrix.
    Row(usize),
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (noun, index) = match self {
            Self::Vehicle(index) => ("vehicle", index),
            Self::Depot(index) => ("depot", index),
            Self::Order(index) => ("order", index),
            Self::Place(index) | Self::Row(index) => ("depot or order", index),
        };
        write!(f, "{noun} with index {index}")
    }
}

impl Event {
    /// Everything that it refers to by index.
    pub(crate) fn subjects(&self) -> Vec<Subject> {
        match *self {
            Self::Order(ref order) => {
                let charged = order.depot_costs.iter().map(|(depot, _)| depot);
                let depots = charged.chain(order.rules.depots.iter().flatten()).copied().map(Subject::Depot);
                depots.chain(order.rules.vehicles.iter().flatten().copied().map(Subject::Vehicle)).collect()
            }
            Self::Cancel(order) => vec![Subject::Order(order)],
            Self::Delay { vehicle, .. } | Self::Breakdown(vehicle) => vec![Subject::Vehicle(vehicle)],
            Self::Traffic { roads: Some(Roads::All(ref legs)), .. } => {
                (0..legs.len().isqrt()).map(Subject::Row).collect()
            }
            Self::Traffic { .. } => Vec::new(),
            Self::Progress { vehicle, last_stop, .. } => {
                [Subject::Vehicle(vehicle)].into_iter().chain(last_stop.map(Subject::Place)).collect()
            }
        }
    }
}

/// The events of one replanning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Update {
    /// In seconds since midnight.
    pub now: u32,
    /// In the order given.
    pub events: Vec<Event>,
    /// What its reader or builder found odd, for the user to see.
    pub warnings: Vec<String>,
    /// The ids that the indices stood for when it was made, to tell if it is used with another plan.
    pub(crate) ids: Vec<(Subject, String)>,
}

impl Update {
    /// `day` is the problem after the `events`.
    pub(crate) fn new(now: u32, events: Vec<Event>, day: &Problem) -> Self {
        let named = |subject| Some((subject, day.id_of(subject)?.to_owned()));
        let ids = events.iter().flat_map(Event::subjects).filter_map(named).collect();
        Self { now, events, warnings: Vec::new(), ids }
    }
}

impl PartialEq for Update {
    fn eq(&self, other: &Self) -> bool {
        self.now == other.now && self.events == other.events
    }
}

/// Every event, with its time.
pub(crate) fn dated(history: &[Update]) -> impl Iterator<Item = (u32, &Event)> + Clone {
    history.iter().flat_map(|update| update.events.iter().map(|event| (update.now, event)))
}

impl Problem {
    /// The problem with the orders, reported positions and latest matrix of `history`.
    pub fn after(&self, history: &[Update]) -> Cow<'_, Self> {
        let mut problem = Cow::Borrowed(self);
        dated(history).for_each(|(now, event)| problem.to_mut().apply(now, event));
        problem
    }

    pub(crate) fn id_of(&self, subject: Subject) -> Option<&str> {
        match subject {
            Subject::Vehicle(index) => self.vehicles.get(index).map(|vehicle| &*vehicle.id),
            Subject::Depot(index) => self.depots.get(index).map(|depot| &*depot.id),
            Subject::Order(index) => self.orders.get(index).map(|order| &*order.id),
            Subject::Place(place) => (place < self.places()).then(|| self.id_at(place)),
            Subject::Row(row) => {
                let first_base = self.places().saturating_sub(self.new_orders);
                match row.checked_sub(first_base) {
                    None => self.id_of(Subject::Place(row)),
                    Some(base) if base < self.bases => Some("a start or end"),
                    Some(_) => self.id_of(Subject::Place(row - self.bases)),
                }
            }
        }
    }

    pub(crate) fn apply(&mut self, now: u32, event: &Event) {
        match event {
            Event::Order(order) => {
                self.orders.push(Order { release: order.release.max(now), ..order.clone() });
                self.new_orders += 1;
            }
            Event::Traffic { roads: Some(Roads::All(legs)), .. } => {
                self.travel = Travel::Matrix(legs.clone())
            }
            Event::Traffic { roads: Some(Roads::Driven(_)), .. } => {
                self.travel = Travel::Matrix(Arc::default())
            }
            Event::Progress { position, .. } => self.waypoints.extend(*position),
            _ => {}
        }
    }
}
