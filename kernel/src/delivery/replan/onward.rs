//! Follows a vehicle from its last known step up to now, and cuts its day there.
//!
//! It is taken to keep to its route. What it has begun stays, and so does the leg that it is driving.

use super::clock::Clock;
use super::driver::Driver;
use super::event::Change;
use super::goods::load_aboard;
use super::journey::Journey;
use super::ledger::{Ledger, Mark};
use super::whereabouts::Verdict;
use crate::Error;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::{Role, VehicleId};

pub(super) struct Onward<'o, 'j, 'a> {
    pub journey: &'o mut Journey<'j, 'a>,
    pub driver: &'o Driver<'o>,
    pub clock: &'o Clock<'o>,
    pub ledger: &'o Ledger<'o>,
    pub verdict: Verdict,
    pub grace: u32,
}

impl Onward<'_, '_, '_> {
    /// Returns how many steps are past changing. The last of them that is not [`Action::Carry`] tells where and
    /// when the vehicle is free again.
    pub fn cut(&mut self) -> Result<usize, Error> {
        let end = match self.verdict {
            Verdict::Cut(end) => end,
            _ if self.has_left() => {
                let last = self.drive_on()?;
                self.journey.after(last)
            }
            _ => 0,
        };
        if end == 0 {
            return Ok(0);
        }
        let end = self.keep_begun_breaks(end);
        match self.clock.breakdown() {
            Some(time) => self.halt(end, time),
            None => self.stand(end),
        }
    }

    fn now(&self) -> u32 {
        self.clock.log.now
    }

    /// Up to when the vehicle has been following its route.
    fn until(&self) -> u32 {
        self.clock.breakdown().unwrap_or(self.now())
    }

    fn last_before(&self, end: usize) -> usize {
        self.journey[..end].iter().rposition(|step| step.action != Action::Carry).unwrap_or(0)
    }

    fn has_left(&self) -> bool {
        let (journey, until) = (&self.journey, self.until());
        let Some(departure) = journey.first() else { return false };
        let Some(first) = journey.find(1, Step::is_call) else { return departure.leave <= until };
        let has_begun = |step: &Step| step.action == Action::Break && step.start < until;
        journey.last_known() > 0
            || journey[first].start <= until
            || (departure.leave < until && journey[first].place != departure.place)
            || journey[..first].iter().any(has_begun)
    }

    /// Returns the last call that is past changing.
    fn drive_on(&mut self) -> Result<usize, Error> {
        let (mut at, until) = (self.journey.last_known(), self.until());
        loop {
            self.end_stay(at);
            let Some(next) = self.journey.find(at + 1, Step::is_call) else { return Ok(at) };
            let planned = self.journey[next];
            // A report lets the vehicle's own word overrule what was only assumed.
            let is_in_doubt = matches!(self.verdict, Verdict::Unfinished(_))
                && planned.action == Action::Serve
                && self.ledger.is(planned.place, Mark::Revised);
            self.journey.is_stale |= is_in_doubt && planned.start <= until;
            if !self.journey.is_stale && planned.start <= until {
                if planned.action == Action::Return {
                    self.journey[next].action = Action::Pass;
                }
                at = next;
                continue;
            }
            let is_broken = self.clock.breakdown().is_some();
            if self.journey[at].leave >= until || (is_broken && !self.journey.is_stale) {
                return Ok(at);
            }
            match self.reach(at, next)? {
                Some((reached, _)) if is_broken && self.journey[reached].start > until => return Ok(at),
                Some((reached, true)) if self.journey[reached].start <= until => at = reached,
                Some((reached, _)) => return Ok(reached),
                None => return Ok(at),
            }
        }
    }

    /// Times the end of a stay that is not over, since a delay may have begun or ended.
    fn end_stay(&mut self, at: usize) {
        let (step, now) = (self.journey[at], self.now());
        self.journey[at].leave = match step.action {
            _ if step.leave <= now => step.leave,
            Action::Pass => step.arrive.max(now),
            Action::Load | Action::Serve if !step.reported => {
                self.clock.work(step.start, self.driver.service(step.place)).max(now)
            }
            _ => step.leave,
        };
    }

    /// Drives from the call at `at` to the one at `next`, if there is a road. Returns where the step for that
    /// place is then, and whether the rest of the route still holds.
    fn reach(&mut self, at: usize, mut next: usize) -> Result<Option<(usize, bool)>, Error> {
        let (last, planned, now) = (self.journey[at], self.journey[next], self.now());
        let place = self.former_place(planned.place);
        let Some((since, left)) = self.leg(last, Step { place, ..planned }, &self.journey[at + 1..next])
        else {
            return Ok(None);
        };
        // A vehicle that left earlier than was planned may owe another break first.
        if self.journey.is_stale
            && let Some(first) = self
                .journey
                .find(at + 1, |step| step.action == Action::Break && step.start >= now)
                .filter(|&first| first < next)
            && self.driver.break_due(&self.journey[..first], 0, self.journey[first].start).is_some()
        {
            (first..next).for_each(|_| _ = self.journey.remove(first));
            next = first;
        }
        let mut free = last.leave;
        for rest in self.journey[at + 1..next].iter_mut().filter(|step| step.action == Action::Break) {
            *rest = rest.not_before(free);
            free = rest.leave;
        }
        // A break that has not begun can wait, if the stop would be lost for it.
        let clock = self.clock;
        let arrival = |steps: &[Step]| clock.drive(since, left, &steps[at + 1..]);
        let unbegun = self.journey.find(at + 1, |step| step.action == Action::Break && step.start >= now);
        if let Some(unbegun) = unbegun.filter(|&unbegun| unbegun < next)
            && self.make(next, arrival(&self.journey[..next])).is_none()
            && self.make(next, arrival(&self.journey[..unbegun])).is_some()
        {
            (unbegun..next).for_each(|_| _ = self.journey.remove(unbegun));
            next = unbegun;
        }
        loop {
            let arrive = arrival(&self.journey[..next]);
            let (made, stay) = (self.make(next, arrive), self.pass(planned, place, arrive));
            let step = made.unwrap_or(stay);
            let busy_until =
                if self.driver.is_home(&step) { arrive } else { self.clock.released(step.leave) };
            // A break that could not wait for that is taken on the way.
            match self.driver.break_due(&self.journey[..next], now, busy_until).filter(|_| step.start > now) {
                Some(rest) => self.journey.insert(next, rest)?,
                None if made.is_some() || !planned.is_work() => {
                    self.journey[next] = step;
                    return Ok(Some((next, true)));
                }
                None => return self.pass_by(next, stay).map(Some),
            }
            next += 1;
        }
    }

    /// Where an order was until a new event moved it.
    fn former_place(&self, place: u16) -> u16 {
        let moves = self.clock.log.news().take_while(|_| self.ledger.is(place, Mark::Revised));
        let mut formers = moves.filter_map(|entry| match entry.change {
            Change::Move { order, former } if self.ledger.place(order) == place => Some(former),
            _ => None,
        });
        formers.next().unwrap_or(place)
    }

    /// A time on the leg from `last` to `next`, and the driving that is then left.
    fn leg(&self, last: Step, next: Step, rests: &[Step]) -> Option<(u32, u32)> {
        let (traffic, is_stale) = (self.clock.traffic, self.journey.is_stale);
        if !is_stale && next.arrive <= self.now() {
            return Some((next.arrive.max(last.leave), 0));
        } else if !is_stale && traffic.has_new_roads_after(last.leave) {
            // Only the old plan still knows how long this leg is.
            return Some((self.now(), self.clock.left_to_drive(next.arrive, rests)));
        }
        let leg = self.driver.leg(last.place, next.place, traffic.at(last.leave));
        leg.is_reachable().then_some((last.leave, leg.duration))
    }

    /// A call without work. If the vehicle was to wait there for new orders, it still does.
    fn pass(&self, planned: Step, place: u16, arrive: u32) -> Step {
        let waits = planned.action == Action::Pass && planned.leave > planned.arrive;
        let leave = if waits { planned.leave.min(self.now()).max(arrive) } else { arrive };
        Step::instant(self.driver.vehicle, place, Action::Pass, 0).timed([arrive, arrive, leave])
    }

    /// The vehicle gets to the work at `at`, and does not do it. If that was some time ago, it has driven on.
    fn pass_by(&mut self, at: usize, stay: Step) -> Result<(usize, bool), Error> {
        let (planned, has_room) = (self.journey[at], self.journey.has_spare_room());
        let is_wanted_there = self.ledger.get(planned.place).is_some_and(|account| {
            !account.is(Mark::Cancelled) && (account.is(Mark::Revised) || account.is(Mark::Relisted))
        });
        self.journey.insert(at, stay)?;
        let has_driven_on =
            self.journey.is_stale && stay.leave < self.until() && planned.action == Action::Serve;
        if !has_driven_on || is_wanted_there || !has_room {
            return Ok((at, false));
        } else if self.driver.role(planned.place) == Role::LOADED {
            return Ok((at + usize::from(self.journey.carry(at + 1)), true));
        }
        self.journey.remove(at + 1);
        let delivery = self.driver.partner(planned.place);
        if let Some(delivery) =
            self.journey.find(at + 1, |step| step.action == Action::Serve && Some(step.place) == delivery)
        {
            self.journey.remove(delivery);
            self.journey.align(self.driver);
        }
        Ok((at, true))
    }

    /// The work at `at` after arriving then, if it can be taken to be done. Any other is left to the search.
    fn make(&self, at: usize, arrive: u32) -> Option<Step> {
        let planned = self.journey[at];
        let start = match planned.action {
            Action::Load if self.journey.is_stale => self.loading_start(at, arrive)?,
            Action::Serve if self.may_serve(at) => self.service_start(at, arrive)?,
            _ => return None,
        };
        let unfinished = if let Verdict::Unfinished(time) = self.verdict { time } else { 0 };
        let leave = self.clock.work(start, self.driver.service(planned.place)).max(unfinished);
        Some(Step { reported: false, ..planned }.timed([arrive, start, leave]))
    }

    /// A loading stays only once it has begun.
    fn loading_start(&self, at: usize, arrive: u32) -> Option<u32> {
        let (planned, window) = (self.journey[at], self.driver.window(self.journey[at].place));
        let trip = self.journey[at + 1..].iter().take_while(|step| step.action != Action::Load);
        let goods =
            trip.filter(|step| step.action == Action::Serve && self.driver.role(step.place) == Role::LOADED);
        let released = goods.clone().map(|step| self.driver.release(step.place)).fold(window.open, u32::max);
        let waited = if planned.start > planned.arrive { planned.start } else { 0 };
        let start = self.clock.released(arrive.max(released).max(waited));
        let is_revised = goods.clone().any(|step| self.ledger.is(step.place, Mark::Revised));
        (start <= self.until().min(window.close) && !is_revised).then_some(start)
    }

    fn may_serve(&self, at: usize) -> bool {
        let (driver, place) = (self.driver, self.journey[at].place);
        let Some(account) = self.ledger.get(place) else { return false };
        let is_withdrawn = [Mark::Cancelled, Mark::Failed, Mark::Revised, Mark::Relisted]
            .into_iter()
            .any(|mark| account.is(mark));
        let has_room = driver.extras.is_none_or(|extras| {
            extras.holds(VehicleId(driver.vehicle)).iter().enumerate().all(|(unit, hold)| {
                let change = i64::from(extras.goods_in(place, unit).change);
                change <= 0
                    || load_aboard(driver, extras, self.journey, at, unit)[0] + change <= hold.capacity.into()
            })
        });
        !is_withdrawn && driver.admits(place) && has_room
    }

    fn service_start(&self, at: usize, arrive: u32) -> Option<u32> {
        let (driver, planned, past, now) = (self.driver, self.journey[at], &self.journey[..at], self.now());
        let setup = driver.setup(past, planned.place);
        let mut ready = self.clock.work(self.clock.released(arrive), setup);
        if !self.journey.is_stale {
            ready = ready.max(now);
        }
        // A wait that the plan chose, for a later window or a shorter ride, is kept.
        if driver.may_choose_to_wait(planned.place) && planned.start > planned.arrive + setup {
            ready = ready.max(planned.start);
        }
        let start_within = |grace| {
            let start = driver.earliest_start(past, planned.place, ready, grace)?;
            driver.earliest_start(past, planned.place, self.clock.released(start), grace)
        };
        let is_aboard = matches!(driver.role(planned.place), Role::LOADED | Role::DELIVERY);
        let late = || start_within(self.grace).filter(|&start| is_aboard && start < now);
        let start = start_within(0).or_else(late)?;
        // A late shipment may no longer get there.
        let is_in_doubt =
            driver.role(planned.place) == Role::PICKUP && start > planned.start.max(now.saturating_sub(1));
        (!is_in_doubt).then_some(start)
    }

    /// Takes in the breaks from `end` on that began on a leg which leads nowhere now.
    fn keep_begun_breaks(&mut self, mut end: usize) -> usize {
        while let Some(rest) = self.journey.get(end).filter(|step| step.action == Action::Break) {
            let last = self.journey[self.last_before(end)];
            let rest = Step { place: last.place, ..rest.not_before(last.leave) };
            if rest.start >= self.until() {
                break;
            }
            self.journey[end] = rest;
            end += 1;
        }
        end
    }

    /// A vehicle that breaks down finishes the work in hand.
    fn halt(&mut self, end: usize, time: u32) -> Result<usize, Error> {
        let at = self.last_before(end);
        let last = &mut self.journey[at];
        if last.action == Action::Pass {
            last.leave = last.leave.min(time).max(last.arrive);
        }
        let last = *last;
        if self.driver.is_home(&last) {
            return Ok(end);
        }
        self.journey
            .insert(end, Step::instant(last.vehicle, last.place, Action::Halt, last.leave.max(time)))?;
        Ok(end + 1)
    }

    /// The vehicle stays where it is until it is free. Unless its day is over, it has the breaks that fit into
    /// that time, and then any whose window has closed.
    fn stand(&mut self, mut end: usize) -> Result<usize, Error> {
        let mut last = self.journey[self.last_before(end)];
        let free = self.clock.released(last.leave.max(self.now()));
        let idle = Step::instant(last.vehicle, last.place, Action::Pass, last.leave);
        let is_home =
            self.driver.is_home(if last.leave < free && last.action != Action::Pass { &idle } else { &last });
        while let Some(rest) =
            self.driver.break_due(&self.journey[..end], 0, free).filter(|rest| !is_home && rest.leave <= free)
        {
            self.journey.insert(end, rest)?;
            (last, end) = (rest, end + 1);
        }
        if last.action == Action::Pass {
            let at = self.last_before(end);
            self.journey[at].leave = free;
        } else if last.leave < free || (last.action == Action::Break && last.start < self.now()) {
            // After a break that has begun, the next leg is one of today's roads too.
            self.journey.insert(end, idle.timed([last.leave, last.leave, free]))?;
            end += 1;
        }
        let mut free = free;
        while let Some(rest) = self.driver.break_due(&self.journey[..end], 0, free).filter(|_| !is_home) {
            self.journey.insert(end, rest)?;
            (free, end) = (rest.leave, end + 1);
        }
        Ok(end)
    }
}
