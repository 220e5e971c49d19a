//! What a vehicle's latest report says of the time after its last stop: that it has finished nothing
//! more, and perhaps where it is.

use super::clock::Clock;
use super::driver::Driver;
use super::event::Change;
use super::fit::fit;
use super::journey::Journey;
use crate::Error;
use crate::delivery::plan::{Action, Step};
use crate::travel::NOWHERE;

/// What follows for the steps after the last known one.
#[derive(Clone, Copy)]
pub(super) enum Verdict {
    /// Nothing is new.
    Assumed,
    /// It drove on, and had finished none of them by this time.
    Unfinished(u32),
    /// Its past ends before this step.
    Cut(usize),
}

pub(super) struct Whereabouts<'w, 'j, 'a> {
    pub journey: &'w mut Journey<'j, 'a>,
    pub driver: &'w Driver<'w>,
    pub clock: &'w Clock<'w>,
    /// A position that is no more than this time from the timetable's agrees with it.
    pub tolerance: u32,
}

impl Whereabouts<'_, '_, '_> {
    pub fn judge(&mut self) -> Result<Verdict, Error> {
        let landmark = self.journey.iter().rposition(|step| self.driver.is_landmark(step));
        let Some((as_of, position)) = self.latest_report(landmark) else { return Ok(Verdict::Assumed) };
        let (known, breakdown) = (self.journey.last_known(), self.clock.breakdown());
        let next_work = self.journey.find(known + 1, Step::is_work).map(|at| self.journey[at]);
        let is_behind = next_work.is_some_and(|work| work.leave <= as_of);
        let elsewhere = position.filter(|&position| breakdown.is_some() || !self.agrees(position));

        if known == 0 && !position.is_some_and(|position| self.shows_it_out(position)) {
            let is_at_home = breakdown.is_some() || is_behind || elsewhere.is_some();
            return Ok(if is_at_home { Verdict::Cut(0) } else { Verdict::Unfinished(as_of) });
        }
        Ok(match elsewhere {
            Some(position) => Verdict::Cut(self.record(position, landmark.unwrap_or(0), breakdown)?),
            None if breakdown.is_some() && next_work.is_some() => Verdict::Cut(self.journey.after(known)),
            None => {
                self.journey.is_stale |= is_behind;
                Verdict::Unfinished(as_of)
            }
        })
    }

    /// The time of which the latest new report speaks, and its position. One that has been overtaken by a
    /// later stop has nothing to say.
    fn latest_report(&self, landmark: Option<usize>) -> Option<(u32, Option<u16>)> {
        let since = landmark.map_or(0, |at| self.journey[at].reported_time());
        let reports =
            self.clock.log.entries().filter(|entry| entry.is_new).filter_map(|entry| match entry.change {
                Change::Progress { time, position, .. } if time >= since => Some((entry.as_of()?, position)),
                _ => None,
            });
        reports.max_by_key(|&(as_of, position)| (as_of, position.is_some()))
    }

    fn drive(&self, from: u16, to: u16) -> u32 {
        self.driver.leg(from, to, self.clock.traffic.now()).duration
    }

    fn is_near(&self, position: u16, place: u16) -> bool {
        self.drive(position, place) <= self.tolerance
    }

    /// Whether a vehicle that has finished nothing has left. A broken one is only towed, and an open start
    /// can be anywhere.
    fn shows_it_out(&self, position: u16) -> bool {
        let until = self.clock.breakdown().unwrap_or(self.clock.log.now);
        let was_to_leave = self.journey.first().is_some_and(|departure| departure.leave < until);
        match self.driver.start() {
            NOWHERE => was_to_leave,
            start => !self.is_near(position, start) && (was_to_leave || self.clock.breakdown().is_none()),
        }
    }

    /// Whether the timetable has the vehicle there now, or has it done with a stop there that it has not
    /// finished.
    fn agrees(&self, position: u16) -> bool {
        let (journey, now) = (&self.journey, self.clock.log.now);
        let mut at = journey.last_known();
        if journey.is_stale || journey.is_empty() {
            return false;
        }
        while let Some(next) = journey.find(at + 1, Step::is_call).filter(|_| journey[at].leave < now) {
            let (from, to) = (journey[at], journey[next]);
            if to.arrive > now {
                let (behind, ahead) = (self.drive(from.place, position), self.drive(position, to.place));
                let arrival = self.clock.drive(now, ahead, &journey[at + 1..next]);
                return arrival.abs_diff(to.arrive) <= self.tolerance
                    && behind + ahead <= self.drive(from.place, to.place) + self.tolerance;
            }
            at = next;
            if to.is_work() {
                break;
            }
        }
        self.is_near(position, journey[at].place)
    }

    /// Puts the position directly after the `landmark`, in place of any earlier one, and returns where the
    /// past then ends. Breaks that were to begin by now are taken to have.
    fn record(&mut self, position: u16, landmark: usize, breakdown: Option<u32>) -> Result<usize, Error> {
        let now = breakdown.unwrap_or(self.clock.log.now);
        self.journey.set_out(self.driver, position, now)?;
        let (mut end, mut resting) = (self.journey.after(landmark), None);
        let mut free = if landmark == 0 {
            self.journey[0].leave.min(now)
        } else {
            self.journey[landmark].reported_time()
        };
        while resting.is_none()
            && let Some(at) = self.journey.find(end, |step| step.action == Action::Break)
            && self.journey[at].start.max(free) < now
        {
            let rest = self.journey.remove(at).not_before(free);
            if rest.leave > now {
                resting = Some(rest);
            } else {
                self.journey.insert(end, rest)?;
                (end, free) = (end + 1, rest.leave);
            }
        }
        let time = resting.map_or(now.max(free), |rest| rest.start);
        let pass = Step::instant(self.driver.vehicle, position, Action::Pass, time);
        self.journey[end..].iter_mut().for_each(|step| step.reported = false);
        self.journey.insert(end, Step { reported: true, ..pass })?;
        end = fit(self.journey, self.driver, self.clock.traffic, end) + 1;
        if let Some(rest) = resting {
            self.journey.insert(end, Step { place: position, ..rest })?;
            end += 1;
        }
        Ok(end)
    }
}
