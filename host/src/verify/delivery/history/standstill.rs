//! Whether a route's times are possible, given its vehicle's delays and breakdowns, and the traffic.

use super::{History, Record};
use crate::model::delivery::{Action, Step};
use crate::verify::delivery::itinerary::{Call, Rest};

#[derive(Clone, Copy)]
pub(super) struct Delay {
    announced: i64,
    /// It waits for the shift, and for the delays before it.
    earliest: i64,
    seconds: i64,
    /// When a report or a breakdown has ended it.
    cut: i64,
}

impl Record {
    pub(super) fn delay(&mut self, at: i64, shift_opens: i64, seconds: i64) {
        if self.breakdown().is_none() {
            self.delays.push(Delay { announced: at, earliest: at.max(shift_opens), seconds, cut: i64::MAX });
        }
    }

    pub(super) fn break_down(&mut self, at: i64) {
        if self.breakdown().is_none() {
            self.delays.iter_mut().for_each(|delay| delay.cut = delay.cut.min(at));
            self.outages.push((at, None));
        }
    }

    /// A report ends the delays that were announced before the `time` of which it speaks.
    pub(super) fn report(&mut self, heard: i64, time: i64) {
        self.last_report = Some(heard);
        let earlier = self.delays.iter_mut().filter(|delay| delay.announced < time);
        earlier.for_each(|delay| delay.cut = delay.cut.min(time));
    }

    fn delayed(&self) -> impl Iterator<Item = (i64, i64)> + Clone {
        self.delays.iter().scan(0, |free, delay| {
            let from = delay.earliest.max(*free);
            let until = (from + delay.seconds).min(delay.cut);
            *free = until.max(*free);
            Some((from, until))
        })
    }

    fn held(&self) -> impl Iterator<Item = (i64, i64)> + Clone {
        self.delayed().chain(self.outages.iter().filter_map(|&(from, until)| Some((from, until?))))
    }
}

/// The time between two moments that is neither held nor a break. A break during a hold takes no further time.
fn moving(holds: impl Iterator<Item = (i64, i64)> + Clone, rests: &[Rest], from: i64, until: i64) -> f64 {
    let unheld = |from: i64, until: i64| {
        until - from - holds.clone().map(|hold| (hold.1.min(until) - hold.0.max(from)).max(0)).sum::<i64>()
    };
    let resting = rests.iter().map(|rest| unheld(rest.start.max(from), rest.end.min(until)).max(0));
    (unheld(from, until) - resting.sum::<i64>()) as f64
}

impl History<'_> {
    /// The first moment from `time` on at which a vehicle does not stand still.
    pub fn released(&self, vehicle: usize, mut time: i64) -> i64 {
        while let Some((_, until)) =
            self.vehicles[vehicle].held().find(|&(from, until)| (from..until).contains(&time))
        {
            time = until;
        }
        time
    }

    /// Whether a vehicle that has reported may have driven a leg otherwise than the table says: the leg is
    /// over, or the replanning no longer had the matrix of its day.
    pub fn is_leg_unknown(&self, previous: &Step, call: &Call) -> bool {
        let (left, heard) =
            (i64::from(previous.leave), self.vehicles[usize::from(call.step.vehicle)].last_report);
        let is_replaced = self.traffic.iter().any(|event| event.0 > left && event.2.is_some());
        call.is_history
            || heard.is_some_and(|heard| {
                i64::from(call.step.arrive) <= self.now && left < self.now || (is_replaced && heard >= left)
            })
    }

    /// By how much a call's times are sooner than is possible after `previous`.
    pub fn time_shortfall(&self, previous: &Step, call: &Call, rests: &[Rest]) -> f64 {
        let (step, record) = (call.step, &self.vehicles[call.step.vehicle as usize]);
        let [left, arrive, start, leave] =
            [previous.leave, step.arrive, step.start, step.leave].map(i64::from);
        let disorder = (left - arrive).max(arrive - start).max(start - leave) as f64;
        if call.is_history || step.action == Action::Halt {
            return disorder;
        }
        let (mut remaining, mut since) = (call.driving() as f64, left);
        let mut permille = self.traffic.iter().rfind(|event| event.0 <= left).map_or(1000, |event| event.1);
        for &(at, new, roads) in self.traffic.iter().filter(|event| left < event.0 && event.0 < arrive) {
            // Release 166c490 counted a new matrix's factor from 1.
            let old = if roads.is_some() { permille.max(1000) } else { permille };
            remaining =
                (remaining - moving(record.held(), rests, since, at)).max(0.0) * new as f64 / old as f64;
            (since, permille) = (at, new);
        }
        let driving = remaining - moving(record.held(), rests, since, arrive) - 1e-6;
        // What has begun did so on the terms of its time, and after the stops that were then before it.
        let (has_begun, has_new_terms) = (start <= self.now, !self.amended.is_empty());
        let shortfalls = [
            if self.is_leg_unknown(previous, call) { 0.0 } else { driving },
            if has_begun && has_new_terms { 0.0 } else { (call.open - start) as f64 },
            if has_begun { 0.0 } else { call.setup as f64 - moving(record.delayed(), rests, arrive, start) },
            call.stay as f64 - moving(record.delayed(), rests, start, leave),
        ];
        shortfalls.into_iter().fold(disorder, f64::max).ceil()
    }
}
