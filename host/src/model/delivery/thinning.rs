//! Forgets reports that say nothing any more, so that trackers do not make a day grow without end.

use std::collections::{HashMap, HashSet};

use super::events::{Event, Update};
use super::plan::Plan;
use super::problem::Problem;
use super::rules::Terminal;

/// An event, by its update and its index there. Without an index it is an update that has no events.
type Slot = (usize, Option<usize>);

/// A vehicle's report, and whether the one before it has said the same of its last stop.
struct Report {
    slot: Slot,
    last_stop: Option<usize>,
    has_position: bool,
    time: u32,
    at: u32,
    is_spent: bool,
}

/// The waypoints that an event adds.
fn waypoints_of(event: &Event) -> usize {
    match event {
        Event::Vehicle { bases, .. } => bases.len(),
        Event::Progress { position, .. } => position.iter().count(),
        Event::Change { stops } => stops.iter().filter_map(|stop| stop.former_position()).count(),
        _ => 0,
    }
}

impl Plan {
    /// Without its spent reports and empty updates, but for the `latest` few. `None` if there are no more.
    ///
    /// A report is spent if it repeats the stop of the one before it, another has followed it, and no
    /// route passes its position. A driver's word is no repeat of a tracker's, since it says more.
    pub(crate) fn thinned(&self, original: &Problem, latest: usize) -> Option<Self> {
        let (places, first) = (original.after(&self.history).places(), original.waypoints.len());
        let mut spent = self.spent(places + first);
        spent.sort_unstable();
        spent.truncate(spent.len().checked_sub(latest).filter(|&count| count > 0)?);
        let spent: HashSet<Slot> = spent.into_iter().collect();

        let mut kept = vec![true; first];
        for (at, update) in self.history.iter().enumerate() {
            for (index, event) in update.in_turn() {
                kept.extend(std::iter::repeat_n(!spent.contains(&(at, Some(index))), waypoints_of(event)));
            }
        }
        let number = |count: &mut usize, &is_kept: &bool| {
            *count += usize::from(is_kept);
            Some(is_kept.then(|| *count - 1))
        };
        let numbers: Vec<Option<usize>> = kept.iter().scan(0, number).collect();

        let mut plan = self.clone();
        for step in &mut plan.steps {
            if let Some(waypoint) = usize::from(step.place).checked_sub(places) {
                step.place = (places + (*numbers.get(waypoint)?)?) as u16;
            }
        }
        let mut grace = None;
        let mut updates: Vec<Update> = Vec::new();
        for (at, mut update) in std::mem::take(&mut plan.history).into_iter().enumerate().rev() {
            let is_wanted = update.events.is_empty() && !spent.contains(&(at, None));
            update.forget(|index| spent.contains(&(at, Some(index))), &numbers);
            // The past may have been planned with more grace than there has been since.
            if is_wanted || update.events.len() + update.stand_ins.len() > 0 || Some(update.grace) > grace {
                grace = grace.max(Some(update.grace));
                updates.push(update);
            }
        }
        plan.history.extend(updates.into_iter().rev());
        Some(plan)
    }

    /// `place` is that of the first waypoint that an event adds.
    fn spent(&self, mut place: usize) -> Vec<Slot> {
        let visited: HashSet<usize> = self.steps.iter().map(|step| step.place.into()).collect();
        let (mut spent, mut reports) = (Vec::new(), HashMap::<usize, Report>::new());
        // By vehicle, when something else last happened to it. The first report after that may end a delay.
        let mut disturbed = HashMap::new();
        for (at, update) in self.history.iter().enumerate() {
            spent.extend((update.events.is_empty() && at + 1 < self.history.len()).then_some((at, None)));
            for (index, event) in update.in_turn() {
                match *event {
                    Event::Progress { vehicle, last_stop, time, position } => {
                        let (before, has_position) = (reports.remove(&vehicle), position.is_some());
                        let repeats = before.as_ref().is_some_and(|before| {
                            (before.last_stop, before.has_position) == (last_stop, has_position)
                                && (time == update.now || time == before.time)
                                && Some(&before.at) > disturbed.get(&vehicle)
                        });
                        spent.extend(before.filter(|before| before.is_spent).map(|before| before.slot));
                        let is_spent = repeats && !(has_position && visited.contains(&place));
                        let slot = (at, Some(index));
                        reports.insert(
                            vehicle,
                            Report { slot, last_stop, has_position, time, at: update.now, is_spent },
                        );
                    }
                    Event::Delay { vehicle, .. }
                    | Event::Breakdown(vehicle)
                    | Event::Repaired(vehicle)
                    | Event::Failed { vehicle, .. }
                    | Event::Skipped { vehicle, .. } => _ = disturbed.insert(vehicle, update.now),
                    _ => {}
                }
                place += waypoints_of(event);
            }
        }
        spent
    }
}

impl Update {
    /// Drops the events whose index `is_spent`. `numbers` has the new index of each waypoint that stays.
    fn forget(&mut self, is_spent: impl Fn(usize) -> bool, numbers: &[Option<usize>]) {
        let renumber = |waypoint: usize| numbers.get(waypoint).copied().flatten();
        let (mut events, mut sources) = (0.., 0..);
        self.events.retain(|_| !events.next().is_some_and(&is_spent));
        self.sources.retain(|_| !sources.next().is_some_and(&is_spent));
        self.stand_ins.retain_mut(|(waypoint, _)| renumber(*waypoint).map(|new| *waypoint = new).is_some());
        (self.ids, self.warnings) = Default::default();
        for event in &mut self.events {
            if let Event::Vehicle { vehicle, bases } = event
                && !bases.is_empty()
            {
                let rules = &mut *vehicle.rules;
                for terminal in [&mut rules.start, &mut rules.end] {
                    if let Terminal::Base(base) = terminal {
                        *base = renumber(*base).unwrap_or(*base);
                    }
                }
            }
        }
    }
}
