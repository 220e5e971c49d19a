//! Delivery problems in the kernel's integers.

use cellroute_kernel::Cost;
use cellroute_kernel::delivery::{self as kernel, MAX_LOAD, Planner};

use super::scale::{money_units, quantity, whole_units};
use super::travel::KernelTravel;
use crate::error::{Error, Result};
use crate::model::delivery::{HORIZON, Problem, Step};

/// A problem in the kernel's integers.
pub(crate) struct Tables {
    depots: Vec<kernel::Depot>,
    vehicles: Vec<kernel::Vehicle>,
    orders: Vec<kernel::Order>,
    depot_costs: Vec<kernel::DepotCost>,
    barred: Vec<bool>,
    cost_per_time: u32,
    pub travel: KernelTravel,
    /// Kernel units per unit of money.
    pub money: f64,
}

impl Tables {
    /// `headroom` is a further cost per order that the units of money must leave room for.
    pub fn new(problem: &Problem, headroom: f64) -> Result<Self> {
        let places = problem.places() + problem.waypoints.len();
        let travel = KernelTravel::new(
            &problem.travel,
            places,
            |place| problem.position_at(place),
            |place| problem.matrix_row(place),
        );
        let (far, slow) = travel.longest();
        if matches!(travel, KernelTravel::Points(..)) && far.max(slow) > HORIZON.into() {
            return Err(Error::at(
                "travel",
                format!("the places are too far apart: a leg may be at most {HORIZON} metres or seconds"),
            ));
        }
        let load = load_units(problem)?;
        let money = delivery_money(problem, load, far, slow, headroom)?;
        let cost = |amount: f64| (amount * money).round() as Cost;
        // Only the order of sizes matters, so each becomes its rank in the fleet, from 1.
        let mut sizes: Vec<f64> = problem.vehicles.iter().map(|vehicle| vehicle.size).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        let rank = |size: f64| sizes.partition_point(|&other| other <= size) as u32;
        let mut limits = problem
            .depots
            .iter()
            .map(|depot| depot.max_vehicle_size)
            .chain(problem.orders.iter().map(|order| order.max_vehicle_size));
        let restricted = limits.any(|limit| sizes.last().is_some_and(|&largest| largest > limit));

        let depots = problem.depots.iter().map(|depot| kernel::Depot {
            window: depot.window,
            max_vehicle_size: rank(depot.max_vehicle_size),
            load_time: depot.load_time,
            cost_per_trip: cost(depot.cost_per_trip),
            cost_per_unit: cost(depot.cost_per_unit / load),
        });
        let vehicles = problem.vehicles.iter().map(|vehicle| kernel::Vehicle {
            home: vehicle.home as u16,
            size: if restricted { rank(vehicle.size) } else { 0 },
            capacity: quantity(vehicle.capacity, load, f64::floor).min(MAX_LOAD),
            shift: vehicle.shift,
            max_trips: vehicle.max_trips.min(u16::MAX.into()) as u16,
            max_stops: vehicle.max_stops.min(u16::MAX.into()) as u16,
            max_duration: vehicle.max_duration,
            max_distance: vehicle.max_distance,
            fixed_cost: cost(vehicle.fixed_cost),
            cost_per_distance: cost(vehicle.cost_per_distance) as u32,
            loads_first_at_home: vehicle.loads_first_at_home,
            barred: vehicle.barred.map(|row| row as u16),
        });
        let orders = problem.orders.iter().map(|order| kernel::Order {
            quantity: quantity(order.quantity, load, f64::ceil).min(MAX_LOAD),
            window: order.window,
            service_time: order.service_time,
            max_vehicle_size: rank(order.max_vehicle_size),
            release: order.release,
        });
        let depot_costs = problem.orders.iter().zip(0..).flat_map(|(terms, order)| {
            terms.depot_costs.iter().map(move |&(depot, amount)| kernel::DepotCost {
                order,
                depot: depot as u16,
                cost: cost(amount),
            })
        });
        Ok(Self {
            depots: depots.collect(),
            vehicles: vehicles.collect(),
            orders: orders.collect(),
            depot_costs: depot_costs.collect(),
            barred: problem.barred.concat(),
            cost_per_time: cost(problem.cost_per_time) as u32,
            travel,
            money,
        })
    }

    pub fn problem(&self) -> kernel::Problem<'_> {
        let Self { depots, vehicles, orders, depot_costs, barred, travel, .. } = self;
        kernel::Problem {
            depots,
            vehicles,
            orders,
            depot_costs,
            barred,
            cost_per_time: self.cost_per_time,
            travel,
        }
    }
}

/// Kernel units per unit of quantity. No load that a vehicle may carry is beyond [`MAX_LOAD`] in them.
fn load_units(problem: &Problem) -> Result<f64> {
    let quantities = problem.orders.iter().map(|order| order.quantity);
    let total: f64 = quantities.clone().sum();
    let capacities = problem.vehicles.iter().map(|vehicle| vehicle.capacity.min(total));
    let heaviest = capacities.chain(quantities.clone()).fold(0.0, f64::max);
    whole_units(quantities, &[1.0], f64::from(MAX_LOAD) / heaviest)
        .ok_or_else(|| Error::new("the quantities are too large; state them in a larger unit"))
}

fn delivery_money(problem: &Problem, load: f64, far: f64, slow: f64, headroom: f64) -> Result<f64> {
    let Problem { depots, vehicles, orders, .. } = problem;
    fn most<T>(items: &[T], value: impl Fn(&T) -> f64) -> f64 {
        items.iter().map(value).fold(0.0, f64::max)
    }
    let extras = orders.iter().flat_map(|order| order.depot_costs.iter().map(|&(_, cost)| cost));
    let opening = most(orders, |o| o.window.open.max(o.release).into())
        + most(depots, |d| d.window.open.into())
        + 2.0 * most(vehicles, |v| v.shift.open.into());
    let time =
        opening + most(orders, |o| o.service_time.into()) + most(depots, |d| d.load_time.into()) + 3.0 * slow;
    let per_distance = most(vehicles, |v| v.cost_per_distance);
    let shipping =
        most(depots, |d| d.cost_per_trip) + most(depots, |d| d.cost_per_unit) * most(orders, |o| o.quantity);
    let alone =
        time * problem.cost_per_time + 3.0 * far * per_distance + most(vehicles, |v| v.fixed_cost) + shipping;
    let amounts = (depots.iter().flat_map(|depot| [depot.cost_per_trip, depot.cost_per_unit / load]))
        .chain(vehicles.iter().flat_map(|vehicle| [vehicle.fixed_cost, vehicle.cost_per_distance]))
        .chain(extras.clone())
        .chain([problem.cost_per_time]);
    money_units(
        amounts,
        (alone + headroom) * (orders.len() + 1) as f64 + extras.sum::<f64>(),
        per_distance.max(problem.cost_per_time),
    )
}

/// The steps of the plan in `planner`.
pub(crate) fn timetable(planner: &mut Planner) -> Vec<Step> {
    let mut steps = Vec::new();
    planner.timetable(&mut |step| steps.push(step));
    steps
}
