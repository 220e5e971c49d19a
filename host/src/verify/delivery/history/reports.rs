//! A plan shows what its vehicles have reported, and claims no more than that.

use std::collections::{HashMap, HashSet};

use super::History;
use crate::model::delivery::{Action, Step};
use crate::model::events::Event;
use crate::verify::delivery::audit::{Audit, Fault, Rule};

/// A vehicle and a place.
type Visit = (usize, usize);

impl History<'_> {
    /// The order's own place, also for an address that it has left.
    pub fn stop_of(&self, step: &Step) -> usize {
        let place = usize::from(step.place);
        self.day.former_at(place).map_or(place, |former| self.day.depots.len() + former.order)
    }

    pub fn check_reports(&self, audit: &mut Audit) {
        let steps = std::mem::take(&mut audit.plan.steps);
        let visits = |action| -> HashSet<Visit> {
            let own = steps.iter().filter(|step| step.action == action);
            own.map(|step| (step.vehicle.into(), self.stop_of(step))).collect()
        };
        let (served, attempts) = (visits(Action::Serve), visits(Action::Fail));
        let (mut times, mut failures) = (HashMap::<Visit, Vec<u32>>::new(), HashSet::new());
        let (depots, mut broken) = (self.day.depots.len(), HashSet::new());
        for update in self.updates {
            let mut last = HashMap::new();
            for (index, event) in update.events.iter().enumerate() {
                if let Event::Progress { vehicle, .. } = event {
                    last.insert(vehicle, index);
                }
            }
            for (index, event) in update.events.iter().enumerate() {
                let (visit, is_shown, is_excused) = match *event {
                    Event::Progress { vehicle, last_stop: Some(place), time, .. } => {
                        times.entry((vehicle, place)).or_default().push(time);
                        let is_shown = place < depots
                            || [&served, &attempts].iter().any(|all| all.contains(&(vehicle, place)));
                        // Release 166c490 passed such reports over.
                        ((vehicle, place), is_shown, broken.contains(&vehicle) || last[&vehicle] != index)
                    }
                    Event::Failed { vehicle, order, .. } => {
                        failures.insert((vehicle, depots + order));
                        ((vehicle, depots + order), attempts.contains(&(vehicle, depots + order)), false)
                    }
                    _ => continue,
                };
                audit.record(
                    Fault::new(Rule::Report, Some(visit.0), Some(visit.1), (!is_shown).into()),
                    is_excused,
                );
            }
            broken.extend(update.events.iter().filter_map(|event| {
                if let Event::Breakdown(vehicle) = event { Some(*vehicle) } else { None }
            }));
        }
        for &(vehicle, place) in attempts.difference(&failures) {
            audit.breach(Rule::Report, Some(vehicle), Some(place), 1.0);
        }
        steps
            .chunk_by(|a, b| a.vehicle == b.vehicle)
            .for_each(|route| self.check_times(route, &times, audit));
        audit.plan.steps = steps;
    }

    /// A reported stop ends when its report says. One that is only assumed lies within the shift, unless some
    /// report does not.
    fn check_times(&self, route: &[Step], times: &HashMap<Visit, Vec<u32>>, audit: &mut Audit) {
        let vehicle = usize::from(route[0].vehicle);
        let (heard, opens) = (self.vehicles[vehicle].last_report, self.day.vehicles[vehicle].shift.open);
        let reported = |step: &Step| times.get(&(vehicle, step.place.into())).filter(|_| step.reported);
        let is_early = |step: &Step| {
            let is_fact = step.action == Action::Fail
                || (step.action == Action::Pass && step.reported)
                || reported(step).is_some();
            is_fact && step.start <= opens
        };
        let began_early = route.iter().any(is_early);
        let timed: Vec<&Step> = route.iter().filter(|step| step.action != Action::Carry).collect();
        for (at, step) in timed.iter().enumerate() {
            let mut excess = if step.reported { i64::from(step.start) - heard.unwrap_or(-1) } else { 0 };
            match (step.action, reported(step)) {
                (Action::Serve, None) if !began_early => {
                    excess = excess.max(i64::from(opens) - i64::from(step.start))
                }
                (Action::Serve, Some(times)) if !times.contains(&step.leave) => {
                    // Release 166c490 moved a stop to make way for the next, and kept one that was confirmed again.
                    let makes_way =
                        timed.get(at + 1).is_some_and(|next| next.reported && next.arrive == step.leave);
                    let is_earlier = times.iter().all(|&time| step.leave < time);
                    let gap = times.iter().map(|time| time.abs_diff(step.leave)).min().unwrap_or(0);
                    let is_wrong = !(is_earlier && (makes_way || route[0].reported));
                    audit.breach(
                        Rule::Report,
                        Some(vehicle),
                        Some(step.place.into()),
                        if is_wrong { gap.into() } else { 0.0 },
                    );
                }
                _ => {}
            }
            audit.breach(Rule::Timetable, Some(vehicle), Some(step.place.into()), excess as f64);
        }
    }
}
