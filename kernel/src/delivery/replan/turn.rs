//! Which of the assumed steps a reported one came after.
//!
//! A report says nothing of the stops planned before it. They are taken to have been made, unless the
//! vehicle could not have been so quick.

use core::ops::Range;

use super::reports::Reports;
use crate::delivery::plan::{Action, Step};
use crate::delivery::problem::Role;

/// A vehicle may well do its work in so many percent of the table's time.
pub(super) const PLAUSIBLE: u64 = 80;
/// And in so many, if nothing more plausible explains its report.
pub(super) const POSSIBLE: u64 = 60;

/// Something that a vehicle finished at some place and time.
#[derive(Clone, Copy)]
pub(super) struct Fact {
    pub action: Action,
    pub place: u16,
    pub time: u32,
}

/// What a fact would mean if it came directly after some step.
#[derive(Clone, Copy)]
struct Explanation {
    after: usize,
    /// How far the reported time is from the one to expect.
    error: u64,
    /// The time that it took, in percent of the table's.
    pace: u64,
}

impl Reports<'_, '_, '_> {
    /// The step of `gap` after which `fact` best fits. If it was planned at the gap's end, it is `presumed` there.
    pub(super) fn explain(&self, fact: Fact, gap: Range<usize>, own: Option<usize>, presumed: bool) -> usize {
        let (driver, steps, first) = (self.driver, &self.journey[..], self.journey[gap.start]);
        let traffic =
            self.clock.traffic.slowest_between(first.leave, fact.time).min(self.clock.traffic.at(fact.time));
        let drive = |from: u16, to: u16| {
            u64::from(
                Some(driver.leg(from, to, traffic))
                    .filter(|leg| leg.is_reachable())
                    .map_or(0, |leg| leg.duration),
            )
        };
        let since =
            if first.is_known() { first.reported_time() } else { first.leave.min(driver.shift().open) };
        let service =
            if matches!(fact.action, Action::Load | Action::Serve) { driver.service(fact.place) } else { 0 };
        // It needs a loading or its pickup before it.
        let is_needed = |step: &Step| match driver.role(fact.place) {
            Role::LOADED => step.action == Action::Load && !driver.is_depot(fact.place),
            Role::DELIVERY => step.action == Action::Serve && Some(step.place) == driver.partner(fact.place),
            _ => false,
        };
        let needs = steps[..gap.end].iter().position(is_needed).unwrap_or(0);

        let (mut here, mut busy, mut time) =
            (first.place, 0, u64::from(if first.is_known() { since } else { first.leave }));
        let (mut best, mut last) = (None::<Explanation>, None);
        for at in gap.clone().filter(|&at| steps[at].action != Action::Carry && Some(at) != own) {
            let step = &steps[at];
            if at > gap.start {
                let stay = match step.action {
                    Action::Load | Action::Serve => driver.service(step.place),
                    Action::Break => step.leave.saturating_sub(step.start),
                    _ => 0,
                };
                let (leg, waits) =
                    (if step.is_call() { drive(here, step.place) } else { 0 }, step.start > step.arrive);
                time = (time + leg).max(if waits { step.start.into() } else { 0 }) + u64::from(stay);
                (here, busy) = (if step.is_call() { step.place } else { here }, busy + leg + u64::from(stay));
            }
            let rest = drive(here, fact.place) + u64::from(service);
            let explanation = Explanation {
                after: at,
                error: (time + rest).abs_diff(fact.time.into()),
                pace: (100 * u64::from(fact.time.saturating_sub(since)))
                    .checked_div(busy + rest)
                    .unwrap_or(100),
            };
            if at >= needs && best.is_none_or(|best| explanation.error < best.error) {
                best = Some(explanation);
            }
            last = Some(explanation);
        }
        let least = if best.is_some_and(|best| best.pace >= PLAUSIBLE) { PLAUSIBLE } else { POSSIBLE };
        let is_overruled = !presumed || (best.is_some() && last.is_some_and(|last| last.pace < least));
        if is_overruled { best } else { last }.map_or(gap.start, |explanation| explanation.after)
    }
}
