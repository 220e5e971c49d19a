//! Vehicles as the kernel's.

use std::collections::HashMap;

use cellroute_kernel::delivery::{self as kernel, MAX_LOAD, Term};

use super::clock::Clock;
use super::loads::Loads;
use super::places::{FIRST_TASK, Places};
use super::prices::Rates;
use super::roads::{Measure, Network};
use crate::model::vroom::{Problem, SECOND, Vehicle};

/// The scales and numberings that a vehicle is stated in.
pub(super) struct Fleet<'a> {
    pub problem: &'a Problem,
    pub clock: &'a Clock,
    pub loads: &'a Loads,
    pub places: &'a Places,
    pub network: &'a Network,
    pub classes: &'a [&'a str],
}

impl Fleet<'_> {
    /// The vehicles and their rows of barred places. Their further rules are added to `terms`.
    pub fn vehicles(&self, rates: &[Rates], terms: &mut Vec<Term>) -> (Vec<kernel::Vehicle>, Vec<bool>) {
        let Self { problem, clock, .. } = *self;
        let is_shut: Vec<bool> =
            problem.tasks.iter().map(|task| clock.windows(&task.windows).is_empty()).collect();
        let (mut vehicles, mut barred, mut rows) = (Vec::new(), Vec::new(), HashMap::new());
        for (index, vehicle) in problem.vehicles.iter().enumerate() {
            let mut row = vec![false; FIRST_TASK];
            row.extend(problem.tasks.iter().enumerate().map(|(at, task)| {
                !vehicle.has_skills_for(task) || is_shut[problem.whole(at)].contains(&true)
            }));
            let next = rows.len() as u16;
            let number = row.contains(&true).then(|| {
                *rows.entry(row).or_insert_with_key(|row| {
                    barred.extend_from_slice(row);
                    next
                })
            });
            vehicles.push(kernel::Vehicle { barred: number, ..self.vehicle(index, &rates[index], terms) });
        }
        (vehicles, barred)
    }

    fn vehicle(&self, index: usize, rates: &Rates, terms: &mut Vec<Term>) -> kernel::Vehicle {
        let (own, vehicle) = (&self.problem.vehicles[index], index as u16);
        terms.push(Term::Start { vehicle, place: self.places.of_end(own.start) });
        terms.push(Term::End { vehicle, place: self.places.of_end(own.end) });
        let mut limits = self.loads.limits(&own.capacity);
        let capacity = limits.next().map_or(MAX_LOAD, |(_, capacity)| capacity);
        terms.extend(limits.map(|(unit, capacity)| Term::Capacity { vehicle, unit, capacity }));
        if let Ok(class) = self.classes.binary_search(&own.type_name.as_str()) {
            terms.push(Term::Class { vehicle, class: class as u16 + 1 });
        }
        if let Some(time) = own.max_travel_time.and_then(|seconds| self.clock.limit(seconds)) {
            terms.push(Term::MaxDriving { vehicle, time });
        }
        if own.pace() != SECOND {
            terms.push(Term::Pace { vehicle, times: own.pace() as u16, over: SECOND as u16 });
        }
        if rates.driving > 0 || rates.serving > 0 {
            terms.push(Term::Rates { vehicle, working: 0, driving: rates.driving, serving: rates.serving });
        }
        terms.extend(self.network.profile(index).map(|roads| Term::Profile { vehicle, roads }));
        terms.extend(self.network.tolls(index).map(|roads| Term::Tolls {
            vehicle,
            roads,
            rate: rates.tolls,
        }));

        // Rounding can leave a shift or a break no window, and the vehicle must then stay idle.
        let shift = self.clock.window(own.shift);
        let can_work = shift.is_some() && self.add_breaks(own, vehicle, terms).is_some();
        let max_tasks = own.max_tasks.map_or(u16::MAX, |most| most.try_into().unwrap_or(u16::MAX));
        let max_distance = own.max_distance.filter(|_| self.network.measure(index) == Measure::Metres);
        kernel::Vehicle {
            capacity,
            shift: shift.unwrap_or(kernel::Window::ALWAYS),
            max_stops: if can_work { max_tasks } else { 0 },
            max_distance: max_distance.map_or(u64::MAX, u64::from),
            fixed_cost: rates.fixed,
            cost_per_distance: rates.distance,
            ..kernel::Vehicle::DEFAULT
        }
    }

    fn add_breaks(&self, own: &Vehicle, vehicle: u16, terms: &mut Vec<Term>) -> Option<()> {
        for (rest, number) in own.breaks.iter().zip(0..) {
            let windows = self.clock.windows(&rest.windows);
            let (&window, further) = windows.split_first()?;
            terms.push(Term::Break { vehicle, window, duration: self.clock.stay(rest.service) });
            terms.extend(further.iter().map(|&window| Term::BreakWindow { vehicle, number, window }));
            let limits = self.loads.limits(rest.max_load.as_deref().unwrap_or_default());
            terms.extend(limits.map(|(unit, most)| Term::BreakLoad { vehicle, number, unit, most }));
        }
        Some(())
    }
}
