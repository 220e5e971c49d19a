//! One vehicle's legs, stays and breaks, for working out its past.

use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::{Break, Extras, HORIZON, Problem, Role, Rules, VehicleId, VehicleTerms};
use crate::id::Maybe;
use crate::travel::{Leg, NOWHERE, leg_between};

/// A vehicle, on a day with or without further rules.
#[derive(Clone, Copy)]
pub(super) struct Driver<'d> {
    pub problem: &'d Problem<'d>,
    pub rules: &'d Rules<'d>,
    pub extras: Option<&'d Extras<'d>>,
    pub vehicle: u16,
}

impl<'d> Driver<'d> {
    pub fn terms(&self) -> Option<&'d VehicleTerms> {
        Some(self.extras?.vehicle(VehicleId(self.vehicle)))
    }

    /// Where its day begins, or [`NOWHERE`].
    pub fn start(&self) -> u16 {
        self.terms().map_or(self.problem.vehicles[usize::from(self.vehicle)].home, |terms| terms.start)
    }

    /// Where its day ends, or [`NOWHERE`].
    pub fn end(&self) -> u16 {
        self.terms().map_or(self.problem.vehicles[usize::from(self.vehicle)].home, |terms| terms.end)
    }

    /// A leg in traffic of so many thousandths.
    pub fn leg(&self, from: u16, to: u16, traffic: u32) -> Leg {
        let profile = self.terms().and_then(|terms| terms.profile.get());
        let travel = profile.map_or(self.problem.travel, |profile| self.rules.roads[usize::from(profile)]);
        let leg = leg_between(travel, from, to, traffic);
        Leg {
            duration: self.terms().map_or(leg.duration, |terms| terms.pace.apply(leg.duration as i32) as u32),
            ..leg
        }
    }

    /// Of a depot or an order.
    pub fn role(&self, place: u16) -> Role {
        self.extras.map_or(Role::LOADED, |extras| extras.stop(place).role)
    }

    /// How long it loads or serves at a depot or an order.
    pub fn service(&self, place: u16) -> u32 {
        let (depots, orders, index) = (self.problem.depots, self.problem.orders, usize::from(place));
        match self.extras.zip(self.terms()) {
            Some((extras, terms)) => extras.stay(terms, place)[1] as u32,
            None => depots
                .get(index)
                .map_or_else(|| orders[index - depots.len()].service_time, |depot| depot.load_time),
        }
    }

    /// The site of the run of stops that `past` ends in, and what that has spent on setups.
    pub fn parking(&self, past: &[Step]) -> (Maybe<u16>, i32) {
        let Some((extras, terms)) = self.extras.zip(self.terms()) else { return (Maybe::none(), 0) };
        past.iter().fold((terms.parked_at, 0), |run, step| match step.action {
            Action::Serve => {
                (Maybe::some(extras.stop(step.place).site), extras.setup(terms, run, step.place).1)
            }
            Action::Load | Action::Pass => (Maybe::none(), 0),
            _ => run,
        })
    }

    /// The setup at an order, directly after `past`.
    pub fn setup(&self, past: &[Step], place: u16) -> u32 {
        self.extras
            .zip(self.terms())
            .map_or(0, |(extras, terms)| extras.setup(terms, self.parking(past), place).0 as u32)
    }

    /// The earliest start of service at an order from `ready` on, after `past`, if there is one.
    pub fn earliest_start(&self, past: &[Step], place: u16, ready: u32) -> Option<u32> {
        let Some(extras) = self.extras else {
            let window = self.problem.orders[usize::from(place) - self.problem.depots.len()].window;
            return (ready <= window.close).then_some(ready.max(window.open));
        };
        let (stop, ready) = (extras.stop(place), ready.min(HORIZON + 1) as i32);
        let starts = extras
            .windows(stop.windows)
            .iter()
            .map(|&[open, close]| (ready.max(open), close + stop.max_late));
        let (start, _) = starts.into_iter().find(|(start, latest)| start <= latest)?;
        let pickup =
            past.iter().find(|step| step.action == Action::Serve && Maybe::some(step.place) == stop.partner);
        pickup.is_none_or(|pickup| start <= pickup.leave as i32 + stop.max_ride).then_some(start as u32)
    }

    /// Its breaks that `past` has neither taken nor missed.
    pub fn breaks_after(&self, past: &[Step]) -> &'d [Break] {
        let Some((extras, terms)) = self.extras.zip(self.terms()) else { return &[] };
        let (mut left, departure) = (extras.breaks(terms), past.first().map_or(0, |step| step.leave as i32));
        let is_due = |rest: &Break| extras.every_break || extras.hull(rest)[1] > departure;
        for step in past.iter().filter(|step| step.action == Action::Break) {
            let taken =
                left.iter().position(|rest| is_due(rest) || extras.hull(rest)[1] >= step.start as i32);
            left = &left[taken.map_or(left.len(), |taken| taken + 1)..];
        }
        &left[left.iter().position(is_due).unwrap_or(left.len())..]
    }

    /// The next break after `past`, taken as soon as it can from `free` on, if its window closes before `until`.
    pub fn break_due(&self, past: &[Step], free: u32, until: u32) -> Option<Step> {
        let last = past.iter().rfind(|step| step.action != Action::Carry)?;
        break_due(self.extras?, self.breaks_after(past).first()?, last, free, until)
    }

    /// Whether a last fixed step is where its day ends, so that that is over unless it is sent out again.
    pub fn is_home(&self, last: &Step) -> bool {
        is_idle(last) && [last.place, NOWHERE].contains(&self.end())
    }
}

/// `rest` after the step `last` and from `free` on, if its window closes before `until`.
fn break_due(extras: &Extras, rest: &Break, last: &Step, free: u32, until: u32) -> Option<Step> {
    let free = free.max(last.leave).min(HORIZON) as i32;
    let open =
        extras.windows(rest.windows).iter().find(|window| window[1] >= free).map_or(free, |window| window[0]);
    let step = Step::instant(last.vehicle, last.place, Action::Break, open.max(free) as u32);
    (i64::from(extras.hull(rest)[1]) < until.into())
        .then_some(Step { leave: step.start + rest.duration as u32, ..step })
}

/// Drives from `last` straight home, gives `emit` those of the `breaks` that fall due on the way, and
/// returns the time of arrival.
pub(super) fn drive_home(
    breaks: Option<(&Extras, &[Break])>,
    mut last: Step,
    drive: u32,
    emit: &mut dyn FnMut(Step),
) -> u32 {
    let mut arrive = last.leave + drive;
    let Some((extras, breaks)) = breaks else { return arrive };
    for rest in breaks {
        let until = if extras.every_break { u32::MAX } else { arrive };
        let Some(step) = break_due(extras, rest, &last, 0, until) else { break };
        (arrive, last) = (step.leave.max(arrive.saturating_add(step.leave - step.start)), step);
        emit(step);
    }
    arrive
}

/// The first of the `breaks`, as far as they fit whole and in their windows into an idle `stay`.
pub(super) fn breaks_within(extras: &Extras, breaks: &[Break], stay: Step) -> impl Iterator<Item = Step> {
    let mut last = Step { leave: stay.arrive, ..stay };
    breaks.iter().map_while(move |rest| {
        last = break_due(extras, rest, &last, 0, u32::MAX)?;
        (last.leave <= stay.leave && last.start as i32 <= extras.hull(rest)[1]).then_some(last)
    })
}

/// Whether a vehicle's last fixed step is at a place that it was sent to, with nothing to do there.
fn is_idle(last: &Step) -> bool {
    last.action == Action::Pass && !last.reported
}

/// Whether that place is a depot, so that it has nothing left to deliver.
pub(super) fn is_between_trips(problem: &Problem, last: &Step) -> bool {
    is_idle(last) && usize::from(last.place) < problem.depots.len()
}
