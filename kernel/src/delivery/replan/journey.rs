//! One vehicle's steps, while its record is brought up to date.

use core::ops::{Deref, DerefMut};

use super::driver::Driver;
use crate::Error;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::HORIZON;
use crate::list::List;
use crate::travel::NOWHERE;

impl Step {
    /// Whether a leg ends there.
    pub(super) fn is_call(&self) -> bool {
        !matches!(self.action, Action::Carry | Action::Break)
    }

    pub(super) fn is_work(&self) -> bool {
        matches!(self.action, Action::Load | Action::Serve | Action::Fail)
    }

    pub(super) fn is_known(&self) -> bool {
        self.reported && (self.is_work() || self.action == Action::Pass)
    }

    /// The time that a report gave for a known step.
    pub(super) fn reported_time(&self) -> u32 {
        if self.action == Action::Pass { self.arrive } else { self.leave }
    }

    /// Whether it lists an order among those of its trip.
    pub(super) fn is_stop(&self) -> bool {
        matches!(self.action, Action::Serve | Action::Carry)
    }

    /// With these times, as far as the horizon allows.
    pub(super) fn timed(self, times: [u32; 3]) -> Self {
        let [arrive, start, leave] = times.map(|time| time.min(HORIZON));
        Self { arrive, start, leave, ..self }
    }

    /// A break, put off until `free` if it was to start before that.
    pub(super) fn not_before(self, free: u32) -> Self {
        let start = self.start.max(free);
        self.timed([start, start, start + self.leave.saturating_sub(self.start)])
    }
}

/// It begins with the departure, if it has any step. Goods that a trip does not deliver come directly after
/// its loading.
pub(super) struct Journey<'j, 'a> {
    /// Those of earlier vehicles, and then its own.
    steps: &'j mut List<'a, Step>,
    first: usize,
    /// The room that this and later vehicles are sure to have.
    reserved: usize,
    /// Whether the steps after the last known one no longer have times that follow from it.
    pub is_stale: bool,
}

impl<'j, 'a> Journey<'j, 'a> {
    /// Copies `route`. A halt is left out, since it follows from the events.
    pub fn new(steps: &'j mut List<'a, Step>, route: &[Step], reserved: usize) -> Result<Self, Error> {
        let mut journey = Self { first: steps.len(), steps, reserved, is_stale: false };
        for &step in route.iter().filter(|step| step.action != Action::Halt) {
            if journey.is_empty() && step.action != Action::Depart {
                journey.insert(0, Step::instant(step.vehicle, step.place, Action::Depart, step.arrive))?;
            }
            journey.insert(journey.len(), step)?;
            if step.action == Action::Carry {
                journey.carry(journey.len() - 1);
            }
        }
        Ok(journey)
    }

    pub fn insert(&mut self, at: usize, step: Step) -> Result<(), Error> {
        self.steps.try_push(step)?;
        self[at..].rotate_right(1);
        Ok(())
    }

    pub fn remove(&mut self, at: usize) -> Step {
        let step = self[at];
        self.steps.remove(self.first + at);
        step
    }

    /// Whether there is room for a step that it could do without.
    pub fn has_spare_room(&self) -> bool {
        self.steps.room() > self.reserved
    }

    /// Makes the stop at `at` goods that its trip does not deliver. Without a loading there are none, and it
    /// goes. Tells whether it stays.
    pub fn carry(&mut self, at: usize) -> bool {
        let Some(loading) = self.loading_before(at) else {
            self.remove(at);
            return false;
        };
        self[at] = Step::instant(self[at].vehicle, self[at].place, Action::Carry, 0);
        let to = self.after(loading).min(at);
        self[to..=at].rotate_right(1);
        true
    }

    pub fn loading_before(&self, at: usize) -> Option<usize> {
        self[..at].iter().rposition(|step| step.action == Action::Load)
    }

    /// Where a step goes that is to follow the one at `at`.
    pub fn after(&self, at: usize) -> usize {
        self.find(at + 1, |step| step.action != Action::Carry).unwrap_or(self.len())
    }

    /// The first such step from `from` on.
    pub fn find(&self, from: usize, is: impl Fn(&Step) -> bool) -> Option<usize> {
        Some(from + self.get(from..)?.iter().position(is)?)
    }

    /// The last known step before `end`, or else the departure.
    pub fn known_before(&self, end: usize) -> usize {
        self[..end].iter().rposition(Step::is_known).unwrap_or(0)
    }

    pub fn last_known(&self) -> usize {
        self.known_before(self.len())
    }

    /// Gives a vehicle without a route its departure, for a call at `place` by `time`.
    pub fn set_out(&mut self, driver: &Driver, place: u16, time: u32) -> Result<(), Error> {
        if !self.is_empty() {
            return Ok(());
        }
        let start = if driver.start() == NOWHERE { place } else { driver.start() };
        self.insert(0, Step::instant(driver.vehicle, start, Action::Depart, time.max(driver.shift().open)))
    }

    /// A break, an open start and an open end are shown at the call beside them.
    pub fn align(&mut self, driver: &Driver) {
        if let Some(first) = self.find(1, Step::is_call).filter(|_| driver.start() == NOWHERE) {
            self[0].place = self[first].place;
        }
        let mut here = 0;
        for step in self.iter_mut().filter(|step| step.action != Action::Carry) {
            if step.action == Action::Break || (step.action == Action::Return && driver.end() == NOWHERE) {
                step.place = here;
            }
            here = step.place;
        }
    }
}

impl Deref for Journey<'_, '_> {
    type Target = [Step];

    fn deref(&self) -> &[Step] {
        &self.steps[self.first..]
    }
}

impl DerefMut for Journey<'_, '_> {
    fn deref_mut(&mut self) -> &mut [Step] {
        &mut self.steps[self.first..]
    }
}
