//! Says why an order is unassigned: the first obstacle that no vehicle gets past.

use super::drive::closing;
use crate::model::delivery::{Action, HORIZON, Order, Problem, Step, Unassigned, Vehicle};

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

/// The orders that `steps` do not serve, each with its reason.
pub(crate) fn explain_unassigned(problem: &Problem, steps: &[Step]) -> Vec<Unassigned> {
    let mut served = vec![false; problem.places()];
    steps
        .iter()
        .filter(|step| step.action == Action::Serve)
        .for_each(|step| served[step.place as usize] = true);
    let left: Vec<usize> = (problem.depots.len()..problem.places()).filter(|&place| !served[place]).collect();
    if left.is_empty() {
        return Vec::new();
    }
    let mut seen = std::collections::HashSet::new();
    let distinct = |vehicle: &&Vehicle| {
        seen.insert(format!("{:?}", Vehicle { id: String::new(), ..(*vehicle).clone() }))
    };
    let fleet: Vec<&Vehicle> = problem
        .vehicles
        .iter()
        .filter(|vehicle| vehicle.max_trips > 0 && vehicle.max_stops > 0)
        .filter(distinct)
        .collect();
    let explain = |place: usize| Unassigned {
        order: place - problem.depots.len(),
        reason: reason(problem, &fleet, place),
    };
    left.into_iter().map(explain).collect()
}

fn reason(problem: &Problem, fleet: &[&Vehicle], place: usize) -> String {
    let (order, units) = (&problem.orders[place - problem.depots.len()], problem.units);
    let Some(smallest) = fleet.iter().map(|vehicle| vehicle.size).reduce(f64::min) else {
        return "no vehicle is available".to_owned();
    };
    if smallest > order.max_vehicle_size {
        return format!(
            "it admits vehicles up to size {}, and the smallest is {smallest}",
            order.max_vehicle_size
        );
    }
    let admitted = fleet
        .iter()
        .filter(|vehicle| vehicle.size <= order.max_vehicle_size && !problem.bars(vehicle, place));
    let Some(largest) = admitted.clone().map(|vehicle| vehicle.capacity).reduce(f64::max) else {
        return "no vehicle is allowed to serve it".to_owned();
    };
    if order.quantity > largest {
        return format!(
            "its {} exceeds every vehicle that may enter it (largest: {largest})",
            order.quantity
        );
    }
    let hauls: Vec<_> = (0..problem.depots.len()).map(|depot| problem.leg(depot, place)).collect();
    let mut nearest = Obstacle::NoDepot;
    'fleet: for vehicle in admitted.filter(|vehicle| vehicle.capacity >= order.quantity) {
        let back = problem.leg(place, vehicle.home);
        for (depot, &haul) in hauls.iter().enumerate() {
            nearest = nearest.max(obstacle(problem, vehicle, depot, order, haul.zip(back)));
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

/// `legs` are from the depot to the order, and from there home.
fn obstacle(
    problem: &Problem,
    vehicle: &Vehicle,
    dock: usize,
    order: &Order,
    legs: Option<((i64, i64), (i64, i64))>,
) -> Obstacle {
    let depot = &problem.depots[dock];
    let barred = if vehicle.loads_first_at_home { dock != vehicle.home } else { problem.bars(vehicle, dock) };
    if barred || vehicle.size > depot.max_vehicle_size {
        return Obstacle::NoDepot;
    }
    let Some((out, (haul, back))) = problem.leg(vehicle.home, dock).zip(legs) else {
        return Obstacle::NoRoad;
    };
    let loading = (i64::from(vehicle.shift.open) + out.1).max(depot.window.open.max(order.release).into());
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
