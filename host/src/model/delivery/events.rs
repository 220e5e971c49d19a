use std::borrow::Cow;
use std::collections::BTreeMap;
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
    /// This order is no longer wanted.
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

/// The events of one replanning.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Update {
    /// In seconds since midnight.
    pub now: u32,
    /// In the order given.
    pub events: Vec<Event>,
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

    pub(crate) fn apply(&mut self, now: u32, event: &Event) {
        match event {
            Event::Order(order) => {
                self.orders.push(Order { release: order.release.max(now), ..order.clone() })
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
