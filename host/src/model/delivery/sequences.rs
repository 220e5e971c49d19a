//! The stops that dispatchers have listed as some vehicle's next.

use super::{End, Problem};
use crate::model::events::{Event, Update};

/// By order, the vehicle in whose sequence it still is, and its turn.
pub(crate) struct Sequences(pub Vec<Option<(usize, usize)>>);

impl Sequences {
    pub fn after(day: &Problem, history: &[Update]) -> Self {
        let mut sequences = Self(vec![None; day.orders.len()]);
        history.iter().flat_map(Update::in_turn).for_each(|(_, event)| sequences.note(day, event));
        sequences
    }

    /// Whether the order is in that vehicle's sequence, so that a pin to it leaves the sequence as it is.
    pub fn gives(&self, day: &Problem, order: usize, vehicle: Option<usize>) -> bool {
        ends(day, order).any(|end| self.0[end].is_some_and(|(own, _)| Some(own) == vehicle))
    }

    pub fn note(&mut self, day: &Problem, event: &Event) {
        match *event {
            Event::Pin { order, vehicle } if self.gives(day, order, vehicle) => {}
            Event::Pin { order, .. } | Event::Failed { order, .. } => self.strike(day, order),
            Event::Change { ref stops } if stops.iter().any(|stop| stop.changes_vehicles()) => {
                self.strike(day, stops[0].order)
            }
            Event::Breakdown(vehicle) => self.list(vehicle, &[]),
            Event::Sequence { vehicle, ref orders } => self.list(vehicle, orders),
            _ => {}
        }
    }

    fn strike(&mut self, day: &Problem, order: usize) {
        ends(day, order).for_each(|end| self.0[end] = None);
    }

    fn list(&mut self, vehicle: usize, orders: &[usize]) {
        self.0.iter_mut().for_each(|entry| *entry = entry.filter(|&(own, _)| own != vehicle));
        orders.iter().enumerate().for_each(|(turn, &order)| self.0[order] = Some((vehicle, turn)));
    }
}

fn ends(day: &Problem, order: usize) -> impl Iterator<Item = usize> + use<> {
    [End::Pickup, End::Delivery].map(|end| day.end_of(order, end)).into_iter()
}
