//! Fits VROOM's times, which may be Unix times in hundredths of a second, into the kernel's horizon.
//!
//! Waiting is free, so a gap between two ends of windows can shrink to what any route can be busy
//! for, and every route is as feasible as it was. Shrinking it further only rules out long routes.

use cellroute_kernel::delivery::{self as kernel, HORIZON};

use super::longest_day::LongestDay;
use crate::model::vroom::{Problem, SECOND, Vehicle, Window};

/// The clock stops short of the horizon, so that a stay cut down to that still fits nowhere.
const TICKS: u64 = HORIZON as u64 - 1;

pub(super) struct Clock {
    /// The kernel's unit of time, in hundredths of a second.
    pub tick: u64,
    /// From the first shift's start to the last one's end.
    hull: Window,
    /// Each end of a window within the hull, rising, with its hundredths on the squeezed clock.
    marks: Vec<(u32, u64)>,
    /// Whether every route is just as feasible on this clock.
    pub is_exact: bool,
}

pub(super) fn hundredths(seconds: u32) -> u64 {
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

        let span = |widest_gap: u64| -> u64 {
            ends.windows(2).map(|pair| hundredths(pair[1] - pair[0]).min(widest_gap)).sum()
        };
        // Twice what is needed leaves room for times that are rounded up. Whole seconds keep the ends on ticks.
        let gap_for = |work: u64| (2 * work + 1).next_multiple_of(SECOND as u64);
        let longest = LongestDay::of(problem);
        let exact =
            problem.vehicles.iter().fold(SECOND as u64, |tick, vehicle| gcd(tick, vehicle.pace() as u64));
        // A tick of over a second loses appointments, which is too dear for legs that may stand for no road.
        let coarsest = finest_tick(span(gap_for(longest.standing)), exact).max(SECOND as u64);
        let mut widest_gap = gap_for(longest.working);
        let tick = finest_tick(span(widest_gap), exact).min(coarsest);
        let is_exact = tick == exact && span(widest_gap) <= TICKS * tick && !longest.omits_legs;
        while span(widest_gap) > TICKS * tick {
            widest_gap = (widest_gap / 4 * 3 / SECOND as u64) * SECOND as u64;
        }

        let (mut marks, mut last, mut elapsed) = (Vec::new(), hull.open, 0);
        for end in ends {
            elapsed += hundredths(end - last).min(widest_gap);
            marks.push((end, elapsed));
            last = end;
        }
        Self { tick, hull, marks, is_exact }
    }

    /// The ticks to add to a leg so that the vehicle's pace, which the kernel rounds, never makes it short.
    pub fn padding(&self, vehicle: &Vehicle) -> u64 {
        let (pace, second) = (vehicle.pace() as u64, SECOND as u64);
        let is_whole = pace == second || pace.is_multiple_of(self.tick) && second.is_multiple_of(self.tick);
        if is_whole { 0 } else { second / 2 / pace + 1 }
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

/// The tick in which `span` fits the clock: the `exact` one, or else one that keeps whole seconds.
fn finest_tick(span: u64, exact: u64) -> u64 {
    let (finest, second) = (span.div_ceil(TICKS), SECOND as u64);
    if finest <= exact {
        return exact;
    }
    (finest..=second).find(|&tick| second.is_multiple_of(tick)).unwrap_or(finest.next_multiple_of(second))
}
