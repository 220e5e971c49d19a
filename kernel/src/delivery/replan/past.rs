//! Cuts one vehicle's route at `now`: what stays, as the events leave it, and what is free.

use super::driver::Driver;
use super::event::{Change, Refusal};
use super::log::{Log, News};
use crate::Error;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::{HORIZON, Role};
use crate::list::List;
use crate::travel::NOWHERE;

/// Writes the fixed steps of one vehicle.
pub(super) struct Past<'p, 'a> {
    pub driver: Driver<'p>,
    pub log: Log<'p>,
    pub news: &'p News,
    pub route: &'p [Step],
    pub cancelled: &'p dyn Fn(u16) -> bool,
    pub steps: &'p mut List<'a, Step>,
    /// Where this vehicle's begin among the `steps`.
    pub first: usize,
}

/// Whether a step is where a leg ends.
fn is_call(step: &Step) -> bool {
    !matches!(step.action, Action::Carry | Action::Break)
}

impl Past<'_, '_> {
    /// Returns how many steps of the route are used up. The last step written that is not
    /// [`Action::Carry`] tells where and when the vehicle is free again.
    pub fn write(&mut self) -> Result<usize, Error> {
        let ended = self.route.last().is_some_and(|step| step.action == Action::Halt);
        let used = match self.news.report {
            _ if ended => self.keep(self.route.len())?,
            Some(event) => self.as_reported(event)?,
            None => self.as_planned()?,
        };
        if used == 0 || ended {
            return Ok(used);
        }
        let is_home = self.last().is_some_and(|last| self.driver.is_home(&last));
        if !is_home && !self.news.broken {
            self.take_overdue_breaks()?;
        }
        // What was loaded for the current trip is aboard, whether or not it will be delivered.
        let (last, vehicle) = (self.last(), self.driver.vehicle);
        for step in self.route.iter().skip(used).take_while(|step| step.action != Action::Load) {
            if matches!(step.action, Action::Serve | Action::Carry)
                && self.driver.role(step.place) == Role::LOADED
            {
                self.push(Step::instant(vehicle, step.place, Action::Carry, 0))?;
            }
        }
        if let Some(last) = last.filter(|_| self.news.broken && !is_home) {
            self.push(Step::instant(vehicle, last.place, Action::Halt, last.leave.max(self.log.now)))?;
        }
        Ok(used)
    }

    fn written(&self) -> &[Step] {
        &self.steps[self.first..]
    }

    fn last(&self) -> Option<Step> {
        self.written().iter().rfind(|step| step.action != Action::Carry).copied()
    }

    fn push(&mut self, step: Step) -> Result<(), Error> {
        let [arrive, start, leave] = [step.arrive, step.start, step.leave].map(|time| time.min(HORIZON));
        self.steps.try_push(Step { arrive, start, leave, ..step })
    }

    fn keep(&mut self, count: usize) -> Result<usize, Error> {
        self.route[..count].iter().try_for_each(|&step| self.push(step)).map(|()| count)
    }

    /// The earliest time at which the vehicle can do anything new.
    fn free(&self) -> u32 {
        self.log.now.max(self.news.held)
    }

    /// A stay without work, from `arrive` until the vehicle is free.
    fn pass(&self, place: u16, arrive: u32) -> Step {
        Step {
            leave: arrive.max(self.free()),
            ..Step::instant(self.driver.vehicle, place, Action::Pass, arrive)
        }
    }

    /// A break whose window has closed meanwhile is taken at once.
    fn take_overdue_breaks(&mut self) -> Result<(), Error> {
        while let Some(rest) =
            self.last().and_then(|last| self.driver.break_due(self.written(), 0, last.leave))
        {
            self.push(rest)?;
        }
        Ok(())
    }

    fn as_planned(&mut self) -> Result<usize, Error> {
        let (route, now) = (self.route, self.log.now);
        let Some(at) = route.iter().rposition(|step| is_call(step) && step.start <= now) else {
            return Ok(0);
        };
        let (current, next) = (route[at], (at + 1..route.len()).find(|&index| is_call(&route[index])));
        let between = &route[at + 1..next.unwrap_or(route.len())];
        let begun = between.iter().filter(|step| step.action == Action::Break && step.start < now);
        let stays_put =
            next.is_none_or(|next| route[next].place == current.place) && begun.clone().next().is_none();
        if current.action == Action::Depart && (current.leave >= now || stays_put) {
            return Ok(0);
        }
        self.keep(at)?;
        match next.filter(|_| current.leave < now && !self.news.broken) {
            Some(next) => {
                route[at..next].iter().try_for_each(|&step| self.push(step))?;
                return Ok(next + usize::from(self.finish_leg(route[next])?));
            }
            None if current.action == Action::Return => {
                self.push(self.pass(current.place, current.arrive))?
            }
            None if self.news.broken => {
                [&current].into_iter().chain(begun).try_for_each(|&step| self.push(step))?
            }
            None => {
                self.push(Step { leave: (current.leave + self.news.delay).max(self.free()), ..current })?
            }
        }
        Ok(at + 1)
    }

    /// Drives on to `next`, and tells whether it is served there. The breaks of that leg are written.
    fn finish_leg(&mut self, next: Step) -> Result<bool, Error> {
        let (since, mut arrive) = (self.log.now.max(self.news.was_held), next.arrive);
        if next.arrive > self.log.now {
            let breaks = self.written().iter().filter(|step| step.action == Action::Break);
            let resting = breaks.fold(0, |sum: u32, rest| {
                sum.saturating_add(rest.leave.saturating_sub(rest.start.max(since)))
            });
            let (_, remaining) = self.log.traffic(next.arrive.saturating_sub(since).saturating_sub(resting));
            arrive = (self.free() + remaining)
                .saturating_add(resting)
                .max(self.last().map_or(0, |last| last.leave));
        }
        loop {
            let (served, stay) = (self.serve(next, arrive.min(HORIZON)), self.pass(next.place, arrive));
            let busy_until = served
                .map_or(if self.driver.is_home(&stay) { arrive } else { stay.leave }, |step| step.leave);
            // A break that could not wait for that is taken on the way.
            let Some(rest) = self.driver.break_due(self.written(), self.free(), busy_until) else {
                return self.push(served.unwrap_or(stay)).map(|()| served.is_some());
            };
            arrive = rest.leave.max(arrive.saturating_add(rest.leave - rest.start));
            self.push(rest)?;
        }
    }

    /// The planned stop after arriving then, if it can still be made.
    fn serve(&self, planned: Step, arrive: u32) -> Option<Step> {
        if planned.action != Action::Serve || (self.cancelled)(planned.place) {
            return None;
        }
        let (driver, setup) = (&self.driver, self.driver.setup(self.written(), planned.place));
        let mut ready = if self.free() > self.log.now {
            arrive.max(self.free()) + setup
        } else {
            (arrive + setup).max(self.log.now)
        };
        // A wait that the plan chose, for a later window or a shorter ride, is kept.
        if driver.extras.is_some() && planned.start > planned.arrive + setup {
            ready = ready.max(planned.start);
        }
        let start = driver.earliest_start(self.written(), planned.place, ready)?;
        // A late shipment may no longer get there, so the search decides whether to collect it.
        let is_in_doubt = driver.role(planned.place) == Role::PICKUP && start > planned.start;
        (!is_in_doubt).then(|| Step {
            arrive,
            start,
            leave: start + driver.service(planned.place),
            ..planned
        })
    }

    fn as_reported(&mut self, event: usize) -> Result<usize, Error> {
        let Change::Progress { last_stop, time, position, .. } = self.log.events[event].change else {
            return Ok(0);
        };
        let (route, now) = (self.route, self.log.now);
        let works = |step: &Step| matches!(step.action, Action::Load | Action::Serve);
        let confirmed = route.iter().rposition(|step| step.reported && works(step));
        // Of several loadings at one depot, the nearest in time is meant.
        let matching =
            route.iter().enumerate().filter(|(_, step)| works(step) && Some(step.place) == last_stop);
        let at = matching
            .min_by_key(|&(at, step)| (Some(at) < confirmed, step.leave.abs_diff(time)))
            .map(|(at, _)| at);
        if at.is_none() && last_stop.is_some() {
            return Err(Refusal::NotOnRoute.of(event));
        }
        if at < confirmed
            || confirmed.is_some_and(|earlier| Some(earlier) != at && time < route[earlier].leave)
        {
            return Err(Refusal::BackInTime.of(event));
        }
        match (at, position) {
            (Some(at), _) => {
                // A driver who is ahead has not had a break that was to end later.
                for &step in route[..at]
                    .iter()
                    .filter(|step| step.action != Action::Break || step.reported || step.leave <= time)
                {
                    self.push(step)?;
                }
                let (step, start) = (route[at], time.saturating_sub(self.driver.service(route[at].place)));
                let is_repeated = Some(at) == confirmed && time >= step.leave;
                self.push(if is_repeated {
                    step
                } else {
                    Step { arrive: start, start, leave: time, ..step }
                })?;
            }
            (None, None) => return Ok(0),
            (None, Some(position)) => {
                let start = Some(self.driver.start()).filter(|&start| start != NOWHERE).unwrap_or(position);
                let departure = route.first().map_or(time, |step| step.leave);
                self.push(Step::instant(self.driver.vehicle, start, Action::Depart, departure))?;
            }
        }
        self.confirm_until(time);

        // Without a position, it is taken to be still at the stop, which promises nothing impossible.
        let (used, place) = (at.map_or(1, |at| at + 1), position.or(last_stop).unwrap_or(0));
        let resting = self.keep_breaks_since(route.get(used..).unwrap_or_default(), time)?;
        let since = if position.is_some() { now } else { time.max(self.last().map_or(0, |last| last.leave)) };
        match resting {
            Some(rest) => {
                self.push(Step {
                    reported: true,
                    ..Step::instant(rest.vehicle, place, Action::Pass, rest.start)
                })?;
                self.push(Step { place, leave: rest.leave.max(self.free()), ..rest })?;
            }
            None => {
                let stay = self.pass(place, since);
                self.push(Step {
                    leave: if self.news.broken { now } else { stay.leave },
                    reported: true,
                    ..stay
                })?;
            }
        }
        Ok(used)
    }

    /// Marks the steps so far as reported. Earlier ones cannot have ended after a later one began.
    fn confirm_until(&mut self, mut limit: u32) {
        for step in self.steps[self.first..].iter_mut().rev().filter(|step| step.action != Action::Carry) {
            let early = step.leave.saturating_sub(limit);
            let start = step.start.saturating_sub(early).min(limit);
            *step = Step {
                arrive: step.arrive.min(start),
                start,
                leave: step.leave - early,
                reported: true,
                ..*step
            };
            limit = step.arrive;
        }
    }

    /// The breaks among `later` steps that were to begin by now are taken to have, though not before
    /// `time`. Writes those that are over, and returns one that is not.
    fn keep_breaks_since(&mut self, later: &[Step], time: u32) -> Result<Option<Step>, Error> {
        let now = self.log.now;
        for planned in later.iter().filter(|step| step.action == Action::Break && step.start < now) {
            let Some(last) = self.last() else { break };
            let start = planned.start.max(time).max(last.leave);
            let leave = start + planned.leave.saturating_sub(planned.start);
            let rest = Step { place: last.place, arrive: start, start, leave, reported: true, ..*planned };
            if leave > now {
                return Ok(Some(rest));
            }
            self.push(rest)?;
        }
        Ok(None)
    }
}
