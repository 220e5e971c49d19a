//! Fits VROOM's times, which may be Unix times in hundredths of a second, into the kernel's horizon.
//!
//! Waiting is free, so a gap between two ends of windows can shrink to what any route can be busy
//! for, and every route is as feasible as it was.

use cellroute_kernel::delivery::{self as kernel, HORIZON};

use crate::model::vroom::{Problem, SECOND, Vehicle, Window};

pub(super) struct Clock {
    /// The kernel's unit of time, in hundredths of a second.
    pub tick: u64,
    /// From the first shift's start to the last one's end.
    hull: Window,
    /// Each end of a window within the hull, rising, with its hundredths on the squeezed clock.
    marks: Vec<(u32, u64)>,
}

fn hundredths(seconds: u32) -> u64 {
    u64::from(seconds) * SECOND as u64
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Clock {
    pub fn new(problem: &Problem) -> Self {
        let shifts = || problem.vehicles.iter().map(|vehicle| vehicle.shift);
        let hull = Window {
            open: shifts().map(|shift| shift.open).min().unwrap_or(0),
            close: shifts().map(|shift| shift.close).max().unwrap_or(0),
        };
        let breaks =
            problem.vehicles.iter().flat_map(|vehicle| &vehicle.breaks).flat_map(|rest| &rest.windows);
        let windows =
            problem.tasks.iter().flat_map(|task| &task.windows).chain(breaks).copied().chain(shifts());
        let mut ends: Vec<u32> = windows
            .flat_map(|window| [window.open, window.close])
            .map(|end| end.clamp(hull.open, hull.close))
            .collect();
        ends.sort_unstable();
        ends.dedup();

        // Twice what is needed leaves room for times that are rounded up.
        let widest_gap = longest_work(problem).saturating_mul(2).saturating_add(hundredths(1));
        let (mut marks, mut last, mut span) = (Vec::new(), hull.open, 0);
        for end in ends {
            span += hundredths(end - last).min(widest_gap);
            marks.push((end, span));
            last = end;
        }

        let exact =
            problem.vehicles.iter().fold(SECOND as u64, |tick, vehicle| gcd(tick, vehicle.pace() as u64));
        // The clock stops short of the horizon, so that a stay cut down to that still fits nowhere.
        let finest = span.div_ceil(u64::from(HORIZON) - 1);
        let keeps_seconds =
            (finest.max(1)..=SECOND as u64).find(|&tick| (SECOND as u64).is_multiple_of(tick));
        let tick = if finest <= exact {
            exact
        } else {
            keeps_seconds.unwrap_or(finest.next_multiple_of(SECOND as u64))
        };
        Self { tick, hull, marks }
    }

    /// Whether the vehicle's legs are whole ticks, when those of its matrix are.
    pub fn is_exact_for(&self, vehicle: &Vehicle) -> bool {
        let pace = vehicle.pace() as u64;
        pace == SECOND as u64 || pace.is_multiple_of(self.tick) && (SECOND as u64).is_multiple_of(self.tick)
    }

    /// The part of `window` in which some vehicle works, if a tick falls in it.
    pub fn window(&self, window: Window) -> Option<kernel::Window> {
        if window.close < self.hull.open || window.open > self.hull.close {
            return None;
        }
        let squeezed =
            |time: u32| self.marks[self.marks.partition_point(|mark| mark.0 < time.min(self.hull.close))].1;
        let (open, close) = (squeezed(window.open).div_ceil(self.tick), squeezed(window.close) / self.tick);
        (open <= close).then_some(kernel::Window { open: open as u32, close: close as u32 })
    }

    pub fn windows(&self, windows: &[Window]) -> Vec<kernel::Window> {
        windows.iter().filter_map(|&window| self.window(window)).collect()
    }

    /// Ticks that last at least so many seconds.
    pub fn at_least(&self, seconds: u32) -> u64 {
        hundredths(seconds).div_ceil(self.tick)
    }

    pub fn stay(&self, seconds: u32) -> u32 {
        self.at_least(seconds).min(HORIZON.into()) as u32
    }

    /// A limit in ticks, unless it is beyond the horizon.
    pub fn limit(&self, seconds: u32) -> Option<u32> {
        u32::try_from(hundredths(seconds) / self.tick).ok().filter(|&ticks| ticks < HORIZON)
    }
}

/// A bound on the hundredths that one route spends driving, serving and resting.
fn longest_work(problem: &Problem) -> u64 {
    let indices = problem.indices();
    let slowest_leg = |profile: usize, from: usize| {
        let durations = &problem.profiles[profile].durations;
        indices.iter().map(|&to| durations.at(from, to)).max().map_or(0, u64::from)
    };
    let from_tasks: Vec<u64> = (0..problem.profiles.len())
        .map(|profile| problem.tasks.iter().map(|task| slowest_leg(profile, task.place.index)).sum())
        .collect();
    let stays = problem
        .tasks
        .iter()
        .map(|task| hundredths(task.setup.longest()) + hundredths(task.service.longest()));
    let serving: u64 = stays.sum();
    let work = |vehicle: &Vehicle| {
        let first_leg = vehicle.start.map_or(0, |start| slowest_leg(vehicle.profile, start.index));
        let driving = (first_leg + from_tasks[vehicle.profile]) * vehicle.pace() as u64;
        let resting: u64 = vehicle.breaks.iter().map(|rest| hundredths(rest.service)).sum();
        (driving + serving + resting).min(hundredths(vehicle.shift.close - vehicle.shift.open))
    };
    problem.vehicles.iter().map(work).max().unwrap_or(0)
}
