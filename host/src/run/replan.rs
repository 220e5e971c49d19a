//! Replanning on the torus. The kernel decides what stays; this file translates and reports.

use std::collections::BTreeMap;
use std::path::Path;

use cellroute_kernel::delivery::{self as kernel, Planner, Replanning};
use cellroute_kernel::{Cost, Error as KernelError};

use super::delivery::Tables;
use super::engine::Engine;
use super::storage::Heap;
use super::tasks;
use crate::error::{Error, Result};
use crate::formats::read_events;
use crate::model::delivery::{Action, Change, Plan, Problem, Step};
use crate::model::events::{Event, Roads, Update, dated};
use crate::model::wording::quote;
use crate::solvable::verified;
use crate::verify::delivery::{Audit, explain_unassigned};
use crate::verify::verdict::Verdict;
use crate::{Method, Run, Settings, Solution, Solvable};

/// The default stability, as a share of the plan's mean cost per order.
const STABILITY_SHARE: f64 = 0.1;

/// A day and its events, in the kernel's terms.
pub(crate) struct Situation<'a> {
    original: &'a Problem,
    day: Problem,
    history: Vec<Update>,
    pub tables: Tables,
    steps: Vec<Step>,
    events: Vec<kernel::Event>,
    /// For each of the last events, which are the new ones, its index in the update.
    sources: Vec<usize>,
    stability: Cost,
}

impl<'a> Situation<'a> {
    pub fn new(original: &'a Problem, plan: &Plan, update: &Update, stability: Option<f64>) -> Result<Self> {
        let audit = original.check(plan);
        if !audit.is_valid() {
            return Err(Error::new(format!(
                "the plan to replan breaks the problem's rules\n{}",
                original.summary(&audit).trim_end()
            )));
        }
        let history = [&plan.history[..], std::slice::from_ref(update)].concat();
        let (before, day) = (original.after(&plan.history).places(), original.after(&history).into_owned());
        let served = audit.plan.steps.iter().filter(|step| step.action == Action::Serve).count();
        let stability = stability.unwrap_or(STABILITY_SHARE * audit.cost() / served.max(1) as f64);
        // Reported positions are numbered after the orders, so new orders push them along.
        let renumbered = |step: &Step| Step {
            place: step.place
                + if step.place as usize >= before { (day.places() - before) as u16 } else { 0 },
            ..*step
        };

        let (mut events, mut sources, mut waypoints) = (Vec::new(), Vec::new(), day.places()..);
        let known = dated(&plan.history).count();
        for (index, (at, event)) in dated(&history).enumerate() {
            let changes = match *event {
                Event::Order(_) => vec![],
                Event::Cancel(order) => vec![kernel::Change::Cancel { order: order as u16 }],
                Event::Delay { vehicle, seconds } => {
                    vec![kernel::Change::Delay { vehicle: vehicle as u16, duration: seconds }]
                }
                Event::Breakdown(vehicle) => vec![kernel::Change::Breakdown { vehicle: vehicle as u16 }],
                Event::Traffic { permille, ref roads } => roads
                    .iter()
                    .map(|_| kernel::Change::Roads)
                    .chain([kernel::Change::Traffic { permille }])
                    .collect(),
                Event::Progress { vehicle, last_stop, time, position } => {
                    let position = position.and_then(|_| waypoints.next()).map(|place| place as u16);
                    vec![kernel::Change::Progress {
                        vehicle: vehicle as u16,
                        last_stop: last_stop.map(|place| place as u16),
                        time,
                        position,
                    }]
                }
            };
            sources.extend(changes.iter().filter_map(|_| index.checked_sub(known)));
            events.extend(changes.into_iter().map(|change| kernel::Event { at, change }));
        }
        let slowest = events
            .iter()
            .map(
                |event| if let kernel::Change::Traffic { permille } = event.change { permille } else { 1000 },
            )
            .max();
        let latest = audit.plan.steps.iter().map(|step| step.leave).fold(update.now, u32::max);
        let tables = Tables::new(
            &day,
            stability + day.cost_per_time * f64::from(latest) * f64::from(slowest.unwrap_or(1000)) / 250.0,
        )?;
        let (steps, stability) =
            (audit.plan.steps.iter().map(renumbered).collect(), (stability * tables.money).round() as Cost);
        Ok(Self { original, day, history, tables, steps, events, sources, stability })
    }

    pub fn update(&self) -> kernel::Update<'_> {
        let now = self.history.last().map_or(0, |update| update.now);
        kernel::Update {
            plan: &self.steps,
            events: &self.events,
            known: self.events.len() - self.sources.len(),
            now,
            stability: self.stability,
        }
    }

    /// Says which event of the file the kernel refused.
    pub fn explain(&self, error: KernelError) -> Error {
        let KernelError::Event { index, refusal } = error else { return error.into() };
        let Some(&source) = index.checked_sub(self.update().known).and_then(|new| self.sources.get(new))
        else {
            return error.into();
        };
        let subject = match self.events[index].change {
            kernel::Change::Cancel { order } => {
                format!("cannot cancel {}: ", quote(&self.day.orders[order as usize].id))
            }
            kernel::Change::Progress { vehicle, .. } => {
                format!("cannot take the report of {}: ", quote(&self.day.vehicles[vehicle as usize].id))
            }
            _ => String::new(),
        };
        Error::at(format!("events[{source}]"), format!("{subject}{refusal}"))
    }

    /// Completes the kernel's steps to a verified plan.
    pub fn conclude(&self, steps: Vec<Step>, run: Run) -> Result<Solution<Audit>> {
        let mut plan =
            Plan { changes: self.changes(&steps), steps, history: self.history.clone(), ..Plan::default() };
        self.forget_old_roads(&mut plan);
        plan.unassigned = explain_unassigned(self.original, &plan);
        verified(self.original, &plan, run)
    }

    fn changes(&self, steps: &[Step]) -> Vec<Change> {
        let depots = self.day.depots.len();
        let route = |steps: &[Step], vehicle: usize| {
            let [from, to] = [vehicle, vehicle + 1]
                .map(|vehicle| steps.partition_point(|step| (step.vehicle as usize) < vehicle));
            steps[from..to].to_vec()
        };
        let change = |vehicle: usize| {
            let (old, new) = (route(&self.steps, vehicle), route(steps, vehicle));
            let stop = |route: &[Step], place: u16| {
                route
                    .iter()
                    .find(|step| step.action == Action::Serve && step.place == place)
                    .map(|step| i64::from(step.start))
            };
            let only_in = |route: &[Step], other: &[Step]| {
                route
                    .iter()
                    .filter(|step| step.action == Action::Serve && stop(other, step.place).is_none())
                    .map(|step| step.place as usize - depots)
                    .collect()
            };
            // The stops kept, each loading that some of them ride on before it.
            let sequence = |route: &[Step], other: &[Step]| {
                let mut loading = None;
                let places = route.iter().flat_map(|step| match step.action {
                    Action::Load => (loading.replace(step.place), [None, None]).1,
                    Action::Serve if stop(other, step.place).is_some() => [loading.take(), Some(step.place)],
                    _ => [None, None],
                });
                places.flatten().collect::<Vec<_>>()
            };
            let home = |route: &[Step]| {
                route.last().filter(|step| step.action == Action::Return).map(|step| i64::from(step.arrive))
            };
            let moves = old.iter().filter_map(|step| Some(stop(&new, step.place)? - stop(&old, step.place)?));
            let retimed = moves
                .chain(home(&new).zip(home(&old)).map(|(new, old)| new - old))
                .max_by_key(|shift| shift.abs())
                .unwrap_or(0);
            Change {
                vehicle,
                added: only_in(&new, &old),
                removed: only_in(&old, &new),
                reordered: sequence(&old, &new) != sequence(&new, &old),
                retimed,
            }
        };
        (0..self.day.vehicles.len())
            .map(change)
            .filter(|change| *change != Change { vehicle: change.vehicle, ..Change::default() })
            .collect()
    }

    /// A plan carries its matrices, so that it opens on its own. Of replaced ones it needs few legs.
    fn forget_old_roads(&self, plan: &mut Plan) {
        let rows: Vec<usize> = plan
            .steps
            .iter()
            .filter(|step| step.action != Action::Carry)
            .map(|step| self.day.matrix_row(step.place.into()))
            .collect();
        let matrices =
            plan.history.iter_mut().flat_map(|update| &mut update.events).filter_map(|event| match event {
                Event::Traffic { roads, .. } => roads.as_mut(),
                _ => None,
            });
        for roads in matrices.rev().skip(1) {
            if let Roads::All(legs) = roads {
                let places = legs.len().isqrt();
                let driven = rows
                    .windows(2)
                    .filter(|pair| pair[0].max(pair[1]) < places)
                    .map(|pair| ((pair[0], pair[1]), legs[pair[0] * places + pair[1]]));
                *roads = Roads::Driven(driven.collect::<BTreeMap<_, _>>());
            }
        }
    }
}

impl Problem {
    /// Reads the events that follow those already in `plan`.
    ///
    /// # Errors
    /// If the file is malformed, names something unknown, or goes back in time.
    pub fn read_events(&self, path: &Path, plan: &Plan) -> Result<Update> {
        read_events(path, self, plan)
    }

    /// Replans the day from `update.now`, keeping what has happened. `update` must come from
    /// [`read_events`](Self::read_events) for the same plan.
    ///
    /// `stability` is charged for each order moved to another vehicle. By default it is a tenth of
    /// the plan's mean cost per order.
    ///
    /// # Errors
    /// If `plan` breaks a rule, or an event cannot have happened.
    pub fn replan(
        &self,
        plan: &Plan,
        update: &Update,
        stability: Option<f64>,
        settings: &Settings,
    ) -> Result<Solution<Audit>> {
        settings.method.resolve(&[Method::Torus], &settings.parameters)?;
        let (situation, heap) = (Situation::new(self, plan, update, stability)?, Heap::default());
        let mut past =
            vec![Step::instant(0, 0, Action::Depart, 0); situation.steps.len() + 3 * self.vehicles.len()];
        let replanning =
            Replanning::new(&situation.tables.problem(), &situation.update(), &mut past, &mut &heap)
                .map_err(|error| situation.explain(error))?;
        let engine = Engine {
            problem: self,
            workspace: &|| Ok(Planner::new(replanning.instance(), &mut &heap)?),
            start: Some(&|planner| replanning.resume(planner)),
            conclude: &|planner, run| {
                let mut steps = Vec::new();
                replanning.timetable(planner, &mut |step| steps.push(step));
                situation.conclude(steps, run)
            },
            task: &|take| {
                tasks::delivery(&situation.tables, Some(&situation.steps), Some(situation.update()), take)
            },
            money: situation.tables.money,
        };
        engine.search(settings)
    }
}
