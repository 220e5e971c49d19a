//! Puts what a vehicle has reported among its steps, in the order of the reports' own times.

use core::ops::Range;

use super::clock::Clock;
use super::driver::Driver;
use super::event::{Change, Refusal};
use super::fit::fit;
use super::journey::Journey;
use super::ledger::Ledger;
use super::log::Entry;
use super::turn::Fact;
use crate::Error;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::Role;

pub(super) struct Reports<'r, 'j, 'a> {
    pub journey: &'r mut Journey<'j, 'a>,
    pub driver: &'r Driver<'r>,
    pub clock: &'r Clock<'r>,
    pub ledger: &'r Ledger<'r>,
    /// Of all vehicles.
    pub old_plan: &'r [Step],
    /// A position that is no more than this time from the timetable's agrees with it.
    pub tolerance: u32,
}

impl Reports<'_, '_, '_> {
    pub fn take_all(&mut self) -> Result<(), Error> {
        self.doubt_stops_before_the_shift();
        self.doubt_stops_that_failed();
        self.give_up_stops_of_others()?;
        for entry in self.clock.log.entries() {
            match entry.change {
                Change::Progress { last_stop: Some(place), time, .. } if self.driver.is_depot(place) => {
                    entry.is_new.then(|| self.take_depot(entry, place, time)).transpose()?;
                }
                Change::Progress { last_stop: Some(place), time, .. } => {
                    self.take_stop(entry, place, time)?
                }
                Change::Failed { order, time: Some(time), .. } if entry.is_new => {
                    self.take_failure(entry, self.ledger.place(order), Some(time))?
                }
                _ => {}
            }
        }
        for entry in self.clock.log.entries().filter(|entry| entry.is_new) {
            match entry.change {
                Change::Failed { order, time: None, .. } => {
                    self.take_failure(entry, self.ledger.place(order), None)?
                }
                Change::Skipped { order, .. } => self.take_back(entry, self.ledger.place(order))?,
                _ => {}
            }
        }
        self.keep_shipments_whole()?;
        self.follow_moves();
        self.journey.align(self.driver);
        Ok(())
    }

    fn serving(&self, place: u16) -> Option<usize> {
        self.journey.find(0, |step| step.action == Action::Serve && step.place == place)
    }

    fn fit(&mut self, known: usize) -> usize {
        fit(self.journey, self.driver, self.clock.traffic, known)
    }

    /// Plans of release 166c490 mark assumed steps as reported, and some date them back before the shift.
    fn doubt_stops_before_the_shift(&mut self) {
        let (opens, log) = (self.driver.shift().open, self.clock.log);
        let is_hearsay = |step: &Step| {
            step.reported
                && matches!(step.action, Action::Load | Action::Serve)
                && !log.entries().any(|entry| entry.names(step.place))
        };
        if self
            .journey
            .iter()
            .any(|step| step.action == Action::Serve && step.start < opens && is_hearsay(step))
        {
            let doubted =
                |step: &&mut Step| is_hearsay(step) || (step.action == Action::Pass && step.arrive < opens);
            self.journey.iter_mut().filter(doubted).for_each(|step| step.reported = false);
            self.journey[0] =
                Step::instant(self.driver.vehicle, self.journey[0].place, Action::Depart, opens);
            let mut from = 0;
            while let Some(known) = self.journey.find(from, Step::is_known) {
                from = self.fit(known) + 1;
            }
        }
    }

    /// A tracker knows that a stop is over, and only the driver how it went.
    fn doubt_stops_that_failed(&mut self) {
        let log = self.clock.log;
        for entry in log.entries().filter(|entry| entry.is_new) {
            let Change::Failed { order, .. } = entry.change else { continue };
            let place = self.ledger.place(order);
            if let Some(at) = self.serving(place)
                && log.entries().any(|report| report.names(place) && report.tracked().is_some())
                && self.standing_time(place).is_none()
            {
                self.journey[at].reported = false;
            }
        }
    }

    /// The vehicle may have driven to a stop that another has reported, and may have goods for it.
    fn give_up_stops_of_others(&mut self) -> Result<(), Error> {
        let (ledger, vehicle, now) = (self.ledger, self.driver.vehicle, self.clock.log.now);
        let is_lost = |step: &Step| {
            step.action == Action::Serve && !step.reported && ledger.is_anothers(step.place, vehicle)
        };
        while let Some(at) = self.journey.find(0, is_lost) {
            let step = self.journey[at];
            self.journey[at] = Step { action: Action::Pass, start: step.arrive, ..step };
            let is_loaded = self.journey.loading_before(at).is_some_and(|at| self.journey[at].start <= now);
            if is_loaded && self.driver.role(step.place) == Role::LOADED {
                self.journey.insert(at, step)?;
                self.journey.carry(at);
            }
        }
        Ok(())
    }

    fn take_stop(&mut self, report: Entry, place: u16, time: u32) -> Result<(), Error> {
        if let Some(failure) = self.ledger.failure_told_by(report, self.clock.log) {
            // It gives the time of a failure that has none.
            let is_wanted = failure.is_new && matches!(failure.change, Change::Failed { time: None, .. });
            let is_first = is_wanted && self.attempts(place).next().is_none();
            return if is_first { self.take(Fact { action: Action::Fail, place, time }) } else { Ok(()) };
        }
        let known = self.serving(place).filter(|&at| self.journey[at].reported);
        // Release 166c490 passed over all but a file's last report, and may have the stop later.
        let is_settled = known
            .map(|at| self.journey[at].leave)
            .is_some_and(|leave| leave == time || (leave < time && !report.is_new));
        let is_own = self.ledger.get(place).is_some() && !self.ledger.is_anothers(place, self.driver.vehicle);
        if is_settled || !is_own || Some(time) != self.standing_time(place) {
            return Ok(());
        }
        if self.lacks_the_goods(place) {
            return if report.is_new { Err(report.refuse(Refusal::NotOnRoute)) } else { Ok(()) };
        }
        known.into_iter().for_each(|at| self.journey[at].reported = false);
        self.take(Fact { action: Action::Serve, place, time })
    }

    /// The first time that was given for a stop stands. A report that is dated only by its arrival, as a
    /// tracker's is, says no more than that the stop was over by then.
    fn standing_time(&self, place: u16) -> Option<u32> {
        let log = self.clock.log;
        let reports = log.entries().filter_map(|entry| match entry.change {
            Change::Progress { last_stop, time, .. } if last_stop == Some(place) => {
                self.ledger.failure_told_by(entry, log).is_none().then_some((entry, time))
            }
            _ => None,
        });
        let dated =
            reports.clone().filter(|(entry, time)| *time < entry.at).min_by_key(|(entry, _)| entry.at);
        reports.filter(|(entry, time)| *time == entry.at).chain(dated).map(|(_, time)| time).min()
    }

    /// Whether the vehicle has not left, while another has loaded the order.
    fn lacks_the_goods(&self, place: u16) -> bool {
        let (now, mut loaded) = (self.clock.log.now, false);
        let is_aboard_another = |step: &Step| {
            loaded = match step.action {
                Action::Depart | Action::Load => step.action == Action::Load && step.start <= now,
                _ => loaded,
            };
            loaded && step.is_stop() && step.place == place && step.vehicle != self.driver.vehicle
        };
        let has_left = self.journey.first().is_some_and(|departure| departure.leave <= now);
        !has_left
            && self.serving(place).is_none()
            && self.clock.breakdown().is_none()
            && self.driver.role(place) == Role::LOADED
            && self.old_plan.iter().any(is_aboard_another)
    }

    /// The failed attempts at an order, also at an address that it has left.
    fn attempts(&self, place: u16) -> impl Iterator<Item = &Step> {
        let (ledger, log) = (self.ledger, self.clock.log);
        let was_there = move |step: &&Step| {
            let moved = |entry: Entry| matches!(entry.change, Change::Move { order, former } if (ledger.place(order), former) == (place, step.place));
            step.action == Action::Fail && (step.place == place || log.all().any(moved))
        };
        self.journey.iter().filter(was_there)
    }

    /// Without a time, it was when the timetable has the stop end, or else now.
    fn take_failure(&mut self, failure: Entry, place: u16, time: Option<u32>) -> Result<(), Error> {
        let (now, served) = (self.clock.log.now, self.serving(place));
        if let Some(at) = served.filter(|&at| self.journey[at].reported) {
            match time {
                Some(time) if time < self.journey[at].leave => {}
                Some(time) if time == self.journey[at].leave => self.journey[at].reported = false,
                _ if self.attempts(place).next().is_some() && time.is_none() => return Ok(()),
                _ => return Err(failure.refuse(Refusal::Delivered)),
            }
        }
        let planned = served.map(|at| self.journey[at]);
        let is_repeat = |attempt: &Step| match time {
            Some(time) => attempt.leave == time,
            None => planned.is_none_or(|planned| planned.arrive > now || planned.start > now),
        };
        if self.attempts(place).any(is_repeat) {
            return Ok(());
        }
        let has_its_time = |&at: &usize| !self.journey.is_stale || at < self.journey.last_known();
        let assumed = served.filter(has_its_time).map_or(now, |at| self.journey[at].leave.min(now));
        self.take(Fact { action: Action::Fail, place, time: time.unwrap_or(assumed) })
    }

    /// A stop that was assumed has not been made.
    fn take_back(&mut self, skipped: Entry, place: u16) -> Result<(), Error> {
        match self.serving(place) {
            Some(at) if self.journey[at].reported => return Err(skipped.refuse(Refusal::Delivered)),
            Some(at) if !self.journey.is_stale && self.journey[at].start > self.clock.log.now => {}
            Some(at) if self.driver.role(place) == Role::LOADED => _ = self.journey.carry(at),
            Some(at) => _ = self.journey.remove(at),
            None => {}
        }
        Ok(())
    }

    /// The known steps around `time`, or else the departure and the end.
    pub(super) fn gap_at(&self, time: u32) -> Range<usize> {
        let first = self
            .journey
            .iter()
            .rposition(|step| step.is_known() && step.reported_time() <= time)
            .unwrap_or(0);
        let ends_gap = |step: &Step| step.is_known() || step.action == Action::Return;
        first..self.journey.find(first + 1, ends_gap).unwrap_or(self.journey.len())
    }

    /// Records a stop or a failed attempt, in place of the step that stood for it.
    fn take(&mut self, fact: Fact) -> Result<(), Error> {
        self.journey.set_out(self.driver, fact.place, fact.time)?;
        let mut gap = self.gap_at(fact.time);
        let is_passed =
            |at: &usize| (self.journey[*at].action, self.journey[*at].place) == (Action::Pass, fact.place);
        let planned = self.serving(fact.place).filter(|&at| !self.journey[at].reported);
        let planned = planned.or((gap.start + 1..gap.end).rfind(is_passed));
        let is_loaded = self.driver.role(fact.place) == Role::LOADED;
        let listed = self.journey.find(0, |step| step.is_stop() && step.place == fact.place);

        let in_turn = planned.filter(|at| gap.contains(at));
        let next_loading = self.journey.find(gap.start + 1, |step| step.action == Action::Load);
        // Goods are delivered before the next loading, if they can have been.
        let unloading = next_loading.filter(|&at| is_loaded && listed.is_some_and(|listed| listed < at));
        gap.end = in_turn.or(unloading).map_or(gap.end, |at| at.min(gap.end));
        // A breakdown cut off the stops that the driver still had on the sheet.
        let is_cut_off = planned.is_none() && self.clock.was_broken_since(fact.time);
        let mut at = self.journey.after(self.explain(fact, gap, planned, in_turn.is_some() || is_cut_off));
        let stays = Some(at) == planned;
        if !stays {
            if let Some(planned) = planned {
                self.journey.remove(planned);
                at -= usize::from(planned < at);
            }
            self.journey
                .insert(at, Step::instant(self.driver.vehicle, fact.place, fact.action, fact.time))?;
        }
        if is_loaded {
            at = self.load_before(at, listed.is_some())?;
        }
        let at = self.confirm(at, fact, stays)?;
        if is_loaded { self.list_goods(at) } else { Ok(()) }
    }

    /// Sees to it that a loading comes before the stop at `at`, and returns where that is then. `was_listed`
    /// says that the vehicle was taken to have its goods.
    fn load_before(&mut self, at: usize, was_listed: bool) -> Result<usize, Error> {
        let is_call_at_depot = |step: &Step| {
            step.action == Action::Load || (step.is_known() && self.driver.is_depot(step.place))
        };
        match self.journey[..at].iter().rposition(is_call_at_depot) {
            Some(call) if !was_listed || self.journey.loading_before(at).is_none() => {
                let step = self.journey[call];
                if step.action == Action::Pass {
                    self.journey[call] = Step { action: Action::Load, leave: step.arrive, ..step };
                }
                Ok(at)
            }
            Some(_) => Ok(at),
            None => {
                let later = self
                    .journey
                    .find(at, |step| step.action == Action::Load)
                    .filter(|&at| !self.journey[at].reported);
                let depot = later.map_or(self.driver.home(), |later| self.journey.remove(later).place);
                let before = self.journey.known_before(at);
                let (time, stay) = (self.journey[before].leave, self.driver.service(depot));
                let loading = Step::instant(self.driver.vehicle, depot, Action::Load, 0).timed([
                    time,
                    time,
                    time + stay,
                ]);
                self.journey.insert(before + 1, loading)?;
                // Its undelivered goods go with it.
                let mut at = at + 1;
                while let Some(goods) =
                    later.and_then(|_| self.journey.find(at, |step| step.action == Action::Carry))
                    && self.journey.loading_before(goods) == Some(before + 1)
                {
                    at += usize::from(self.journey.carry(goods));
                }
                Ok(at)
            }
        }
    }

    /// Makes the step at `at` the known `fact`, and returns where it is then. It `stays` if it was planned there.
    pub(super) fn confirm(&mut self, mut at: usize, fact: Fact, stays: bool) -> Result<usize, Error> {
        let (planned, driver) = (self.journey[at], self.driver);
        let step = Step { action: fact.action, place: fact.place, reported: true, ..planned };
        let is_as_planned = planned.is_work() && (planned.place, planned.leave) == (fact.place, fact.time);
        if stays && is_as_planned && !self.journey.is_stale {
            self.journey[at] = step;
            return Ok(at);
        }
        let (stay, setup) = match fact.action {
            Action::Serve => (driver.service(fact.place), driver.setup(&self.journey[..at], fact.place)),
            Action::Load => (driver.service(fact.place), 0),
            _ => (0, 0),
        };
        let start = fact.time.saturating_sub(stay);
        let has_waited = stays && (fact.action == Action::Fail || planned.start > planned.arrive + setup);
        let arrive = start.saturating_sub(setup).min(if has_waited { planned.arrive } else { start });
        self.journey[at] =
            step.timed([arrive, if fact.action == Action::Fail { arrive } else { start }, fact.time]);
        at = self.fit(at);
        match self.journey.find(at + 1, Step::is_known) {
            Some(next) => _ = self.fit(next),
            None => self.journey.is_stale = true,
        }
        Ok(at)
    }

    /// After a delivery its goods are no longer aboard. After a failure they are.
    fn list_goods(&mut self, at: usize) -> Result<(), Error> {
        let (step, loading) = (self.journey[at], self.journey.loading_before(at).unwrap_or(0));
        let is_own = |other: &Step| other.action == Action::Carry && other.place == step.place;
        let trip_end =
            self.journey.find(at, |step| step.action == Action::Load).unwrap_or(self.journey.len());
        if step.action == Action::Serve {
            while let Some(goods) = self.journey.find(loading, is_own) {
                self.journey.remove(goods);
            }
        } else if !self.journey[loading..trip_end]
            .iter()
            .any(|other| other.is_stop() && other.place == step.place)
        {
            self.journey.insert(at, step)?;
            self.journey.carry(at);
        }
        Ok(())
    }

    /// A known delivery shows that its shipment was collected. One that is only assumed goes with its pickup.
    fn keep_shipments_whole(&mut self) -> Result<(), Error> {
        let mut from = 0;
        while let Some(at) = self
            .journey
            .find(from, |step| step.action == Action::Serve && self.driver.role(step.place) == Role::DELIVERY)
        {
            let (delivery, place) =
                (self.journey[at], self.driver.partner(self.journey[at].place).unwrap_or(0));
            let later = self.serving(place);
            from = at + 1;
            if later.is_some_and(|pickup| pickup < at) {
                continue;
            } else if !delivery.reported {
                self.journey.remove(at);
                from = at;
                continue;
            }
            let mut pickup = Step::instant(delivery.vehicle, place, Action::Serve, 0);
            if let Some(later) = later {
                pickup = self.journey.remove(later);
            }
            if pickup.reported && pickup.leave > delivery.leave {
                let report = self.clock.log.entries().rfind(|entry| {
                    matches!(entry.change, Change::Progress { last_stop: Some(stop), .. } if stop == place || stop == delivery.place) && entry.is_new
                });
                return Err(report.map_or(Error::ForeignPlan, |report| report.refuse(Refusal::BackInTime)));
            }
            let stay = self.driver.service(place);
            self.journey.insert(at, if pickup.reported { pickup } else { pickup.timed([0, 0, stay]) })?;
            let at = if pickup.reported { self.fit(at) } else { at };
            from = self.fit(at + 1) + 1;
        }
        Ok(())
    }

    /// Where the vehicle has been stays where it is, when an order gets a new address.
    fn follow_moves(&mut self) {
        for entry in self.clock.log.news() {
            let Change::Move { order, former } = entry.change else { continue };
            let place = self.ledger.place(order);
            let visits =
                self.journey.iter_mut().filter(|step| matches!(step.action, Action::Pass | Action::Fail));
            visits.filter(|step| step.place == place).for_each(|step| step.place = former);
        }
    }
}
