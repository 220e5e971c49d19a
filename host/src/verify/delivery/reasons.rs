//! Says why an order is unassigned: the first obstacle that no vehicle gets past.

use super::history::History;
use super::itinerary::closing;
use super::roads::leg_by;
use crate::model::delivery::{Action, End, HORIZON, Order, Plan, Problem, Step, Unassigned, Vehicle};

/// How far a vehicle gets with the order as its only work. Later variants are nearer to success.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    NoDepot,
    DepotClosed,
    NoRoad,
    /// The negated earliest arrival, so that the earliest is the greatest.
    Late(i64),
    /// The negated excess over the shift or a limit on the route.
    Overtime(i64),
    TooLong,
    None,
}

/// A vehicle, with where and when it is free.
struct VehicleStart<'a> {
    vehicle: &'a Vehicle,
    place: usize,
    ready: i64,
}

/// The legs as they are now.
type Legs<'a> = &'a dyn Fn(usize, usize) -> Option<(i64, i64)>;

/// The orders that the plan's steps leave open, each with its reason.
pub(crate) fn explain_unassigned(original: &Problem, plan: &Plan) -> Vec<Unassigned> {
    let problem = &*original.after(&plan.history);
    let (history, depots) = (History::new(problem, &original.travel, &plan.history), problem.depots.len());
    let mut open = vec![true; problem.orders.len()];
    let served = plan
        .steps
        .iter()
        .filter(|step| step.action == Action::Serve && problem.order_at(step.place.into()).is_some());
    served.for_each(|step| open[step.place as usize - depots] = false);
    history.iter().flat_map(|history| &history.cancelled).for_each(|&order| open[order] = false);
    for order in 0..open.len() {
        let delivery = problem.end_of(order, End::Delivery);
        if delivery != order {
            open[order] = open[delivery] && !history.as_ref().is_some_and(|h| h.cancelled.contains(&order));
            open[delivery] = false;
        }
    }
    if !open.contains(&true) {
        return Vec::new();
    }
    let legs: Legs = &|from, to| {
        history.as_ref().map_or_else(
            || leg_by(problem, &problem.travel, from, to),
            |history| history.leg(&Vehicle::plain(String::new()), history.now, from, to),
        )
    };
    let mut pasts: Vec<&[Step]> = vec![&[]; problem.vehicles.len()];
    let mut carriers = vec![None; problem.orders.len()];
    for (route, history) in plan.routes().filter_map(|route| Some((route, history.as_ref()?))) {
        let vehicle = route[0].vehicle as usize;
        pasts[vehicle] = history.past(route);
        let carried = route
            .iter()
            .enumerate()
            .filter(|(_, step)| step.action == Action::Carry && !history.is_broken(vehicle));
        carried.for_each(|(at, step)| carriers[step.place as usize - depots] = Some((vehicle, at)));
    }
    let start_of = |index: usize| {
        let (vehicle, free) =
            (&problem.vehicles[index], history.as_ref().map_or(0, |history| history.free(index)));
        let last = pasts[index].iter().rfind(|step| step.action != Action::Carry);
        let (place, ready) =
            last.map_or((vehicle.home, vehicle.shift.open), |step| (step.place.into(), step.leave));
        VehicleStart { vehicle, place, ready: free.max(ready.into()) }
    };
    let can_load = |&index: &usize| {
        let trips = pasts[index].iter().filter(|step| step.action == Action::Load).count();
        let vehicle = &problem.vehicles[index];
        trips < vehicle.max_trips as usize
            && vehicle.max_stops > 0
            && !history.as_ref().is_some_and(|history| history.is_broken(index))
    };
    let mut seen = std::collections::HashSet::new();
    let distinct = |start: &VehicleStart| {
        seen.insert((
            start.place,
            start.ready,
            format!("{:?}", Vehicle { id: String::new(), ..start.vehicle.clone() }),
        ))
    };
    let fleet: Vec<VehicleStart> =
        (0..problem.vehicles.len()).filter(can_load).map(start_of).filter(distinct).collect();
    let explain = |order: usize| match carriers[order] {
        None => Unassigned { order, reason: reason(problem, &fleet, depots + order, legs), aboard: None },
        Some((vehicle, at)) => {
            let unloaded = pasts[vehicle].iter().skip(at).any(|step| {
                (step.place as usize) < depots
                    && (step.action != Action::Pass || !step.reported)
                    && Some(i64::from(step.arrive)) <= history.as_ref().map(|history| history.now)
            });
            let reason = undelivered_reason(problem, &start_of(vehicle), depots + order, unloaded, legs);
            Unassigned { order, reason, aboard: (!unloaded).then_some(vehicle) }
        }
    };
    (0..problem.orders.len()).filter(|&order| open[order]).map(explain).collect()
}

/// Why goods that were loaded are not delivered.
fn undelivered_reason(
    problem: &Problem,
    &VehicleStart { vehicle, place: here, ready }: &VehicleStart,
    place: usize,
    unloaded: bool,
    legs: Legs,
) -> String {
    let (order, name) = (&problem.orders[place - problem.depots.len()], &vehicle.id);
    if unloaded {
        return format!("{name} was delayed, and took its goods back to a depot");
    }
    let cause = match legs(here, place).zip(legs(place, vehicle.home)) {
        None => "there is no road to it, or none back".to_owned(),
        Some(((_, out), _)) if ready + out > closing(order.window) => {
            let [close, arrival] =
                [order.window.close.into(), ready + out].map(|time| problem.units.time(time));
            format!(
                "a delay makes its window impossible: it closes at {close}, and {name} cannot be there before {arrival}"
            )
        }
        Some(((_, out), (_, back)))
            if (ready + out).max(order.window.open.into()) + i64::from(order.service_time) + back
                > closing(vehicle.shift) =>
        {
            format!("after a delay, {name} cannot serve it and be home within its shift")
        }
        Some(_) => {
            format!("after a delay, {name} cannot meet its window as well as its other stops and its shift")
        }
    };
    format!("{cause}; its goods are still aboard {name}")
}

fn reason(problem: &Problem, fleet: &[VehicleStart], place: usize, legs: Legs) -> String {
    let (order, units) = (&problem.orders[place - problem.depots.len()], problem.units);
    let Some(smallest) = fleet.iter().map(|start| start.vehicle.size).reduce(f64::min) else {
        return "no vehicle is available".to_owned();
    };
    if smallest > order.max_vehicle_size {
        return format!(
            "it admits vehicles up to size {}, and the smallest is {smallest}",
            order.max_vehicle_size
        );
    }
    let admitted = fleet.iter().filter(|VehicleStart { vehicle, .. }| {
        vehicle.size <= order.max_vehicle_size && !problem.bars(vehicle, place)
    });
    let Some(largest) = admitted.clone().map(|start| start.vehicle.capacity).reduce(f64::max) else {
        return "no vehicle is allowed to serve it".to_owned();
    };
    if order.quantity > largest {
        return format!(
            "its {} exceeds every vehicle that may enter it (largest: {largest})",
            order.quantity
        );
    }
    let hauls: Vec<_> = (0..problem.depots.len()).map(|depot| legs(depot, place)).collect();
    let mut nearest = Obstacle::NoDepot;
    'fleet: for start in admitted.filter(|start| start.vehicle.capacity >= order.quantity) {
        let back = legs(place, start.vehicle.home);
        for (depot, &haul) in hauls.iter().enumerate() {
            nearest =
                nearest.max(obstacle(problem, start, depot, order, [legs(start.place, depot), haul, back]));
            if nearest == Obstacle::None {
                break 'fleet;
            }
        }
    }
    match nearest {
        Obstacle::NoDepot => "no depot admits a vehicle that can carry it".to_owned(),
        Obstacle::DepotClosed if order.release > 0 => {
            format!("it is released at {}, and no vehicle that can carry it can load after that before the depots close", units.time(order.release.into()))
        }
        Obstacle::DepotClosed => "no vehicle that can carry it reaches a depot before loading closes".to_owned(),
        Obstacle::NoRoad => "there is no road to it from a depot, or none back".to_owned(),
        Obstacle::Late(arrival) => {
            format!("its window closes at {}, and the earliest that a vehicle can be there is {}", units.time(order.window.close.into()), units.time(-arrival))
        }
        Obstacle::Overtime(excess) => format!("any vehicle that served it would be home at least {} after its shift ends", units.span(-excess)),
        Obstacle::TooLong => "even alone, it makes a route longer than vehicles are allowed".to_owned(),
        Obstacle::None => "every vehicle that could serve it is full or busy then; add a vehicle or a trip, or widen its window".to_owned(),
    }
}

/// `legs` are to the depot, on to the order, and home.
fn obstacle(
    problem: &Problem,
    &VehicleStart { vehicle, ready, .. }: &VehicleStart,
    dock: usize,
    order: &Order,
    legs: [Option<(i64, i64)>; 3],
) -> Obstacle {
    let depot = &problem.depots[dock];
    let barred = if vehicle.loads_first_at_home { dock != vehicle.home } else { problem.bars(vehicle, dock) };
    if barred || vehicle.size > depot.max_vehicle_size {
        return Obstacle::NoDepot;
    }
    let [Some(out), Some(haul), Some(back)] = legs else {
        return Obstacle::NoRoad;
    };
    let loading = (ready + out.1).max(depot.window.open.max(order.release).into());
    let arrival = loading + i64::from(depot.load_time) + haul.1;
    let home = arrival.max(order.window.open.into()) + i64::from(order.service_time) + back.1;
    let busy = out.1 + i64::from(depot.load_time) + haul.1 + i64::from(order.service_time) + back.1;
    if loading > closing(depot.window) {
        Obstacle::DepotClosed
    } else if arrival > closing(order.window) {
        Obstacle::Late(-arrival)
    } else if home > closing(vehicle.shift) {
        Obstacle::Overtime(closing(vehicle.shift) - home)
    } else if (vehicle.max_duration < HORIZON && busy > vehicle.max_duration.into())
        || (out.0 + haul.0 + back.0) as u64 > vehicle.max_distance
    {
        Obstacle::TooLong
    } else {
        Obstacle::None
    }
}
