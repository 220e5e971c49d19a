//! Which call at a depot a report means. One depot's calls all have the same name.

use core::ops::Range;

use super::event::{Change, Refusal};
use super::log::Entry;
use super::reports::Reports;
use super::turn::{Fact, PLAUSIBLE, POSSIBLE};
use crate::Error;
use crate::delivery::plan::{Action, Step};

impl Reports<'_, '_, '_> {
    /// It is of the loading nearest in time, or of coming home, or else of a loading that was not planned.
    pub(super) fn take_depot(&mut self, report: Entry, depot: u16, time: u32) -> Result<(), Error> {
        self.journey.set_out(self.driver, depot, time)?;
        let (gap, journey) = (self.gap_at(time), &*self.journey);
        let loading = Fact { action: Action::Load, place: depot, time };
        let next =
            journey.find(gap.start + 1, Step::is_work).filter(|&at| journey[at].action == Action::Load);
        if let Some(next) = next.filter(|&at| at < gap.end && self.clock.log.means_next_loading(report)) {
            return self.confirm(next, loading, true).map(drop);
        }
        let last = journey[..=gap.start].iter().rfind(|step| self.driver.is_landmark(step)).copied();
        let distance = |step: &Step| (step.place != depot, step.leave.abs_diff(time));
        let mut loadings = (gap.start + 1..gap.end).filter(|&at| journey[at].action == Action::Load);
        let is_too_soon = |at: usize| self.is_of_an_earlier_call(report, depot, gap.start..at);
        let planned =
            loadings.clone().filter(|&at| !is_too_soon(at)).min_by_key(|&at| distance(&journey[at]));
        let is_repeat = |last: &Step| {
            let known = (last.place != depot, last.reported_time().abs_diff(time));
            last.place == depot && planned.is_none_or(|at| known <= distance(&journey[at]))
        };
        let is_confirmed_later = planned.is_none()
            && journey.get(gap.end).is_some_and(|next| next.action == Action::Load && next.place == depot);
        if last.is_some_and(|last| is_repeat(&last)) || is_confirmed_later {
            return Ok(());
        }
        if let Some(at) = planned {
            return self.confirm(at, loading, true).map(drop);
        } else if loadings.next().is_some() || is_too_soon(gap.end) {
            return Ok(());
        }
        // A position that came first had put the loading off.
        if let Some(at) = next.filter(|&at| self.follows_only_a_position(gap.end..at, depot)) {
            let end = self.journey.after(at);
            self.journey[gap.end..end].rotate_right(end - at);
            return self.confirm(gap.end, loading, false).map(drop);
        }
        let leg = self.driver.leg(journey[gap.start].place, depot, self.clock.traffic.now());
        let elapsed = time.saturating_sub(journey[gap.start].reported_time());
        if last.is_some() && time == report.at && leg.is_reachable() && elapsed < leg.duration / 4 {
            return Err(report.refuse(Refusal::BackInTime));
        }
        let is_home = last.is_some() && depot == self.driver.end();
        let fact = if is_home { Fact { action: Action::Pass, ..loading } } else { loading };
        let at = self.journey.after(self.explain(fact, gap, None, is_home));
        self.journey.insert(at, Step::instant(self.driver.vehicle, depot, fact.action, time))?;
        self.confirm(at, fact, false).map(drop)
    }

    /// Whether the loading at the end of `steps` is an assumed one at `depot`, and all that is known of them
    /// is where the vehicle was.
    fn follows_only_a_position(&self, steps: Range<usize>, depot: u16) -> bool {
        let loading = self.journey[steps.end];
        !steps.is_empty()
            && (loading.place, loading.reported) == (depot, false)
            && !self.journey[steps].iter().any(|step| self.driver.is_landmark(step))
    }

    /// A tracker names the depot for as long as it knows no later stop. Tells whether `report` is such a
    /// one, and so not of the call at the end of `steps`. They begin with the last known one.
    fn is_of_an_earlier_call(&self, report: Entry, depot: u16, steps: Range<usize>) -> bool {
        let (journey, now) = (&self.journey, report.at);
        let earlier =
            journey[..steps.end].iter().rposition(|step| (step.action, step.place) == (Action::Load, depot));
        let (Some(position), Some(earlier)) = (report.tracked(), earlier) else { return false };
        let drive = |from: u16, to: u16| {
            let leg = self.driver.leg(from, to, self.clock.traffic.now());
            if leg.is_reachable() { u64::from(leg.duration) } else { 0 }
        };
        let is_too_quick = |since: u32, needed: u64, pace: u64| {
            100 * (u64::from(now.saturating_sub(since)) + u64::from(self.tolerance))
                < pace * (needed + drive(depot, position))
        };
        let landmark = journey[..=steps.start].iter().rposition(|step| self.driver.is_landmark(step));
        if landmark
            .map(|at| journey[at])
            .is_some_and(|last| is_too_quick(last.reported_time(), drive(last.place, depot), POSSIBLE))
        {
            return true;
        }

        let before = self.clock.log.entries().take_while(|entry| entry.index != report.index);
        let sighting = before.filter_map(|entry| match entry.change {
            Change::Progress { last_stop, position: Some(_), .. } => Some((last_stop, entry.at)),
            _ => None,
        });
        let heard = match sighting.last() {
            Some((last_stop, at)) if last_stop == Some(depot) => at,
            None if journey[steps.start + 1..steps.end].iter().any(|step| step.action == Action::Serve) => 0,
            _ => return false,
        };
        let since = heard.max(journey[steps.start].reported_time());
        let due = journey.get(steps.end).or(journey.last()).map_or(0, |step| step.leave);
        let is_on_leg_from = |at: usize| {
            journey.find(at + 1, Step::is_work).map(|next| journey[next].place).is_some_and(|next| {
                drive(depot, position) + drive(position, next)
                    <= drive(depot, next) + u64::from(self.tolerance)
            })
        };
        is_too_quick(since, due.saturating_sub(since).into(), PLAUSIBLE)
            || (Some(earlier) >= landmark
                && drive(depot, position) > self.tolerance.into()
                && is_on_leg_from(earlier)
                && !is_on_leg_from(steps.end))
    }
}
