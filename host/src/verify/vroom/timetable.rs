//! Timetables that keep every window.

use super::course::{Call, Course, Leg, exceeds, hundredths};
use crate::model::vroom::Stop;

/// A vehicle that has finished a call.
#[derive(Clone, Copy)]
struct Progress {
    now: i64,
    /// What is left of its leg.
    to_drive: i64,
}

impl Progress {
    fn at(now: i64) -> Self {
        Self { now, to_drive: 0 }
    }

    /// Makes `call` as early as its windows allow. It drives on while it waits for a break.
    fn make(self, call: &Call) -> Option<Self> {
        let ready = if call.is_break() { self.now } else { self.now + self.to_drive };
        let window = call.windows.iter().find(|window| ready <= hundredths(window.close))?;
        let begin = ready.max(hundredths(window.open));
        let to_drive =
            if call.is_break() { (self.to_drive - (begin - self.now)).max(0) } else { call.leg.time };
        Some(Self { now: begin + call.stay(), to_drive })
    }
}

impl Course<'_> {
    /// When each call begins, if the route ends as early as it can and then leaves as late as it can.
    pub fn timetable(&self) -> Option<Vec<i64>> {
        let end = *self.earliest(0)?.last()?;
        self.earliest(self.latest_departure(end)?)
    }

    fn earliest(&self, departure: i64) -> Option<Vec<i64>> {
        let (mut progress, mut begins) = (Progress::at(departure), Vec::new());
        for call in &self.calls {
            progress = progress.make(call)?;
            begins.push(progress.now - call.stay());
        }
        Some(begins)
    }

    fn latest_departure(&self, end: i64) -> Option<i64> {
        // `driven` is the time for driving between the breaks already passed and the call after them.
        let (mut begin, mut driven) = (end, 0);
        for call in self.calls.iter().rev().skip(1) {
            let latest = begin - call.stay() - (call.leg.time - driven).max(0);
            let window = call.windows.iter().rfind(|window| hundredths(window.open) <= latest)?;
            begin = latest.min(hundredths(window.close));
            driven = if call.is_break() { driven + latest - begin } else { 0 };
        }
        Some(begin)
    }

    /// The stops of a course that has no breaks, with all the vehicle's breaks put where they let it end
    /// earliest. `None` if no places keep the windows and the breaks' loads.
    pub fn with_breaks(&self) -> Option<Vec<Stop>> {
        let breaks = &self.vehicle.breaks;
        let as_call = |rest: usize| Call {
            stop: Stop::Break(rest),
            place: None,
            windows: &breaks[rest].windows,
            setup: 0,
            service: hundredths(breaks[rest].service),
            leg: Leg::default(),
            load: Vec::new(),
        };
        // By the number of breaks taken: the earliest progress, and the call that each break follows.
        let mut best: Vec<Option<(Progress, Vec<usize>)>> = vec![None; breaks.len() + 1];
        best[0] = Some((Progress::at(0).make(&self.calls[0])?, Vec::new()));
        for (at, pair) in self.calls.windows(2).enumerate() {
            let states = std::mem::replace(&mut best, vec![None; breaks.len() + 1]);
            for (mut progress, mut after) in states.into_iter().flatten() {
                loop {
                    let taken = after.len();
                    if let Some(next) = progress.make(&pair[1])
                        && best[taken].as_ref().is_none_or(|(known, _)| next.now < known.now)
                    {
                        best[taken] = Some((next, after.clone()));
                    }
                    let Some(rest) = breaks.get(taken) else { break };
                    let is_too_full = rest.max_load.as_ref().is_some_and(|most| exceeds(&pair[0].load, most));
                    let Some(rested) = progress.make(&as_call(taken)).filter(|_| !is_too_full) else { break };
                    progress = rested;
                    after.push(at);
                }
            }
        }
        let (_, after) = best.pop()??;
        let mut stops: Vec<Stop> = self.tasks().map(Stop::Task).collect();
        for (rest, at) in after.into_iter().enumerate() {
            stops.insert(at + rest, Stop::Break(rest));
        }
        Some(stops)
    }
}
