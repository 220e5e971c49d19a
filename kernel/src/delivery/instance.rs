use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::fleet::{Fleet, Kind};
use super::{Order, Problem};
use crate::travel::{Legs, Neighbours, sort_by_locality};
use crate::{Cost, Error, Memory, NONE};

/// How many depots are tried for a new trip, unless the search is thorough.
const NEAR_DEPOTS: usize = 4;
/// The shortfall of one unassigned order. Priorities add to it, and never add up to it.
pub(super) const ONE_ORDER: u32 = 1 << 16;

/// A depot, an order, or the place where a vehicle under way starts.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Node {
    /// For a depot, the cost of a trip. For an order, roughly the least that serving it adds.
    pub cost: Cost,
    pub open: i32,
    pub close: i32,
    pub service: i32,
    pub quantity: i32,
    pub release: i32,
    pub max_size: u32,
    /// The shortfall if the order is unassigned.
    pub weight: u32,
    pub depot_distance: i32,
    /// The vehicle that has the goods aboard.
    pub aboard: u16,
    /// The vehicle from which a move is charged.
    pub promised: u16,
    pub near_depots: [u16; NEAR_DEPOTS],
    pub unused: u32,
}

/// What is still to be done about one order.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub aboard: u16,
    pub promised: u16,
}

/// The state of the day from which an instance plans.
pub(super) trait Situation {
    /// The vehicle's kind, with `start` a place, unless it is out of service.
    fn kind(&self, problem: &Problem, vehicle: u16) -> Option<Kind> {
        Some(Kind::of(&problem.vehicles[vehicle as usize]))
    }

    /// The order's standing, unless it needs no planning.
    fn standing(&self, _order: usize) -> Option<Standing> {
        Some(Standing { aboard: NONE, promised: NONE })
    }

    /// Travel times, in thousandths of the problem's.
    fn traffic(&self) -> u32 {
        1000
    }

    /// The charge for moving an order off the vehicle promised.
    fn stability(&self) -> Cost {
        0
    }

    /// Whether the situation brings times that the problem may lack.
    fn is_timed(&self) -> bool {
        false
    }
}

struct Morning;

impl Situation for Morning {}

/// A [`Problem`] prepared for the search. It is read-only, so all cells share one.
///
/// Its nodes are the depots, the orders in an order that keeps neighbours together in memory, and
/// the starts of vehicles under way.
pub struct Instance<'a> {
    pub(super) nodes: &'a [Node],
    pub(super) depots: u16,
    pub(super) orders: Range<u16>,
    /// The node of each depot and open order, by place.
    pub(super) node_of: &'a [u16],
    pub(super) fleet: Fleet<'a>,
    pub(super) legs: Legs<'a>,
    pub(super) neighbours: Neighbours<'a>,
    /// The cost of loading each order at each depot; empty if all are 0.
    shipping: &'a [Cost],
    barred: &'a [bool],
    places: usize,
    pub(super) cost_per_time: Cost,
    pub(super) stability: Cost,
    pub(super) timed: bool,
    pub(super) counts_hours: bool,
    pub(super) has_releases: bool,
    /// Whether some vehicle may not go somewhere.
    pub(super) restricted: bool,
    pub(super) multi_trip: bool,
    /// The least fixed cost and the least rate of any vehicle.
    pub(super) cheapest: (Cost, Cost),
}

impl<'a> Instance<'a> {
    /// Checks `problem` and builds its tables in `memory`.
    ///
    /// # Errors
    /// If a value or a count is out of range, or `memory` runs out.
    pub fn new(problem: &Problem<'a>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        problem.validate()?;
        Self::build(problem, &Morning, memory)
    }

    /// `problem` must be valid.
    pub(super) fn build(
        problem: &Problem<'a>,
        situation: &dyn Situation,
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        let depots = problem.depots.len();
        let open = (0..problem.orders.len()).filter(|&order| situation.standing(order).is_some());
        let on_road = |vehicle| situation.kind(problem, vehicle).filter(|kind| kind.start as usize >= depots);
        let vehicles = 0..problem.vehicles.len() as u16;
        let orders = depots..depots + open.clone().count();
        let places: &mut [u16] = memory.table(orders.end + vehicles.clone().filter_map(on_road).count())?;
        let listed = (0..depots).chain(open.map(|order| depots + order)).map(|place| place as u16);
        places.iter_mut().zip(listed).for_each(|(slot, place)| *slot = place);
        sort_by_locality(problem.travel, &mut places[orders.clone()], memory)?;
        let node_of = memory.table_of(problem.places(), |_| NONE)?;
        places[..orders.end].iter().zip(0..).for_each(|(&place, node)| node_of[place as usize] = node);

        let start_of = memory.table_of(vehicles.len(), |_| NONE)?;
        let starts = vehicles.filter_map(|vehicle| Some((vehicle, on_road(vehicle)?.start)));
        for ((vehicle, place), node) in starts.zip(orders.end..) {
            (start_of[vehicle as usize], places[node]) = (node as u16, place);
        }
        let kind_of = |vehicle: u16| {
            let kind = situation.kind(problem, vehicle)?;
            Some(Kind {
                start: if (kind.start as usize) < depots { kind.start } else { start_of[vehicle as usize] },
                ..kind
            })
        };
        let fleet = Fleet::new(problem, &kind_of, memory)?;

        let timed = problem.is_timed() || situation.is_timed();
        let legs = Legs::new(problem.travel, places, situation.traffic(), timed, memory)?;
        let latest_start = fleet.kinds.iter().map(|kind| Cost::from(kind.open)).max().unwrap_or(0);
        problem.validate_costs(
            legs.longest,
            situation.stability().saturating_add(latest_start * Cost::from(problem.cost_per_time)),
        )?;
        let mut instance = Self {
            nodes: &[],
            depots: depots as u16,
            orders: orders.start as u16..orders.end as u16,
            neighbours: Neighbours::new(&legs, orders.clone(), memory)?,
            shipping: shipping_costs(problem, node_of, orders.end, memory)?,
            node_of,
            fleet,
            legs,
            barred: problem.barred,
            places: problem.places(),
            cost_per_time: problem.cost_per_time.into(),
            stability: situation.stability(),
            // A missing road shows as a leg that ends after every window.
            timed: timed || !legs.connected,
            counts_hours: problem.counts_hours(),
            has_releases: false,
            restricted: fleet.kinds.iter().any(|kind| kind.barred != NONE || kind.size > 0),
            multi_trip: fleet.kinds.iter().any(|kind| kind.max_trips > 1 || kind.only != NONE),
            cheapest: (
                fleet.kinds.iter().map(|kind| kind.fixed_cost).min().unwrap_or(0),
                fleet.kinds.iter().map(|kind| kind.rate.into()).min().unwrap_or(0),
            ),
        };
        instance.nodes =
            memory.table_of(orders.end, |node| instance.describe(problem, situation, node as u16))?;
        instance.has_releases = instance.nodes.iter().any(|node| node.release > 0);
        Ok(instance)
    }

    fn describe(&self, problem: &Problem, situation: &dyn Situation, node: u16) -> Node {
        let blank = Node { aboard: NONE, promised: NONE, ..Node::zeroed() };
        if let Some(depot) = problem.depots.get(node as usize) {
            return Node {
                cost: depot.cost_per_trip,
                open: depot.window.open as i32,
                close: depot.window.close as i32,
                service: depot.load_time as i32,
                max_size: depot.max_vehicle_size,
                ..blank
            };
        }
        let index = (self.legs.places[node as usize] - self.depots) as usize;
        let Order { quantity, window, service_time, max_vehicle_size, release } = problem.orders[index];
        let Some(Standing { aboard, promised }) = situation.standing(index) else {
            return blank;
        };
        let mut near = [(Cost::MAX, NONE); NEAR_DEPOTS];
        for depot in 0..self.depots {
            let haul = Cost::from(self.legs.distance(depot, node)) * self.cheapest.1.max(1);
            near[NEAR_DEPOTS - 1] = near[NEAR_DEPOTS - 1].min((haul + self.shipping(node, depot), depot));
            near.sort_unstable();
        }
        let shipping =
            (0..self.depots).map(|depot| self.shipping(node, depot)).min().filter(|_| aboard == NONE);
        Node {
            cost: shipping.unwrap_or(0) + Cost::from(service_time) * self.cost_per_time,
            open: window.open as i32,
            close: window.close as i32,
            service: service_time as i32,
            quantity: quantity as i32,
            release: if aboard == NONE { release as i32 } else { 0 },
            max_size: max_vehicle_size,
            weight: ONE_ORDER + u32::from(promised != NONE) + u32::from(aboard != NONE),
            depot_distance: (0..self.depots)
                .map(|depot| self.legs.distance(depot, node).min(self.legs.distance(node, depot)))
                .min()
                .unwrap_or(0),
            aboard,
            promised,
            near_depots: near.map(|(_, depot)| depot),
            unused: 0,
        }
    }

    #[inline]
    pub(super) fn node(&self, node: u16) -> &'a Node {
        &self.nodes[node as usize]
    }

    #[inline]
    pub(super) fn kind(&self, kind: u16) -> &'a Kind {
        &self.fleet.kinds[kind as usize]
    }

    /// Whether vehicles of `kind` may load at this depot or serve this order.
    #[inline]
    pub(super) fn admits(&self, kind: &Kind, node: u16) -> bool {
        !self.restricted
            || (kind.size <= self.node(node).max_size
                && (kind.barred == NONE
                    || !self.barred
                        [kind.barred as usize * self.places + self.legs.places[node as usize] as usize]))
    }

    #[inline]
    pub(super) fn shipping(&self, order: u16, depot: u16) -> Cost {
        self.shipping.get(order as usize * self.depots as usize + depot as usize).copied().unwrap_or(0)
    }

    /// The charge for giving `order` to `kind`.
    #[inline]
    pub(super) fn upheaval(&self, order: &Node, kind: &Kind) -> Cost {
        if order.promised == NONE || order.promised == kind.only { 0 } else { self.stability }
    }

    /// Whether an order's cost can depend on its depot or vehicle.
    pub(super) fn has_charges(&self) -> bool {
        !self.shipping.is_empty() || self.stability > 0
    }

    /// The most routes, and the most trips, that a plan can have.
    pub(super) fn most_routes_and_trips(&self) -> (usize, usize) {
        let kinds = self.fleet.kinds.iter().enumerate();
        let trips: usize =
            kinds.map(|(index, kind)| self.fleet.vehicles_of(index).len() * kind.max_trips as usize).sum();
        (self.fleet.len().min(self.orders.len()), trips.min(self.orders.len()))
    }
}

fn shipping_costs<'a>(
    problem: &Problem,
    node_of: &[u16],
    nodes: usize,
    memory: &mut dyn Memory<'a>,
) -> Result<&'a [Cost], Error> {
    if problem.depot_costs.is_empty() && problem.depots.iter().all(|depot| depot.cost_per_unit == 0) {
        return Ok(&[]);
    }
    let depots = problem.depots.len();
    let costs: &mut [Cost] = memory.table(nodes * depots)?;
    let mut charge = |order: usize, depot: usize, cost: Cost| {
        if node_of[depots + order] != NONE {
            costs[node_of[depots + order] as usize * depots + depot] += cost;
        }
    };
    for (index, order) in problem.orders.iter().enumerate() {
        for (depot, terms) in problem.depots.iter().enumerate() {
            charge(index, depot, terms.cost_per_unit * Cost::from(order.quantity));
        }
    }
    problem.depot_costs.iter().for_each(|extra| charge(extra.order.into(), extra.depot.into(), extra.cost));
    Ok(costs)
}
