//! Prepares a problem: numbers its nodes, groups its fleet and tables its legs.

use core::ops::Range;

use super::fleet::{Fleet, Kind};
use super::ids::{KindId, NodeId, VehicleId};
use super::input::{Depot, Order, Problem};
use super::node::{NEAR_DEPOTS, Node, ONE_ORDER};
use super::situation::{Commitment, Situation, StartOfDay};
use crate::id::{Id, Ids, Maybe};
use crate::travel::{Legs, Neighbours, sort_by_locality};
use crate::{Cost, Error, Memory};

/// A [`Problem`] prepared for the search. It is read-only, so all cells share one.
///
/// Its nodes are the depots, the orders in an order that keeps neighbours together in memory, and
/// the starts of vehicles under way.
pub struct Instance<'a> {
    /// Of the depots and orders.
    nodes: &'a [Node],
    first_order: NodeId,
    /// The node of each depot and open order, by place.
    node_of: &'a [Maybe<NodeId>],
    pub(crate) fleet: Fleet<'a>,
    pub(crate) legs: Legs<'a, NodeId>,
    pub(crate) neighbours: Neighbours<'a, NodeId>,
    /// The cost of loading each order at each depot; empty if all are 0.
    shipping: &'a [Cost],
    barred: &'a [bool],
    pub(crate) cost_per_time: Cost,
    pub(crate) stability: Cost,
    pub(crate) timed: bool,
    pub(crate) counts_hours: bool,
    pub(crate) has_releases: bool,
    /// Whether some vehicle may not go somewhere.
    pub(crate) restricted: bool,
    /// Whether a route can have several trips. Goods aboard are one.
    pub(crate) multi_trip: bool,
    /// The least fixed cost of any vehicle.
    pub(crate) least_fixed_cost: Cost,
    /// The least cost per distance of any vehicle.
    pub(crate) least_rate: Cost,
}

/// Which place each node stands for.
struct Numbering<'a> {
    places: &'a [u16],
    orders: Range<usize>,
    node_of: &'a [Maybe<NodeId>],
    /// The node at which each vehicle starts.
    start_of: &'a [NodeId],
}

impl<'a> Numbering<'a> {
    fn new(problem: &Problem, situation: &dyn Situation, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        let depots = problem.depots.len();
        let open = (0..problem.orders.len()).filter(|&order| situation.commitment(order).is_some());
        let starts = Ids::<VehicleId>::new(0..problem.vehicles.len())
            .filter_map(|vehicle| Some((vehicle, situation.availability(problem, vehicle)?.place)));
        let orders = depots..depots + open.clone().count();
        let on_road = starts.clone().filter(|&(_, place)| place as usize >= depots).count();

        let places: &mut [u16] = memory.table(orders.end + on_road)?;
        let listed = (0..depots).chain(open.map(|order| depots + order));
        places.iter_mut().zip(listed).for_each(|(slot, place)| *slot = place as u16);
        sort_by_locality(problem.travel, &mut places[orders.clone()], memory)?;
        let node_of = memory.table_of(problem.places(), |_| Maybe::none())?;
        for (node, &place) in places[..orders.end].iter().enumerate() {
            node_of[place as usize] = Maybe::some(NodeId::new(node));
        }

        let (start_of, mut next) = (memory.table(problem.vehicles.len())?, orders.end);
        for (vehicle, place) in starts {
            start_of[vehicle.index()] = NodeId(place);
            if place as usize >= depots {
                (start_of[vehicle.index()], places[next]) = (NodeId::new(next), place);
                next += 1;
            }
        }
        Ok(Self { places, orders, node_of, start_of })
    }
}

impl<'a> Instance<'a> {
    /// Checks `problem` and builds its tables in `memory`.
    ///
    /// # Errors
    /// If a value or a count is out of range, or `memory` runs out.
    pub fn new(problem: &Problem<'a>, memory: &mut dyn Memory<'a>) -> Result<Self, Error> {
        problem.validate()?;
        Self::build(problem, &StartOfDay, memory)
    }

    /// `problem` must be valid.
    pub(crate) fn build(
        problem: &Problem<'a>,
        situation: &dyn Situation,
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        let Numbering { places, orders, node_of, start_of } = Numbering::new(problem, situation, memory)?;
        let kind_of = |vehicle: VehicleId| {
            Some(Kind { start: start_of[vehicle.index()], ..situation.availability(problem, vehicle)?.kind })
        };
        let fleet = Fleet::new(problem, &kind_of, memory)?;
        let kinds = || fleet.kinds.iter();

        let timed = problem.is_timed() || situation.is_timed();
        let legs = Legs::new(problem.travel, places, situation.traffic(), timed, memory)?;
        let latest_start = kinds().map(|kind| Cost::from(kind.open)).max().unwrap_or(0);
        problem.validate_costs(
            legs.longest,
            situation.stability().saturating_add(latest_start * Cost::from(problem.cost_per_time)),
        )?;
        let mut instance = Self {
            nodes: &[],
            first_order: NodeId::new(orders.start),
            neighbours: Neighbours::new(&legs, orders.clone(), memory)?,
            shipping: shipping_costs(problem, node_of, orders.end, memory)?,
            node_of,
            fleet,
            legs,
            barred: problem.barred,
            cost_per_time: problem.cost_per_time.into(),
            stability: situation.stability(),
            // A missing road shows as a leg that ends after every window.
            timed: timed || !legs.connected,
            counts_hours: problem.counts_hours(),
            has_releases: false,
            restricted: kinds().any(|kind| kind.barred.is_some() || kind.size > 0),
            multi_trip: kinds().any(|kind| kind.max_trips > 1 || kind.only.is_some()),
            least_fixed_cost: kinds().map(|kind| kind.fixed_cost).min().unwrap_or(0),
            least_rate: kinds().map(|kind| kind.rate.into()).min().unwrap_or(0),
        };
        instance.nodes = memory.table_of(orders.end, |node| match problem.depots.get(node) {
            Some(depot) => describe_depot(depot),
            None => {
                let order = places[node] as usize - orders.start;
                let commitment = situation.commitment(order).unwrap_or(Commitment::none());
                instance.describe_order(NodeId::new(node), &problem.orders[order], commitment)
            }
        })?;
        instance.has_releases = instance.nodes.iter().any(|node| node.release > 0);
        Ok(instance)
    }

    fn describe_order(
        &self,
        node: NodeId,
        order: &Order,
        Commitment { aboard, promised }: Commitment,
    ) -> Node {
        let mut near = [(Cost::MAX, Maybe::none()); NEAR_DEPOTS];
        for depot in self.depots() {
            let haul = Cost::from(self.legs.distance(depot, node)) * self.least_rate.max(1);
            near[NEAR_DEPOTS - 1] =
                near[NEAR_DEPOTS - 1].min((haul + self.shipping(node, depot), Maybe::some(depot)));
            near.sort_unstable();
        }
        let shipping =
            self.depots().map(|depot| self.shipping(node, depot)).min().filter(|_| !aboard.is_some());
        let gap = |depot| self.legs.distance(depot, node).min(self.legs.distance(node, depot));
        Node {
            cost: shipping.unwrap_or(0) + Cost::from(order.service_time) * self.cost_per_time,
            open: order.window.open as i32,
            close: order.window.close as i32,
            service: order.service_time as i32,
            quantity: order.quantity as i32,
            release: if aboard.is_some() { 0 } else { order.release as i32 },
            max_size: order.max_vehicle_size,
            weight: ONE_ORDER + u32::from(promised.is_some()) + u32::from(aboard.is_some()),
            depot_distance: self.depots().map(gap).min().unwrap_or(0),
            aboard,
            promised,
            near_depots: near.map(|(_, depot)| depot),
            padding: 0,
        }
    }

    #[inline]
    pub(crate) fn depots(&self) -> Ids<NodeId> {
        Ids::new(0..self.first_order.index())
    }

    #[inline]
    pub(crate) fn orders(&self) -> Ids<NodeId> {
        Ids::new(self.first_order.index()..self.nodes.len())
    }

    /// The number of depots and orders.
    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(crate) fn is_depot(&self, node: NodeId) -> bool {
        node < self.first_order
    }

    #[inline]
    pub(crate) fn node(&self, node: NodeId) -> &'a Node {
        &self.nodes[node.index()]
    }

    /// The node of a depot, or of an order that is still to be planned.
    pub(crate) fn node_at(&self, place: u16) -> Option<NodeId> {
        self.node_of.get(place as usize)?.get()
    }

    #[inline]
    pub(crate) fn kind(&self, kind: KindId) -> &'a Kind {
        &self.fleet.kinds[kind.index()]
    }

    /// The flag of [`Problem::barred`] in `row`.
    #[inline]
    pub(crate) fn is_barred(&self, row: u16, node: NodeId) -> bool {
        self.barred[row as usize * self.node_of.len() + self.legs.place(node) as usize]
    }

    /// The cost of loading `order` at `depot`.
    #[inline]
    pub(crate) fn shipping(&self, order: NodeId, depot: NodeId) -> Cost {
        self.shipping.get(order.index() * self.first_order.index() + depot.index()).copied().unwrap_or(0)
    }

    /// Whether an order's cost can depend on its depot or vehicle.
    pub(crate) fn has_charges(&self) -> bool {
        !self.shipping.is_empty() || self.stability > 0
    }

    /// The most routes that a plan can have.
    pub(crate) fn most_routes(&self) -> usize {
        self.fleet.len().min(self.orders().len())
    }

    /// The most trips that a plan can have.
    pub(crate) fn most_trips(&self) -> usize {
        let trips = |kind| self.fleet.vehicles_of(kind).len() * self.kind(kind).max_trips as usize;
        self.fleet.all_kinds().map(trips).sum::<usize>().min(self.orders().len())
    }
}

fn describe_depot(depot: &Depot) -> Node {
    Node {
        cost: depot.cost_per_trip,
        open: depot.window.open as i32,
        close: depot.window.close as i32,
        service: depot.load_time as i32,
        max_size: depot.max_vehicle_size,
        ..Node::blank()
    }
}

fn shipping_costs<'a>(
    problem: &Problem,
    node_of: &[Maybe<NodeId>],
    nodes: usize,
    memory: &mut dyn Memory<'a>,
) -> Result<&'a [Cost], Error> {
    if problem.depot_costs.is_empty() && problem.depots.iter().all(|depot| depot.cost_per_unit == 0) {
        return Ok(&[]);
    }
    let depots = problem.depots.len();
    let costs: &mut [Cost] = memory.table(nodes * depots)?;
    let mut charge = |order: usize, depot: usize, cost: Cost| {
        if let Some(node) = node_of[depots + order].get() {
            costs[node.index() * depots + depot] += cost;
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
