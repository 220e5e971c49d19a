//! How long one route can be busy.

use cellroute_kernel::delivery::HORIZON;

use super::clock::hundredths;
use crate::model::vroom::{Matrix, Problem, Vehicle};

/// Bounds in hundredths of a second, over all vehicles.
pub(super) struct LongestDay {
    /// Serving and resting.
    pub standing: u64,
    /// Driving too.
    pub working: u64,
    /// Whether a vehicle might drive a leg of so many years that it is taken for no road.
    pub omits_legs: bool,
}

impl LongestDay {
    pub fn of(problem: &Problem) -> Self {
        let mut calls = vec![0; problem.indices().last().map_or(0, |last| last + 1)];
        problem.tasks.iter().for_each(|task| calls[task.place.index] += 1);
        for place in problem.vehicles.iter().flat_map(Vehicle::ends) {
            calls[place.index] = calls[place.index].max(1);
        }
        let roads: Vec<(u64, bool)> =
            problem.profiles.iter().map(|profile| longest_drive(&profile.durations, &calls)).collect();
        let stays = problem.tasks.iter().map(|task| [task.setup.longest(), task.service.longest()]);
        let serving: u64 = stays.flatten().map(hundredths).sum();

        let mut longest = Self { standing: 0, working: 0, omits_legs: false };
        for vehicle in &problem.vehicles {
            let (seconds, omits_legs) = roads[vehicle.profile];
            let shift = hundredths(vehicle.shift.close - vehicle.shift.open);
            let may_drive = vehicle.max_travel_time.map_or(shift, hundredths).min(shift);
            let resting: u64 = vehicle.breaks.iter().map(|rest| hundredths(rest.service)).sum();
            let driving = seconds.saturating_mul(vehicle.pace() as u64).min(may_drive);
            longest.standing = longest.standing.max((serving + resting).min(shift));
            longest.working = longest.working.max((driving + serving + resting).min(shift));
            longest.omits_legs |= omits_legs && may_drive >= u64::from(HORIZON) * vehicle.pace() as u64;
        }
        longest
    }
}

/// The most seconds that a route with so many `calls` at each index can drive, and whether that leaves
/// out legs beyond the horizon.
///
/// Each leg is charged to whichever of its ends is more remote, so that a place with no real road to it
/// counts once, and not once for every other place.
fn longest_drive(durations: &Matrix, calls: &[u64]) -> (u64, bool) {
    let places: Vec<usize> = (0..calls.len()).filter(|&index| calls[index] > 0).collect();
    let (mut remoteness, mut omits_legs) = (vec![0; calls.len()], false);
    let leg = |from, to| Some(durations.at(from, to)).filter(|&seconds| seconds < HORIZON).map(u64::from);
    for &from in &places {
        for &to in &places {
            let seconds = leg(from, to);
            omits_legs |= seconds.is_none();
            remoteness[from] += seconds.unwrap_or(0);
            remoteness[to] += seconds.unwrap_or(0);
        }
    }
    // By index, the longest leg in and the longest out that are charged to it.
    let mut charged = vec![[0, 0]; calls.len()];
    for &from in &places {
        for &to in &places {
            let (end, way) = if remoteness[to] > remoteness[from] { (to, 0) } else { (from, 1) };
            charged[end][way] = leg(from, to).unwrap_or(0).max(charged[end][way]);
        }
    }
    // A vehicle's start or end may be at a task's index.
    let seconds = places.iter().map(|&index| (calls[index] + 1) * (charged[index][0] + charged[index][1]));
    (seconds.sum(), omits_legs)
}
