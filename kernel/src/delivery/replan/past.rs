//! Cuts one vehicle's route at `now`: what stays, as the events leave it, and what is free.

use super::event::{Change, Refusal};
use super::log::{Log, News};
use crate::Error;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::{HORIZON, Problem};
use crate::list::List;
use crate::travel::Leg;

/// Writes the fixed steps of one vehicle.
pub(super) struct Past<'p, 'a> {
    pub problem: &'p Problem<'p>,
    pub log: Log<'p>,
    pub vehicle: u16,
    pub news: &'p News,
    pub route: &'p [Step],
    pub cancelled: &'p dyn Fn(u16) -> bool,
    pub steps: &'p mut List<'a, Step>,
}

impl Past<'_, '_> {
    /// Returns how many steps of the route are used up. The last step written that is not
    /// [`Action::Carry`] tells where and when the vehicle is free again.
    pub fn write(&mut self) -> Result<usize, Error> {
        let ended = self.route.last().is_some_and(|step| step.action == Action::Halt);
        let first = self.steps.len();
        let used = match self.news.report {
            _ if ended => self.keep(self.route.len())?,
            Some(event) => self.as_reported(event)?,
            None => self.as_planned()?,
        };
        if used == 0 || ended {
            return Ok(used);
        }
        let last = self.steps[first..].iter().rfind(|step| step.action != Action::Carry).copied();
        // What was loaded for the current trip is aboard, whether or not it will be delivered.
        let aboard = self.route.iter().skip(used).take_while(|step| step.action != Action::Load);
        for step in aboard.filter(|step| matches!(step.action, Action::Serve | Action::Carry)) {
            self.push(Step::instant(self.vehicle, step.place, Action::Carry, 0))?;
        }
        if let Some(last) = last.filter(|last| self.news.broken && !is_home(self.problem, last)) {
            self.push(Step::instant(self.vehicle, last.place, Action::Halt, last.leave.max(self.log.now)))?;
        }
        Ok(used)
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
        Step { leave: arrive.max(self.free()), ..Step::instant(self.vehicle, place, Action::Pass, arrive) }
    }

    fn as_planned(&mut self) -> Result<usize, Error> {
        let (route, now) = (self.route, self.log.now);
        let Some(at) = route.iter().rposition(|step| step.action != Action::Carry && step.start <= now)
        else {
            return Ok(0);
        };
        let current = route[at];
        let next = route.iter().enumerate().skip(at + 1).find(|(_, step)| step.action != Action::Carry);
        if current.action == Action::Depart
            && (current.leave >= now || next.is_none_or(|(_, next)| next.place == current.place))
        {
            return Ok(0);
        }
        self.keep(at)?;
        let Some((index, &next)) = next.filter(|_| current.leave < now && !self.news.broken) else {
            let step = match current.action {
                Action::Return => self.pass(current.place, current.arrive),
                _ if self.news.broken => current,
                _ => Step { leave: (current.leave + self.news.delay).max(self.free()), ..current },
            };
            return self.push(step).map(|()| at + 1);
        };
        route[at..index].iter().try_for_each(|&step| self.push(step))?;
        let remaining = next.arrive.saturating_sub(now.max(self.news.was_held));
        let arrive =
            if next.arrive > now { self.free() + self.log.traffic(remaining).1 } else { next.arrive };
        let stay = self.pass(next.place, arrive);
        let order = (next.place as usize)
            .checked_sub(self.problem.depots.len())
            .and_then(|order| self.problem.orders.get(order));
        match order.filter(|order| {
            next.action == Action::Serve && stay.leave <= order.window.close && !(self.cancelled)(next.place)
        }) {
            Some(order) => {
                let start = stay.leave.max(order.window.open);
                self.push(Step { arrive, start, leave: start + order.service_time, ..next })
                    .map(|()| index + 1)
            }
            None => self.push(stay).map(|()| index),
        }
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
        let first = self.steps.len();
        let used = match at {
            Some(at) => {
                let step = route[at];
                let depot = self.problem.depots.get(step.place as usize);
                let work = depot.map_or_else(
                    || self.problem.orders[step.place as usize - self.problem.depots.len()].service_time,
                    |depot| depot.load_time,
                );
                self.keep(at)?;
                let start = time.saturating_sub(work);
                self.push(if Some(at) == confirmed && time >= step.leave {
                    step
                } else {
                    Step { arrive: start, start, leave: time, ..step }
                })?;
                at + 1
            }
            None if position.is_none() => return Ok(0),
            None => {
                let home = self.problem.vehicles[self.vehicle as usize].home;
                self.push(Step::instant(
                    self.vehicle,
                    home,
                    Action::Depart,
                    route.first().map_or(time, |step| step.leave),
                ))?;
                1
            }
        };
        // Earlier steps cannot have ended after a later one began.
        let mut limit = time;
        for step in self.steps[first..].iter_mut().rev().filter(|step| step.action != Action::Carry) {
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
        // Without a position, it is taken to be still at the stop, which promises nothing impossible.
        let stay = match (position, last_stop) {
            (Some(place), _) => self.pass(place, now),
            (None, place) => self.pass(place.unwrap_or(0), time),
        };
        self.push(Step { leave: if self.news.broken { now } else { stay.leave }, reported: true, ..stay })
            .map(|()| used)
    }
}

/// Whether a vehicle's last fixed step is at a depot that it was sent to with nothing left to deliver.
pub(super) fn is_between_trips(problem: &Problem, last: &Step) -> bool {
    last.action == Action::Pass && !last.reported && (last.place as usize) < problem.depots.len()
}

/// Whether that depot is its home, so that its day is over unless it is sent out again.
pub(super) fn is_home(problem: &Problem, last: &Step) -> bool {
    is_between_trips(problem, last) && last.place == problem.vehicles[last.vehicle as usize].home
}

/// A leg in traffic of so many thousandths.
pub(super) fn leg(problem: &Problem, from: u16, to: u16, traffic: u32) -> Leg {
    if from == to { Leg::default() } else { problem.travel.leg(from.into(), to.into()).slowed(traffic) }
}
