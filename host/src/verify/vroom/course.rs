//! What follows from the order of a route alone: its legs, stays and loads.

use crate::model::vroom::{Kind, Matrix, Place, Problem, SECOND, Stop, Vehicle, Window};

pub(super) fn hundredths(seconds: u32) -> i64 {
    i64::from(seconds) * SECOND
}

/// The drive to the next task, or to the end.
#[derive(Clone, Copy, Default)]
pub(super) struct Leg {
    /// At the vehicle's speed.
    pub time: i64,
    /// The entries of the matrices.
    pub seconds: i64,
    pub metres: i64,
    pub cost: i64,
}

pub(super) struct Call<'a> {
    pub stop: Stop,
    /// An open start or end has that of the nearest task.
    pub place: Option<Place>,
    pub windows: &'a [Window],
    pub setup: i64,
    pub service: i64,
    /// The leg that begins here. A break lies on that of an earlier call.
    pub leg: Leg,
    /// On leaving.
    pub load: Vec<i64>,
}

impl Call<'_> {
    pub fn is_break(&self) -> bool {
        matches!(self.stop, Stop::Break(_))
    }

    pub fn stay(&self) -> i64 {
        self.setup + self.service
    }

    /// The nearest end of a window, if `begin` is in none. A route cannot start too late or end too early.
    pub fn missed_end(&self, begin: i64) -> Option<i64> {
        let next = self.windows.partition_point(|window| hundredths(window.close) < begin);
        let open = self.windows.get(next).map(|window| hundredths(window.open));
        if open.is_some_and(|open| open <= begin) {
            return None;
        }
        let close = next.checked_sub(1).map(|last| hundredths(self.windows[last].close));
        let ends = [close.filter(|_| self.stop != Stop::Start), open.filter(|_| self.stop != Stop::End)];
        ends.into_iter().flatten().min_by_key(|end| (begin - end).abs())
    }
}

pub(super) struct Course<'a> {
    pub problem: &'a Problem,
    pub vehicle: &'a Vehicle,
    /// From the start to the end.
    pub calls: Vec<Call<'a>>,
}

impl<'a> Course<'a> {
    /// `stops` are the tasks and breaks between the start and the end.
    pub fn new(problem: &'a Problem, vehicle: &'a Vehicle, stops: &[Stop]) -> Self {
        let tasks = stops.iter().filter_map(|stop| Some(&problem.tasks[stop.task()?]));
        let mut load = vec![0; problem.units];
        tasks.filter(|task| task.kind == Kind::Job).for_each(|job| shift(&mut load, &job.delivery, 1));

        let mut calls: Vec<Call> = Vec::with_capacity(stops.len() + 2);
        let (mut here, mut last_placed) = (None, 0);
        for &stop in [Stop::Start].iter().chain(stops).chain(&[Stop::End]) {
            let windows = std::slice::from_ref(&vehicle.shift);
            let mut call = Call {
                stop,
                place: None,
                windows,
                setup: 0,
                service: 0,
                leg: Leg::default(),
                load: Vec::new(),
            };
            match stop {
                Stop::Start => call.place = vehicle.start,
                Stop::End => call.place = vehicle.end,
                Stop::Break(rest) => {
                    call.windows = &vehicle.breaks[rest].windows;
                    call.service = hundredths(vehicle.breaks[rest].service);
                }
                Stop::Task(task) => {
                    let task = &problem.tasks[task];
                    (call.place, call.windows) = (Some(task.place), &task.windows);
                    call.service = hundredths(task.service.of(&vehicle.type_name));
                    if here != Some(task.place.index) {
                        call.setup = hundredths(task.setup.of(&vehicle.type_name));
                    }
                    shift(&mut load, &task.delivery, -1);
                    shift(&mut load, &task.pickup, 1);
                }
            }
            if let Some(place) = call.place {
                if let Some(from) = here {
                    calls[last_placed].leg = leg(problem, vehicle, from, place.index);
                }
                (here, last_placed) = (Some(place.index), calls.len());
            }
            calls.push(Call { load: load.clone(), ..call });
        }
        calls[0].place = calls.iter().find_map(|call| call.place);
        calls[stops.len() + 1].place = calls[last_placed].place;
        Self { problem, vehicle, calls }
    }

    /// The tasks served, by their index.
    pub fn tasks(&self) -> impl Iterator<Item = usize> {
        self.calls.iter().filter_map(|call| call.stop.task())
    }

    pub fn total(&self, part: impl Fn(&Leg) -> i64) -> i64 {
        self.calls.iter().map(|call| part(&call.leg)).sum()
    }
}

fn leg(problem: &Problem, vehicle: &Vehicle, from: usize, to: usize) -> Leg {
    let profile = &problem.profiles[vehicle.profile];
    let entry = |matrix: Option<&Matrix>| matrix.map_or(0, |matrix| i64::from(matrix.at(from, to)));
    let seconds = entry(Some(&profile.durations));
    Leg {
        time: seconds * vehicle.pace(),
        seconds,
        metres: entry(profile.distances.as_ref()),
        cost: entry(profile.costs.as_ref()),
    }
}

fn shift(load: &mut [i64], amounts: &[u32], sign: i64) {
    load.iter_mut().zip(amounts).for_each(|(held, &amount)| *held += sign * i64::from(amount));
}

pub(super) fn exceeds(load: &[i64], limit: &[u32]) -> bool {
    load.iter().zip(limit).any(|(&held, &most)| held > most.into())
}

pub(super) fn passes(amount: i64, limit: Option<u32>, unit: i64) -> bool {
    limit.is_some_and(|most| amount > i64::from(most) * unit)
}
