//! Lateness and overtime as a last resort: a replanning's grace, and the slack that a plan is to keep.

use super::tables::{Extras, StopTerms};
use crate::delivery::problem::input::{HORIZON, Problem};
use crate::{Cost, MAX_COST};

/// A unit of such time costs as much as so many of driving, and a vehicle on top.
const DRIVING: i128 = 1000;

impl StopTerms {
    /// The lateness that it allows without grace.
    #[inline]
    pub fn own_lateness(&self) -> i32 {
        self.max_late - self.grace
    }
}

impl Extras<'_> {
    /// Lets service at a place start so much later.
    pub fn grant_grace(&mut self, place: u16, grace: i32) {
        let closes = self.stop_hull(place)[1];
        let (stop, grace) = (&mut self.stops[usize::from(place)], grace.min(HORIZON as i32 - closes));
        if grace > 0 {
            (stop.max_late, stop.grace, stop.has_choices) = (stop.max_late + grace, grace, true.into());
            self.stops_have_choices = true;
        }
    }

    /// Makes the last part of every window and shift a last resort.
    pub(super) fn keep_slack(&mut self, slack: i32) {
        for place in 0..self.stops.len() {
            let windows = &mut self.windows[self.stops[place].windows.range()];
            let is_open_ended = windows[windows.len() - 1][1] == HORIZON as i32;
            let slack = windows.iter().map(|[open, close]| close - open).fold(slack, i32::min);
            if slack > 0 && !is_open_ended {
                windows.iter_mut().for_each(|window| window[1] -= slack);
                self.grant_grace(place as u16, slack);
            }
        }
        self.shift_grace = slack;
    }

    /// What ending the day at `end` costs, if a shift closes at `close` with its grace.
    #[inline]
    pub fn overtime_cost(&self, end: i32, close: i32) -> Cost {
        Cost::from((end - close + self.shift_grace).clamp(0, self.shift_grace)) * self.grace_rate
    }

    /// Sets the price, once the grace is known.
    pub fn price_grace(&mut self, problem: &Problem, stability: Cost) {
        if self.shift_grace == 0 {
            return;
        }
        let legs =
            (0..problem.places()).map(|place| problem.travel.leg(0, place)).filter(|leg| leg.is_reachable());
        let longest = legs.max_by_key(|leg| leg.duration).unwrap_or_default();
        let distance_per_time = longest.distance.div_ceil(longest.duration.max(1));
        let hourly = self.vehicles.iter().map(|terms| {
            i128::from(terms.working_rate) + i128::from(terms.overtime_rate) + i128::from(terms.driving_rate)
        });
        let late = self.stops.iter().map(|stop| stop.late_rate).max().unwrap_or(0);
        let per_distance =
            problem.vehicles.iter().map(|vehicle| vehicle.cost_per_distance).max().unwrap_or(0);
        let driving = hourly.max().unwrap_or(0)
            + i128::from(late)
            + i128::from(per_distance) * i128::from(distance_per_time);
        let fixed = problem.vehicles.iter().map(|vehicle| vehicle.fixed_cost).max().unwrap_or(0);
        let visits = 2 * problem.orders.len() + problem.vehicles.len() + 1;
        let most = MAX_COST / 4 / (Cost::from(self.shift_grace) + 1) / visits as Cost;
        self.grace_rate = (DRIVING * driving.max(1) + i128::from(fixed + stability)).min(most.into()) as Cost;
    }
}
