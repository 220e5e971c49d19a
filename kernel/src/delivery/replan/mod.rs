//! Replanning a day that is under way.
//!
//! Each route is cut at `now`. What has happened stays: finished stops, the stop being served and the
//! leg being driven. The rest is an ordinary [`Instance`], in which a vehicle under way starts where
//! its past ends and alone can deliver the goods that it has aboard.

mod event;
mod past;

use bytemuck::{Pod, Zeroable};
pub use event::{Change, Event, Refusal, TRAFFIC_RANGE};
use event::{Log, News};

use past::{Past, is_between_trips, is_home};

use super::fleet::Kind;
use super::instance::{Situation, Standing};
use super::routes::UNASSIGNED;
use super::{Action, HORIZON, Instance, Planner, Problem, Step};
use crate::list::List;
use crate::travel::Leg;
use crate::{Cost, Error, MAX_COST, Memory, NONE};

/// The state of a day, beside its [`Problem`], which must hold the orders and roads as they are now.
#[derive(Clone, Copy, Debug)]
pub struct Update<'a> {
    /// The current plan, with its times.
    pub plan: &'a [Step],
    /// Every event of the day, in order. The new ones are dated `now`.
    pub events: &'a [Event],
    /// How many of the events the plan takes into account already.
    pub known: usize,
    /// The time.
    pub now: u32,
    /// Charged for each order moved to another vehicle.
    pub stability: Cost,
}

/// What is known of one order.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Ledger {
    aboard: u16,
    promised: u16,
    cancelled: u16,
    /// Delivered, or taken back to a depot.
    closed: u16,
}

/// How one vehicle goes on.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Outset {
    kind: Kind,
    /// Its free steps in the old plan.
    rest: [u32; 2],
    /// Its fixed steps.
    past: [u32; 2],
    available: u64,
}

/// The part of a day that is still open, and the past to put before its plan.
pub struct Replanning<'a> {
    instance: Instance<'a>,
    day: Day<'a>,
}

struct Day<'a> {
    problem: Problem<'a>,
    plan: &'a [Step],
    past: &'a [Step],
    outsets: &'a [Outset],
    ledger: &'a [Ledger],
    traffic: u32,
    stability: Cost,
}

impl<'a> Replanning<'a> {
    /// Applies the new events to the plan. `past` needs room for the plan and three more steps for each
    /// vehicle.
    ///
    /// # Errors
    /// [`Error::Event`] for an event that cannot have happened, [`Error::ForeignPlan`], and those of
    /// [`Instance::new`].
    pub fn new(
        problem: &Problem<'a>,
        update: &Update<'a>,
        past: &'a mut [Step],
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        problem.validate()?;
        if update.now > HORIZON
            || update.known > update.events.len()
            || !(0..=MAX_COST).contains(&update.stability)
        {
            return Err(Error::OutOfRange { what: "update", index: 0 });
        }
        let log = Log { events: update.events, known: update.known, now: update.now };
        log.validate(problem)?;
        validate_plan(problem, update.plan)?;
        let depots = problem.depots.len();
        let ledger = memory.table_of(problem.orders.len(), |_| Ledger {
            aboard: NONE,
            promised: NONE,
            cancelled: 0,
            closed: 0,
        })?;
        let cancellations = || {
            log.events.iter().enumerate().filter_map(|(index, event)| {
                if let Change::Cancel { order } = event.change { Some((index, order)) } else { None }
            })
        };
        for (index, order) in cancellations() {
            if core::mem::replace(&mut ledger[order as usize].cancelled, 1) == 1 {
                return Err(Refusal::Cancelled.of(index));
            }
        }

        let (outsets, traffic) = (memory.table::<Outset>(problem.vehicles.len())?, log.traffic(0).0);
        let mut past = List::over(past);
        for (outset, vehicle) in outsets.iter_mut().zip(0..) {
            let [from, to] = [vehicle, vehicle + 1]
                .map(|vehicle| update.plan.partition_point(|step| step.vehicle < vehicle));
            let (route, first) = (&update.plan[from..to], past.len());
            let news = &log.news(vehicle, problem.vehicles[vehicle as usize].shift.open);
            let cancelled = &|place: u16| ledger[place as usize - depots].cancelled != 0;
            let used = Past { problem, log, vehicle, news, route, cancelled, steps: &mut past }
                .write()?
                .min(route.len());
            enter(problem, &past[first..], &route[used..], news, ledger);
            *outset = Outset {
                kind: kind(
                    problem,
                    vehicle,
                    &past[first..],
                    !route.is_empty(),
                    log.now.max(news.held),
                    traffic,
                ),
                rest: [from + used, to].map(|at| at as u32),
                past: [first, past.len()].map(|at| at as u32),
                available: (!news.broken
                    && past[first..].last().is_none_or(|last| last.action != Action::Halt))
                .into(),
            };
        }
        let delivered = |order: u16| {
            past.iter()
                .any(|step| step.action == Action::Serve && step.place as usize == depots + order as usize)
        };
        if let Some((index, _)) =
            cancellations().find(|&(index, order)| index >= log.known && delivered(order))
        {
            return Err(Refusal::Delivered.of(index));
        }
        let day = Day {
            problem: *problem,
            plan: update.plan,
            past: past.into_slice(),
            outsets,
            ledger,
            traffic,
            stability: update.stability,
        };
        Ok(Self { instance: Instance::build(problem, &day, memory)?, day })
    }

    /// What is left to plan.
    pub fn instance(&self) -> &Instance<'a> {
        &self.instance
    }

    /// Gives `planner`, which must be one of [`instance`](Self::instance), what still fits of the old
    /// plan, with the other orders inserted. Start the cells from it.
    pub fn resume(&self, planner: &mut Planner) {
        let rests = self.day.outsets.iter().zip(0..).map(|(Outset { rest: [from, to], .. }, vehicle)| {
            (vehicle, &self.day.plan[*from as usize..*to as usize])
        });
        planner.adopt_routes(rests);
    }

    /// Gives `emit` the whole day: each vehicle's past, then its route in `planner`.
    pub fn timetable(&self, planner: &mut Planner, emit: &mut dyn FnMut(Step)) {
        planner.name_vehicles();
        let (problem, planner) = (&self.day.problem, &*planner);
        let mut routes = planner.named_routes().peekable();
        for (outset, vehicle) in self.day.outsets.iter().zip(0..) {
            let past = &self.day.past[outset.past[0] as usize..outset.past[1] as usize];
            let slot = routes.next_if(|&(named, _)| named == vehicle).map(|(_, slot)| slot);
            let Some(at) = past.iter().rposition(|step| step.action != Action::Carry) else {
                slot.into_iter().for_each(|slot| planner.steps(vehicle, slot, emit));
                continue;
            };
            let last = past[at];
            let delivered_after_all = |step: &Step| {
                let node = self.instance.node_of[step.place as usize];
                self.day.ledger[step.place as usize - problem.depots.len()].aboard == vehicle
                    && planner.routes.slot_of.get(node as usize).is_some_and(|&slot| slot != UNASSIGNED)
            };
            let earlier = past[..at].iter().chain(&past[at + 1..]);
            // A stay at a depot is held back, since it may be the wait before a loading or the return.
            let mut held = Some(last).filter(|last| is_between_trips(problem, last));
            let shown = if held.is_some() || last.action == Action::Halt { None } else { Some(&last) };
            let steps = past[..at].iter().chain(shown).chain(earlier.skip(at));
            steps
                .filter(|step| step.action != Action::Carry || !delivered_after_all(step))
                .for_each(|&step| emit(step));
            let mut resume = |step: Step| match held.take() {
                Some(stay) if stay.place == step.place && step.action == Action::Load => {
                    emit(Step { arrive: stay.arrive, ..step })
                }
                stay => stay.into_iter().chain([step]).for_each(&mut *emit),
            };
            let home = problem.vehicles[vehicle as usize].home;
            match slot {
                Some(slot) => planner.steps(vehicle, slot, &mut |step| {
                    if step.action != Action::Depart {
                        resume(step)
                    }
                }),
                None if last.action == Action::Halt => emit(last),
                None if is_home(problem, &last) => {
                    emit(Step::instant(vehicle, home, Action::Return, last.arrive))
                }
                None => resume(Step::instant(
                    vehicle,
                    home,
                    Action::Return,
                    last.leave + leg(problem, last.place, home, self.day.traffic).duration,
                )),
            }
        }
    }
}

fn validate_plan(problem: &Problem, plan: &[Step]) -> Result<(), Error> {
    let fits = |step: &Step| {
        let places = match step.action {
            Action::Depart | Action::Load | Action::Return => 0..problem.depots.len(),
            Action::Serve | Action::Carry => problem.depots.len()..problem.places(),
            Action::Pass | Action::Halt => 0..problem.travel.places(),
        };
        (step.vehicle as usize) < problem.vehicles.len()
            && places.contains(&step.place.into())
            && step.arrive.max(step.start).max(step.leave) <= HORIZON
    };
    if plan.iter().all(fits) && plan.is_sorted_by_key(|step| step.vehicle) {
        Ok(())
    } else {
        Err(Error::ForeignPlan)
    }
}

fn leg(problem: &Problem, from: u16, to: u16, traffic: u32) -> Leg {
    if from == to { Leg::default() } else { problem.travel.leg(from.into(), to.into()).slowed(traffic) }
}

/// Enters what one vehicle's fixed and free steps say of their orders.
fn enter(problem: &Problem, past: &[Step], rest: &[Step], news: &News, ledger: &mut [Ledger]) {
    let current_trip = past
        .iter()
        .rposition(|step| step.action == Action::Load || is_between_trips(problem, step))
        .unwrap_or(0);
    let still_out = past.get(current_trip).is_some_and(|step| step.action == Action::Load);
    for (at, step) in past.iter().chain(rest).enumerate() {
        let Some(entry) =
            (step.place as usize).checked_sub(problem.depots.len()).and_then(|order| ledger.get_mut(order))
        else {
            continue;
        };
        match step.action {
            Action::Serve if at < past.len() => entry.closed = 1,
            // Others load a broken vehicle's orders afresh, and owe it nothing for them.
            _ if news.broken => {}
            Action::Serve => entry.promised = step.vehicle,
            Action::Carry if at < past.len() && at > current_trip && still_out => entry.aboard = step.vehicle,
            Action::Carry if at < past.len() => entry.closed = 1,
            _ => {}
        }
    }
}

/// The vehicle after its `past`. One that has not left can leave from `free` on.
fn kind(problem: &Problem, vehicle: u16, past: &[Step], had_route: bool, free: u32, traffic: u32) -> Kind {
    let fresh = Kind::of(&problem.vehicles[vehicle as usize]);
    let moves = past.iter().filter(|step| step.action != Action::Carry);
    let Some(last) = moves.clone().next_back() else {
        return Kind {
            open: fresh.open.max(free as i32),
            only: if had_route { vehicle } else { NONE },
            ..fresh
        };
    };
    let driven: i64 = moves
        .clone()
        .zip(moves.skip(1))
        .map(|(from, to)| i64::from(leg(problem, from.place, to.place, 1000).distance))
        .sum();
    let trips = past.iter().filter(|step| step.action == Action::Load).count().min(u16::MAX.into()) as u16;
    let (per_time, homeward) =
        (Cost::from(problem.cost_per_time), leg(problem, last.place, fresh.home, traffic));
    Kind {
        start: last.place,
        open: last.leave as i32,
        last_departure: last.leave as i32,
        only: vehicle,
        loads_first_at_home: fresh.loads_first_at_home * u16::from(trips == 0),
        // A route costs what it adds to going straight home, or to having stopped on getting there.
        fixed_cost: match is_home(problem, last) {
            true => per_time * Cost::from(last.leave.saturating_sub(last.arrive)),
            false if homeward.is_reachable() => {
                -Cost::from(homeward.distance) * Cost::from(fresh.rate)
                    - Cost::from(homeward.duration) * per_time
            }
            false => 0,
        },
        max_trips: fresh.max_trips.saturating_sub(trips),
        max_distance: fresh.max_distance - driven,
        max_duration: if fresh.max_duration < HORIZON as i32 {
            fresh.max_duration - last.leave.saturating_sub(past[0].leave) as i32
        } else {
            fresh.max_duration
        },
        ..fresh
    }
}

impl Situation for Day<'_> {
    fn kind(&self, _: &Problem, vehicle: u16) -> Option<Kind> {
        let outset = &self.outsets[vehicle as usize];
        (outset.available != 0).then_some(outset.kind)
    }

    fn standing(&self, order: usize) -> Option<Standing> {
        let Ledger { aboard, promised, cancelled, closed } = self.ledger[order];
        (cancelled + closed == 0).then_some(Standing { aboard, promised })
    }

    fn traffic(&self) -> u32 {
        self.traffic
    }

    fn stability(&self) -> Cost {
        self.stability
    }

    fn is_timed(&self) -> bool {
        true
    }
}
