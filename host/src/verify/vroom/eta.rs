//! Plan mode's times: those that miss the windows least, and then make the route shortest.
//!
//! A call's slack is how much later it begins than on a route that leaves at 0 and never waits. Slack
//! never falls along a route, and a best timetable needs only those slacks that put some call on the
//! end of a window. So the calls are taken in turn, keeping the best timetable up to each such slack.

use super::course::{Call, Course, hundredths};
use crate::model::vroom::{Stop, Window};

/// The most pairs of a call and a slack to try, which bounds time and memory.
const MOST_TRIES: usize = 50_000_000;

/// A call, and what bounds its beginning.
struct Slot<'a> {
    call: &'a Call<'a>,
    /// When it begins with no slack. For a break, that is before any of its leg is driven.
    base: i64,
    forced: Window,
}

impl Slot<'_> {
    /// The slacks that put it on the end of a window.
    fn edges(&self) -> impl Iterator<Item = i64> {
        let ends =
            self.call.windows.iter().chain([&self.forced]).flat_map(|window| [window.open, window.close]);
        ends.filter(|&end| end != Window::ALWAYS.close).map(|end| hundredths(end) - self.base)
    }

    /// What beginning at `begin` adds to a score, if that is allowed.
    fn score(&self, begin: i64) -> Option<[i64; 4]> {
        let length = match self.call.stop {
            Stop::Start => -begin,
            Stop::End => begin,
            _ => 0,
        };
        let is_allowed = (hundredths(self.forced.open)..=hundredths(self.forced.close)).contains(&begin);
        let missed = self.call.missed_end(begin).map_or(0, |end| (begin - end).abs());
        let too_early = if self.call.stop == Stop::Start { missed } else { 0 };
        is_allowed.then_some([missed, length, too_early, begin])
    }
}

/// A timetable of the calls so far.
#[derive(Clone, Copy)]
struct Draft {
    /// The time outside windows, the length of the route, the time by which it leaves before its shift, and
    /// the sum of the beginnings.
    score: [i64; 4],
    /// Its last entry in the [`Trail`].
    last: Option<u32>,
}

fn better(a: Option<Draft>, b: Option<Draft>) -> Option<Draft> {
    a.into_iter().chain(b).min_by_key(|draft| draft.score)
}

/// For each of a rising list of slacks, the best draft that has no more than that.
type Row = Vec<Option<Draft>>;

/// The beginnings of all drafts, each with the entry before it.
#[derive(Default)]
struct Trail(Vec<(i64, Option<u32>)>);

impl Trail {
    /// Adds a call to the drafts in `row`.
    fn extend(&mut self, row: &mut Row, slacks: &[i64], slot: &Slot) {
        let mut best: Option<Draft> = None;
        for (entry, slack) in row.iter_mut().zip(slacks) {
            let begin = slot.base + slack;
            if let (Some(draft), Some(added)) = (*entry, slot.score(begin)) {
                let score = std::array::from_fn(|part| draft.score[part] + added[part]);
                if best.is_none_or(|best| score < best.score) {
                    best = Some(Draft { score, last: Some(self.0.len() as u32) });
                    self.0.push((begin, draft.last));
                }
            }
            *entry = best;
        }
    }

    /// Adds the breaks of one leg. Time spent driving before a break counts as its slack, but not as the
    /// next call's, so a break may have up to `leg` more than that call.
    fn extend_by_breaks(&mut self, row: &mut Row, slacks: &[i64], breaks: &[Slot], leg: i64) {
        let mut rows = vec![row.clone()];
        for rest in breaks {
            self.extend(row, slacks, rest);
            rows.push(row.clone());
        }
        for (at, &slack) in slacks.iter().enumerate() {
            let on_leg =
                breaks.iter().flat_map(Slot::edges).filter(|edge| (slack..slack + leg).contains(edge));
            let beyond = rising(on_leg.chain([slack, slack + leg]));
            let mut driving = vec![rows[0][at]; beyond.len()];
            for (rest, within) in breaks.iter().zip(&rows[1..]) {
                self.extend(&mut driving, &beyond, rest);
                driving.iter_mut().for_each(|draft| *draft = better(*draft, within[at]));
            }
            row[at] = driving[beyond.len() - 1];
        }
    }

    fn begins(&self, draft: Draft) -> Vec<i64> {
        let entries = std::iter::successors(draft.last, |&entry| self.0[entry as usize].1);
        let mut begins: Vec<i64> = entries.map(|entry| self.0[entry as usize].0).collect();
        begins.reverse();
        begins
    }
}

fn rising(slacks: impl Iterator<Item = i64>) -> Vec<i64> {
    let mut slacks: Vec<i64> = slacks.filter(|&slack| slack >= 0).collect();
    slacks.sort_unstable();
    slacks.dedup();
    slacks
}

impl Course<'_> {
    /// When each call begins, which must be within its `forced` span, or why there are no such times.
    pub fn least_violation(&self, forced: impl Iterator<Item = Window>) -> Result<Vec<i64>, &'static str> {
        let (mut slots, mut base, mut leg) = (Vec::new(), 0, 0);
        for (call, forced) in self.calls.iter().zip(forced) {
            if !call.is_break() {
                base += std::mem::replace(&mut leg, call.leg.time);
            }
            slots.push(Slot { call, base, forced });
            base += call.stay();
            if base > hundredths(u32::MAX) {
                return Err("its steps would take more than 4294967295 seconds");
            }
        }

        // Each is a call with the breaks on the leg after it.
        let stages = || slots.chunk_by(|_, next| next.call.is_break());
        let (mut edges, mut tries_per_slack) = (vec![0], 0);
        for stage in stages() {
            let on_leg = || stage[1..].iter().flat_map(Slot::edges);
            edges.extend(stage.iter().flat_map(Slot::edges));
            edges.extend(on_leg().map(|edge| edge - stage[0].call.leg.time));
            tries_per_slack += stage.len() + (stage.len() - 1) * (2 + on_leg().count());
        }
        let slacks = rising(edges.into_iter());
        if slacks.len().saturating_mul(tries_per_slack) > MOST_TRIES {
            return Err("its steps have too many windows to choose times for");
        }

        let mut trail = Trail::default();
        let mut row = vec![Some(Draft { score: [0; 4], last: None }); slacks.len()];
        for stage in stages() {
            trail.extend(&mut row, &slacks, &stage[0]);
            if stage.len() > 1 {
                trail.extend_by_breaks(&mut row, &slacks, &stage[1..], stage[0].call.leg.time);
            }
        }
        let best = row[slacks.len() - 1]
            .ok_or("no times keep its steps' service_at, service_after and service_before")?;
        Ok(trail.begins(best))
    }
}
