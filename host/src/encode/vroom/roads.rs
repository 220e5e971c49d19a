//! The profiles' matrices as the kernel's tables of legs.

use std::cmp::Reverse;

use cellroute_kernel::travel::{Leg, Travel};

use super::clock::Clock;
use super::cost_scale::CostScale;
use crate::model::vroom::{Matrix, Problem, Vehicle};

/// What a table has as its distances. The search finds neighbours by them, so they are never left empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Metres,
    Costs,
    Ticks,
}

/// Which table of legs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key {
    profile: usize,
    pub measure: Measure,
    /// Ticks added to each leg.
    padding: u64,
}

/// Chooses the tables, and which of them each vehicle has.
pub(super) struct Network {
    /// The first is the one that most vehicles drive.
    keys: Vec<Key>,
    /// By vehicle: the table that it drives, and the one of its costs if that is another.
    uses: Vec<(Key, Option<Key>)>,
    /// By profile.
    pub scales: Vec<CostScale>,
}

impl Network {
    pub fn new(problem: &Problem, clock: &Clock) -> Self {
        let measures: Vec<Measure> =
            (0..problem.profiles.len()).map(|profile| measure(problem, profile)).collect();
        let tables_of = |vehicle: &Vehicle| {
            let (profile, measure) = (vehicle.profile, measures[vehicle.profile]);
            let has_tolls = measure == Measure::Metres && problem.profiles[profile].costs.is_some();
            let tolls = Key { profile, measure: Measure::Costs, padding: 0 };
            (Key { profile, measure, padding: clock.padding(vehicle) }, has_tolls.then_some(tolls))
        };
        let uses: Vec<(Key, Option<Key>)> = problem.vehicles.iter().map(tables_of).collect();
        let mut keys = Vec::new();
        for key in uses.iter().flat_map(|&(driven, tolls)| [Some(driven), tolls]).flatten() {
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
        keys.sort_by_cached_key(|&key| Reverse(uses.iter().filter(|used| used.0 == key).count()));
        let (indices, costs) =
            (problem.indices(), problem.profiles.iter().map(|profile| profile.costs.as_ref()));
        let scales =
            costs.map(|costs| costs.map_or(CostScale::EXACT, |costs| CostScale::of(costs, &indices)));
        Self { keys, uses, scales: scales.collect() }
    }

    pub fn measure(&self, vehicle: usize) -> Measure {
        self.uses[vehicle].0.measure
    }

    /// The vehicle's table among the further roads, unless it drives the problem's own.
    pub fn profile(&self, vehicle: usize) -> Option<u16> {
        self.further(self.uses[vehicle].0)
    }

    pub fn tolls(&self, vehicle: usize) -> Option<u16> {
        self.further(self.uses[vehicle].1?)
    }

    fn further(&self, key: Key) -> Option<u16> {
        self.keys[1..].iter().position(|&other| other == key).map(|position| position as u16)
    }

    /// The problem's own travel, then the further roads. `indices` are those of the kernel's places.
    pub fn roads<'a>(&self, problem: &'a Problem, clock: &'a Clock, indices: &'a [usize]) -> Vec<Road<'a>> {
        let road = |key: &Key| {
            let profile = &problem.profiles[key.profile];
            let is_limited =
                |vehicle: &Vehicle| vehicle.profile == key.profile && vehicle.max_distance.is_some();
            Road {
                clock,
                indices,
                durations: &profile.durations,
                distances: match key.measure {
                    Measure::Metres => profile.distances.as_ref(),
                    Measure::Costs => profile.costs.as_ref(),
                    Measure::Ticks => None,
                },
                padding: key.padding,
                scale: if key.measure == Measure::Costs {
                    self.scales[key.profile]
                } else {
                    CostScale::EXACT
                },
                farthest: Leg::MAX
                    + u32::from(key.measure == Measure::Metres && problem.vehicles.iter().any(is_limited)),
            }
        };
        self.keys.iter().map(road).collect()
    }
}

fn measure(problem: &Problem, profile: usize) -> Measure {
    let matrices = &problem.profiles[profile];
    let counts_metres = |vehicle: &Vehicle| {
        vehicle.profile == profile
            && (vehicle.max_distance.is_some() || vehicle.costs.per_km > 0 && matrices.costs.is_none())
    };
    match matrices.costs {
        _ if matrices.distances.is_some() && problem.vehicles.iter().any(counts_metres) => Measure::Metres,
        Some(_) => Measure::Costs,
        None => Measure::Ticks,
    }
}

pub(super) struct Road<'a> {
    clock: &'a Clock,
    indices: &'a [usize],
    durations: &'a Matrix,
    /// Without them, a leg is as long as it takes.
    distances: Option<&'a Matrix>,
    padding: u64,
    scale: CostScale,
    /// Longer distances are cut down to this, which is no road at all if a limit counts them.
    farthest: u32,
}

impl Travel for Road<'_> {
    fn places(&self) -> usize {
        self.indices.len()
    }

    fn leg(&self, from: usize, to: usize) -> Leg {
        let (from, to) = (self.indices[from], self.indices[to]);
        let duration = match self.clock.at_least(self.durations.at(from, to)) {
            0 => 0,
            ticks => (ticks + self.padding).min(Leg::UNREACHABLE.duration.into()) as u32,
        };
        let distance = self
            .distances
            .map_or(duration, |matrix| self.scale.apply(matrix.at(from, to)).min(self.farthest));
        Leg { distance, duration }
    }
}
