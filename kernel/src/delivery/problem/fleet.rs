//! Vehicles grouped into kinds. The search counts kinds, and names vehicles only in the timetable.

use bytemuck::{Pod, Zeroable};

use super::ids::{KindId, NodeId, VehicleId};
use super::input::{HORIZON, Problem, Vehicle};
use crate::id::{Flag, Id, Ids, Maybe};
use crate::{Cost, Error, Memory};

/// Vehicles that can stand in for each other. Kinds sort by start, then by hours, then by capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Kind {
    pub start: NodeId,
    pub end: NodeId,
    pub open: i32,
    pub close: i32,
    /// The latest time to leave the start.
    pub last_departure: i32,
    /// The one vehicle of this kind, if orders are tied to it.
    pub only: Maybe<VehicleId>,
    pub loads_first_at_home: Flag,
    pub capacity: i32,
    pub fixed_cost: Cost,
    pub max_distance: i64,
    pub rate: u32,
    pub size: u32,
    pub max_duration: i32,
    pub max_trips: u16,
    pub max_stops: u16,
    /// Its row of [`Problem::barred`].
    pub barred: Maybe<u16>,
    /// The base-2 logarithm of the rate, to turn money into distance without dividing.
    pub rate_bits: u16,
    /// Its own depot.
    pub home: NodeId,
    /// On a day with [`Extras`](super::Extras), the first vehicle that has its terms there.
    pub model: VehicleId,
}

impl Kind {
    pub fn of(vehicle: &Vehicle) -> Self {
        Self {
            start: NodeId(vehicle.home),
            end: NodeId(vehicle.home),
            open: vehicle.shift.open as i32,
            close: vehicle.shift.close as i32,
            last_departure: vehicle.shift.close as i32,
            only: Maybe::none(),
            loads_first_at_home: vehicle.loads_first_at_home.into(),
            capacity: vehicle.capacity as i32,
            fixed_cost: vehicle.fixed_cost,
            max_distance: vehicle.max_distance.min(i64::MAX as u64) as i64,
            rate: vehicle.cost_per_distance,
            size: vehicle.size,
            max_duration: vehicle.max_duration as i32,
            max_trips: vehicle.max_trips,
            max_stops: vehicle.max_stops,
            barred: vehicle.barred.into(),
            rate_bits: vehicle.cost_per_distance.max(1).ilog2() as u16,
            home: NodeId(vehicle.home),
            model: VehicleId(0),
        }
    }

    #[inline]
    pub fn limits_hours(&self) -> bool {
        self.max_duration < HORIZON as i32
    }
}

#[derive(Clone, Copy)]
pub struct Fleet<'a> {
    pub kinds: &'a [Kind],
    /// The vehicles, kind after kind.
    vehicles: &'a [VehicleId],
    first_vehicle: &'a [u16],
    /// The first kind that starts at each depot, then the first that starts on the road.
    first_kind: &'a [KindId],
}

impl<'a> Fleet<'a> {
    /// Groups the vehicles to which `kind_of` gives a kind.
    pub fn new(
        problem: &Problem,
        kind_of: &dyn Fn(VehicleId) -> Option<Kind>,
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        let available = Ids::new(0..problem.vehicles.len()).filter(|&vehicle| kind_of(vehicle).is_some());
        let vehicles: &mut [VehicleId] = memory.table(available.clone().count())?;
        vehicles.iter_mut().zip(available).for_each(|(slot, vehicle)| *slot = vehicle);
        vehicles.sort_unstable_by_key(|&vehicle| (kind_of(vehicle), vehicle));

        let groups = || vehicles.chunk_by(|&a, &b| kind_of(a) == kind_of(b));
        let kinds: &mut [Kind] = memory.table(groups().count())?;
        let first_vehicle: &mut [u16] = memory.table(kinds.len() + 1)?;
        for (index, group) in groups().enumerate() {
            kinds[index] = kind_of(group[0]).unwrap_or(Kind::zeroed());
            first_vehicle[index + 1] = first_vehicle[index] + group.len() as u16;
        }
        let first_kind = memory.table_of(problem.depots.len() + 1, |depot| {
            KindId::new(kinds.partition_point(|kind| kind.start.index() < depot))
        })?;
        Ok(Self { kinds, vehicles, first_vehicle, first_kind })
    }

    /// The number of vehicles.
    pub fn len(&self) -> usize {
        self.vehicles.len()
    }

    /// Whether there are several kinds.
    pub fn is_mixed(&self) -> bool {
        self.kinds.len() > 1
    }

    pub fn all_kinds(&self) -> Ids<KindId> {
        Ids::new(0..self.kinds.len())
    }

    /// The kinds that sort after `kind`.
    pub fn kinds_after(&self, kind: KindId) -> Ids<KindId> {
        Ids::new(kind.index() + 1..self.kinds.len())
    }

    /// The kinds that start at `node`. All starts that are not depots count as one.
    #[inline]
    pub fn starting_at(&self, node: NodeId) -> Ids<KindId> {
        let at = node.index().min(self.first_kind.len() - 1);
        let end = self.first_kind.get(at + 1).map_or(self.kinds.len(), |kind| kind.index());
        Ids::new(self.first_kind[at].index()..end)
    }

    /// The kinds of the vehicles that are under way, and not at a depot.
    #[inline]
    pub fn starting_on_road(&self) -> Ids<KindId> {
        self.starting_at(NodeId::new(self.first_kind.len() - 1))
    }

    pub fn vehicles_of(&self, kind: KindId) -> &'a [VehicleId] {
        &self.vehicles[self.first_vehicle[kind.index()].into()..self.first_vehicle[kind.index() + 1].into()]
    }

    pub fn kind_of(&self, vehicle: VehicleId) -> Option<KindId> {
        let at = self.vehicles.iter().position(|&other| other == vehicle)?;
        Some(KindId::new(self.first_vehicle.partition_point(|&first| first as usize <= at) - 1))
    }
}
