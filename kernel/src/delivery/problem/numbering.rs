//! Gives the places of a day their nodes.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::extras::Extras;
use super::fleet::Kind;
use super::ids::{NodeId, VehicleId};
use super::input::Problem;
use super::situation::Situation;
use crate::id::{Id, Ids, Maybe};
use crate::list::List;
use crate::travel::sort_by_locality;
use crate::{Error, Memory};

/// The parts of a vehicle's kind that only a day with [`Extras`] has.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Likeness {
    end: NodeId,
    model: VehicleId,
}

/// Which place each node stands for.
pub(super) struct Numbering<'a> {
    pub places: &'a [u16],
    pub orders: Range<usize>,
    /// By the place of a depot or an order.
    pub node_of: &'a [Maybe<NodeId>],
    /// By vehicle.
    starts: &'a [NodeId],
    likenesses: &'a [Likeness],
}

impl<'a> Numbering<'a> {
    pub fn new(
        problem: &Problem,
        extras: Option<&Extras>,
        situation: &dyn Situation,
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        let (depots, vehicles) = (problem.depots.len(), Ids::<VehicleId>::new(0..problem.vehicles.len()));
        let open = (0..problem.orders.len()).filter(|&order| situation.commitment(order).is_some());
        let orders = depots..depots + open.clone().count();
        let start = |vehicle| Some(situation.availability(problem, extras, vehicle)?.place);
        let end = |vehicle| Some(extras?.vehicle(vehicle).end);
        let terminals = vehicles.clone().flat_map(|vehicle| [start(vehicle), end(vehicle)]).flatten();
        let elsewhere = terminals.filter(|&place| place as usize >= depots);

        let mut places = List::new(memory, orders.end + elsewhere.clone().count())?;
        places.extend((0..depots).chain(open.map(|order| depots + order)).map(|place| place as u16));
        sort_by_locality(problem.travel, &mut places[orders.clone()], memory)?;
        let node_of = memory.table_of(problem.places(), |_| Maybe::none())?;
        for (node, &place) in places.iter().enumerate() {
            node_of[place as usize] = Maybe::some(NodeId::new(node));
        }

        // Vehicles can be of one kind only if they share their nodes. Those under way never are.
        places.extend(elsewhere);
        let mut next = orders.end;
        if extras.is_some() {
            places[orders.end..].sort_unstable();
            let (mut at, mut last) = (0, None);
            places.retain(|place| {
                at += 1;
                at <= orders.end || last.replace(place) != Some(place)
            });
        }
        Error::at_most("places", places.len(), u16::MAX.into())?;
        let mut node_at = |place: u16| match place {
            _ if (place as usize) < depots => NodeId(place),
            _ if extras.is_some() => {
                NodeId::new(orders.end + places[orders.end..].partition_point(|&other| other < place))
            }
            _ => {
                next += 1;
                NodeId::new(next - 1)
            }
        };
        let starts = memory
            .table_of(vehicles.len(), |vehicle| node_at(start(VehicleId::new(vehicle)).unwrap_or(0)))?;
        let likenesses = match extras {
            Some(extras) => compare_vehicles(extras, &mut node_at, memory)?,
            None => &[],
        };
        Ok(Self { places: places.into_slice(), orders, node_of, starts, likenesses })
    }

    /// Completes a vehicle's kind.
    pub fn kind(&self, vehicle: VehicleId, kind: Kind) -> Kind {
        let kind = Kind { start: self.starts[vehicle.index()], ..kind };
        self.likenesses.get(vehicle.index()).map_or(kind, |&Likeness { end, model }| Kind {
            end,
            model,
            ..kind
        })
    }
}

fn compare_vehicles<'a>(
    extras: &Extras,
    node_at: &mut dyn FnMut(u16) -> NodeId,
    memory: &mut dyn Memory<'a>,
) -> Result<&'a [Likeness], Error> {
    let sorted = memory.table_of(extras.vehicles.len(), VehicleId::new)?;
    sorted.sort_unstable_by(|&a, &b| extras.compare(a, b).then(a.cmp(&b)));
    let likenesses = memory.table(sorted.len())?;
    for alike in sorted.chunk_by(|&a, &b| extras.compare(a, b).is_eq()) {
        for &vehicle in alike {
            likenesses[vehicle.index()] =
                Likeness { end: node_at(extras.vehicle(vehicle).end), model: alike[0] };
        }
    }
    Ok(likenesses)
}
