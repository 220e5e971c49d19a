//! Vehicles grouped into kinds. The search counts kinds, and names vehicles only in the timetable.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::{Problem, Vehicle};
use crate::{Cost, Error, Memory, NONE};

/// Vehicles that can stand in for each other. Kinds sort by start, then by hours, then by capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Kind {
    pub start: u16,
    pub home: u16,
    pub open: i32,
    pub close: i32,
    /// The latest time to leave the start.
    pub last_departure: i32,
    /// The one vehicle of this kind, if orders are tied to it.
    pub only: u16,
    pub loads_first_at_home: u16,
    pub capacity: i32,
    pub fixed_cost: Cost,
    pub max_distance: i64,
    pub rate: u32,
    pub size: u32,
    pub max_duration: i32,
    pub max_trips: u16,
    pub max_stops: u16,
    pub barred: u16,
    /// The base-2 logarithm of the rate, to turn money into distance without dividing.
    pub rate_bits: u16,
    pub rate_is_zero: u32,
}

impl Kind {
    pub fn of(vehicle: &Vehicle) -> Self {
        Self {
            start: vehicle.home,
            home: vehicle.home,
            open: vehicle.shift.open as i32,
            close: vehicle.shift.close as i32,
            last_departure: vehicle.shift.close as i32,
            only: NONE,
            loads_first_at_home: vehicle.loads_first_at_home.into(),
            capacity: vehicle.capacity as i32,
            fixed_cost: vehicle.fixed_cost,
            max_distance: vehicle.max_distance.min(i64::MAX as u64) as i64,
            rate: vehicle.cost_per_distance,
            size: vehicle.size,
            max_duration: vehicle.max_duration as i32,
            max_trips: vehicle.max_trips,
            max_stops: vehicle.max_stops,
            barred: vehicle.barred.unwrap_or(NONE),
            rate_bits: vehicle.cost_per_distance.max(1).ilog2() as u16,
            rate_is_zero: (vehicle.cost_per_distance == 0).into(),
        }
    }

    /// No detour this long or longer costs less than `budget`.
    #[inline]
    pub fn longest_detour(&self, budget: Cost) -> i32 {
        if self.rate_is_zero != 0 && budget > 0 {
            return i32::MAX;
        }
        // The shift overstates the quotient, so it is a bound only for a budget above zero.
        (budget.max(0) >> self.rate_bits).min(1 << 30) as i32 + i32::from(self.rate > 1)
    }

    /// Whether a route keeps its times if it goes from this kind to `other`.
    pub fn keeps_times_as(&self, other: &Self) -> bool {
        let hours = |kind: &Self| (kind.start, kind.home, kind.open, kind.close, kind.last_departure);
        hours(self) == hours(other)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Fleet<'a> {
    pub kinds: &'a [Kind],
    /// The vehicles, kind after kind.
    vehicles: &'a [u16],
    first_vehicle: &'a [u16],
    /// The first kind that starts at each depot, then the first that starts on the road.
    first_kind: &'a [u16],
}

impl<'a> Fleet<'a> {
    /// Groups the vehicles to which `kind_of` gives a kind.
    pub fn new(
        problem: &Problem,
        kind_of: &dyn Fn(u16) -> Option<Kind>,
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        let available = (0..problem.vehicles.len() as u16).filter(|&vehicle| kind_of(vehicle).is_some());
        let vehicles: &mut [u16] = memory.table(available.clone().count())?;
        vehicles.iter_mut().zip(available).for_each(|(slot, vehicle)| *slot = vehicle);
        vehicles.sort_unstable_by_key(|&vehicle| (kind_of(vehicle), vehicle));

        let groups = vehicles.chunk_by(|&a, &b| kind_of(a) == kind_of(b));
        let kinds: &mut [Kind] =
            memory.table(vehicles.chunk_by(|&a, &b| kind_of(a) == kind_of(b)).count())?;
        let first_vehicle: &mut [u16] = memory.table(kinds.len() + 1)?;
        for (index, group) in groups.enumerate() {
            kinds[index] = kind_of(group[0]).unwrap_or(Kind::zeroed());
            first_vehicle[index + 1] = first_vehicle[index] + group.len() as u16;
        }
        let first_kind = memory.table_of(problem.depots.len() + 1, |depot| {
            kinds.partition_point(|kind| (kind.start as usize) < depot) as u16
        })?;
        Ok(Self { kinds, vehicles, first_vehicle, first_kind })
    }

    pub fn len(&self) -> usize {
        self.vehicles.len()
    }

    pub fn vehicles_of(&self, kind: usize) -> &'a [u16] {
        &self.vehicles[self.first_vehicle[kind] as usize..self.first_vehicle[kind + 1] as usize]
    }

    pub fn kind_of(&self, vehicle: u16) -> Option<u16> {
        let at = self.vehicles.iter().position(|&other| other == vehicle)?;
        Some(self.first_vehicle.partition_point(|&first| first as usize <= at) as u16 - 1)
    }

    /// The kinds that start at `node`. All starts that are not depots count as one.
    #[inline]
    pub fn starting_at(&self, node: u16) -> Range<u16> {
        let at = (node as usize).min(self.first_kind.len() - 1);
        self.first_kind[at]..self.first_kind.get(at + 1).copied().unwrap_or(self.kinds.len() as u16)
    }
}
