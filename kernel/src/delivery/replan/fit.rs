//! Times the steps that are assumed between two known ones. They keep their times as far as they can.

use core::ops::Range;

use super::clock::Traffic;
use super::driver::Driver;
use super::journey::Journey;
use crate::delivery::plan::{Action, Step};

/// Fits the steps before the known one at `known`, and returns where that is afterwards.
pub(super) fn fit(journey: &mut Journey, driver: &Driver, traffic: Traffic, mut known: usize) -> usize {
    journey.align(driver);
    let previous = journey.known_before(known);
    let (before, after) = (journey[previous], journey[known]);
    let floor = match before.action {
        Action::Depart if after.start > driver.shift().open => before.leave.min(driver.shift().open),
        Action::Depart => 0,
        _ => before.reported_time().min(after.reported_time()),
    };
    journey[known] = after.timed([after.arrive.max(floor), after.start.max(floor), after.leave]);
    // A departure is assumed too, and so is how long the vehicle stayed at a position.
    let first = previous + usize::from(before.action != Action::Depart);
    let mut gap = Gap { steps: &mut journey[previous..=known], driver, traffic };
    if before.action == Action::Pass {
        gap.steps[0].leave = before.leave.min(gap.steps[known - previous].arrive).max(before.start);
    }
    gap.put_off();
    gap.bring_forward(first - previous, floor);
    gap.wait_for_windows();
    if before.action == Action::Depart {
        journey[0].reported |= journey[0].leave < driver.shift().open;
    }
    for at in (first..known).rev() {
        if journey[at].action == Action::Break && journey[at].start == journey[at].leave {
            journey.remove(at);
            known -= 1;
        }
    }
    known
}

/// From a known step or the departure to the next known one.
struct Gap<'g> {
    steps: &'g mut [Step],
    driver: &'g Driver<'g>,
    traffic: Traffic<'g>,
}

impl Gap<'_> {
    fn inner(&self) -> Range<usize> {
        1..self.steps.len() - 1
    }

    /// A missing road was driven all the same, in a time that nobody knows.
    fn drive(&self, from: &Step, to: u16) -> u32 {
        let leg = self.driver.leg(from.place, to, self.traffic.at(from.leave));
        if leg.is_reachable() { leg.duration } else { 0 }
    }

    fn stay(&self, step: &Step) -> u32 {
        let planned = step.leave.saturating_sub(step.start);
        match step.action {
            Action::Load | Action::Serve => planned.min(self.driver.service(step.place)),
            Action::Break => planned,
            _ => 0,
        }
    }

    /// Makes each step late enough for the one before it.
    fn put_off(&mut self) {
        let (mut last, mut free, mut resting) = (self.steps[0], self.steps[0].leave, 0_u32);
        for at in self.inner() {
            let step = self.steps[at];
            if step.action == Action::Break {
                self.steps[at] = step.not_before(free);
                resting = resting.saturating_add(self.stay(&step));
            } else if step.is_call() {
                let earliest = (last.leave + self.drive(&last, step.place)).saturating_add(resting).max(free);
                let start = step.start.max(earliest);
                self.steps[at] = step.timed([
                    step.arrive.max(earliest),
                    start,
                    step.leave.max(start.saturating_add(self.stay(&step))),
                ]);
                (last, resting) = (self.steps[at], 0);
            }
            free = free.max(self.steps[at].leave);
        }
    }

    /// Gives `each` the latest times of the steps from `first` on, from the last back. Returns the latest time
    /// to leave the step before them.
    fn latest(&mut self, first: usize, mut each: impl FnMut(&mut Step, [i64; 3])) -> i64 {
        let known = self.steps.len() - 1;
        let (mut limit, mut goal, mut driven) =
            (i64::from(self.steps[known].arrive), self.steps[known].place, 0);
        for at in (0..known).rev() {
            let step = self.steps[at];
            let [arrive, start, mut leave] = [step.arrive, step.start, step.leave].map(i64::from);
            if step.action == Action::Carry {
                continue;
            } else if step.action == Action::Break {
                driven += (limit - leave).max(0);
            } else {
                limit -= (i64::from(self.drive(&step, goal)) - core::mem::take(&mut driven)).max(0);
                goal = step.place;
            }
            if at < first {
                break;
            }
            leave = leave.min(limit);
            let start = start.min(leave - i64::from(self.stay(&step)));
            limit = arrive.min(start);
            each(&mut self.steps[at], [limit, start, leave]);
        }
        limit
    }

    /// Makes each step early enough for the one after it. If that would take them back before `floor`, the
    /// vehicle was quicker than the table says, and all are squeezed alike.
    fn bring_forward(&mut self, first: usize, floor: u32) {
        let (earliest, floor) = (self.latest(first, |_, _| {}), i64::from(floor));
        let top = i64::from(self.steps[self.steps.len() - 1].arrive);
        let squeeze = |time: i64| {
            let share =
                i128::from(time - earliest) * i128::from(top - floor) / i128::from((top - earliest).max(1));
            if earliest < floor { floor + share as i64 } else { time }
        };
        self.latest(first, |step, times| *step = step.timed(times.map(|time| squeeze(time).max(0) as u32)));
    }

    /// No stop is taken to have been served before its window opened, unless the next report says so.
    fn wait_for_windows(&mut self) {
        let (mut free, top) = (self.steps[0].leave, self.steps[self.steps.len() - 1].arrive);
        for step in
            &mut self.steps[1..].iter_mut().filter(|step| step.action != Action::Carry && !step.is_known())
        {
            let opens = if step.is_work() { self.driver.window(step.place).open } else { 0 };
            let start = step.start.max(free).max(opens).min(top);
            *step = step.timed([step.arrive.max(free).min(start), start, step.leave.max(start).min(top)]);
            free = step.leave;
        }
    }
}
