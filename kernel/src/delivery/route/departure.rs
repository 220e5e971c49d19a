//! When a vehicle leaves, where its route leaves a choice.

use crate::Cost;

/// What a driver has been told of a route that has not changed.
#[derive(Clone, Copy)]
pub struct Wish {
    /// Unless the vehicle has left.
    pub departure: Option<i64>,
    /// The most that keeping that may cost.
    pub worth: Cost,
    /// A bit for each leg with a break, modulo 64. They are kept if that costs nothing.
    pub break_legs: u64,
}

/// What a route's windows say of its departure. Each, less the work before it, is a bound.
#[derive(Clone, Copy)]
pub(super) struct Departures {
    pub earliest: i64,
    pub latest: i64,
    /// From then on, the vehicle waits nowhere.
    no_waiting: i64,
    /// The same before its first order and at it, and the work that comes before that order.
    first_order: Option<[i64; 3]>,
    /// The work of the whole day.
    busy: i64,
}

impl Departures {
    pub fn between(earliest: i32, latest: i32) -> Self {
        let (earliest, latest) = (earliest.into(), latest.into());
        Self { earliest, latest, no_waiting: earliest, first_order: None, busy: 0 }
    }

    /// Takes in the next visit, which starts after so much work.
    pub fn bound(&mut self, busy: i64, [open, close]: [i32; 2], is_order: bool) {
        let before = self.no_waiting;
        self.no_waiting = before.max(i64::from(open) - busy);
        (self.latest, self.busy) = (self.latest.min(i64::from(close) - busy), busy);
        if is_order {
            self.first_order.get_or_insert([before, self.no_waiting, busy]);
        }
    }

    /// The end of the day after leaving at `departure`.
    pub fn end(&self, departure: i64) -> i64 {
        departure.max(self.no_waiting) + self.busy
    }

    /// The first that makes the day as short as it can be.
    pub fn shortest(&self) -> i64 {
        self.no_waiting.min(self.latest)
    }

    /// One that serves every order as early as it can be. If a window is tight, it also has as much time
    /// in hand as the way to the first order takes.
    pub fn roomiest(&self) -> i64 {
        let [loaded, served, way] = self.first_order.unwrap_or([self.earliest; 3]);
        served.min(self.latest - way).max(loaded).min(self.shortest())
    }

    /// The wish, if it fits and is worth what it costs more than the departure `chosen`.
    pub fn or_wish(&self, chosen: i64, wish: Option<Wish>, cost: impl Fn(i64) -> Option<Cost>) -> i64 {
        let Some(Wish { departure: Some(departure), worth, .. }) = wish else { return chosen };
        let is_granted = (self.earliest..=self.latest).contains(&departure)
            && cost(departure).zip(cost(chosen)).is_some_and(|(own, least)| own - least <= worth);
        if is_granted { departure } else { chosen }
    }
}
