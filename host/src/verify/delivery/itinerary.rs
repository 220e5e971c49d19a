//! One route as the calls that it makes, each with its terms and the leg to it.

use crate::model::delivery::{Action, Depot, HORIZON, Order, Problem, Step, Vehicle, Window};

/// A step other than the departure or a break.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub step: Step,
    /// The order, if it is served here.
    pub order: Option<&'a Order>,
    /// The earliest start.
    pub open: i64,
    /// The latest start, unless the order's windows say that.
    pub close: i64,
    /// Spent directly before the start.
    pub setup: i64,
    /// Spent from the start on.
    pub stay: i64,
    /// The distance and duration to here, if there is a road.
    pub leg: Option<(i64, i64)>,
    /// How much later than its windows allow it may start.
    pub grace: i64,
    /// Whether it lies behind a vehicle that reports, so that no rule can be held against it.
    pub is_history: bool,
    /// Whether its goods have stayed aboard from the trip before.
    pub is_carried_over: bool,
}

impl<'a> Call<'a> {
    pub fn free(step: Step) -> Self {
        Self {
            step,
            order: None,
            open: 0,
            close: i64::MAX,
            setup: 0,
            stay: 0,
            leg: Some((0, 0)),
            grace: 0,
            is_history: false,
            is_carried_over: false,
        }
    }

    pub fn loading(step: Step, depot: &Depot) -> Self {
        let (open, close) = (depot.window.open.into(), closing(depot.window));
        Self { open, close, stay: depot.load_time.into(), ..Self::free(step) }
    }

    pub fn serving(step: Step, order: &'a Order) -> Self {
        let release = if order.needs_loading { 0 } else { order.release };
        let (open, stay) = (order.window.open.max(release).into(), order.service_time.into());
        Self { order: Some(order), open, stay, ..Self::free(step) }
    }

    /// Keeps a loading from starting before an order of its trip is released.
    pub fn wait_for(&mut self, order: &Order) {
        if order.needs_loading {
            self.open = self.open.max(order.release.into());
        }
    }

    /// The time that it takes without any wait, its leg included.
    pub fn busy(&self) -> i64 {
        self.driving() + self.setup + self.stay
    }

    pub fn place(&self) -> usize {
        self.step.place.into()
    }

    pub fn driving(&self) -> i64 {
        self.leg.map_or(0, |(_, duration)| duration)
    }
}

/// A break that the plan lists.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rest {
    pub start: i64,
    pub end: i64,
    pub reported: bool,
}

/// A shipment with a limit on its ride, by the indices of its calls.
#[derive(Clone, Copy)]
pub(super) struct Ride {
    pub pickup: usize,
    pub delivery: usize,
    pub most: i64,
}

pub(super) struct Itinerary<'a> {
    pub day: &'a Problem,
    pub index: usize,
    pub vehicle: &'a Vehicle,
    /// The departure, with its time if the plan states one.
    pub start: Step,
    /// The last is the return or the breakdown.
    pub calls: Vec<Call<'a>>,
    /// In order of time.
    pub rests: Vec<Rest>,
    pub rides: Vec<Ride>,
}

impl<'a> Itinerary<'a> {
    /// The calls of a well-formed route, as yet without their legs, setups and rides.
    pub fn new(day: &'a Problem, route: &[Step], replanned: bool) -> Self {
        let index = route[0].vehicle as usize;
        let vehicle = &day.vehicles[index];
        let (mut calls, mut rests) = (Vec::<Call>::with_capacity(route.len()), Vec::new());
        let mut loading: Option<usize> = None;
        let (mut carried, mut carried_over) = (Vec::new(), Vec::new());
        for &step in route {
            let (order, is_carried_over) =
                (day.order_at(step.place.into()), carried_over.contains(&step.place));
            if let (Action::Serve | Action::Carry, Some(order), Some(at), false) =
                (step.action, order, loading, is_carried_over)
            {
                calls[at].wait_for(order);
            }
            match (step.action, order) {
                (Action::Load, _) => {
                    (loading, carried_over) = (Some(calls.len()), std::mem::take(&mut carried));
                    calls.push(Call::loading(step, &day.depots[step.place as usize]));
                }
                (Action::Serve, Some(order)) => {
                    calls.push(Call { is_carried_over, ..Call::serving(step, order) })
                }
                (Action::Carry, _) => {
                    carried.push(step.place);
                    calls.push(Call { is_carried_over, ..Call::free(step) });
                }
                (Action::Pass | Action::Fail, _) => calls.push(Call::free(step)),
                (Action::Break, _) => rests.push(Rest {
                    start: step.start.into(),
                    end: step.leave.into(),
                    reported: step.reported,
                }),
                _ => {}
            }
        }
        rests.sort_unstable();

        let mut places = calls.iter().filter(|call| call.step.action != Action::Carry).map(Call::place);
        let origin = day.place_of(vehicle, vehicle.rules.start).or(places.clone().next());
        let origin = origin.unwrap_or(vehicle.home);
        let goal = day.place_of(vehicle, vehicle.rules.end).or(places.next_back()).unwrap_or(origin);
        let start = Step {
            reported: route[0].reported,
            ..Step::instant(index as u16, origin as u16, Action::Depart, route[0].leave)
        };
        calls.push(match route[route.len() - 1] {
            halt if halt.action == Action::Halt => Call::free(halt),
            last => {
                let step = if replanned { last } else { Step::instant(index as u16, 0, Action::Return, 0) };
                Call { close: closing(vehicle.shift), ..Call::free(Step { place: goal as u16, ..step }) }
            }
        });
        Self { day, index, vehicle, start, calls, rests, rides: Vec::new() }
    }

    /// Each trip's calls. Those before the first loading come as a trip too, even if none is a stop.
    pub fn trips(&self) -> impl Iterator<Item = &[Call<'a>]> {
        self.calls.chunk_by(|_, next| next.step.action != Action::Load)
    }

    /// The calls for the orders that a trip serves or carries, with those.
    pub fn goods<'t>(
        &self,
        trip: &'t [Call<'a>],
    ) -> impl Iterator<Item = (&'t Call<'a>, &'a Order)> + Clone + use<'a, 't> {
        let day = self.day;
        let steps = trip.iter().filter(|call| matches!(call.step.action, Action::Serve | Action::Carry));
        steps.filter_map(move |call| Some((call, day.order_at(call.place())?)))
    }

    pub fn distance(&self) -> i64 {
        self.calls.iter().filter_map(|call| call.leg).map(|(distance, _)| distance).sum()
    }
}

/// The depot where a trip loads, if it does.
pub(super) fn dock(trip: &[Call]) -> Option<usize> {
    (trip[0].step.action == Action::Load).then(|| trip[0].place())
}

/// The end of a window, where one that is always open has none.
pub(super) fn closing(window: Window) -> i64 {
    if window.close < HORIZON { window.close.into() } else { i64::MAX / 4 }
}
