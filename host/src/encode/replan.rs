//! A day under way, in the kernel's terms. The kernel decides what stays.

use std::collections::BTreeMap;
use std::ops::RangeFrom;

use cellroute_kernel::delivery as kernel;
use cellroute_kernel::{Cost, Error as KernelError};

use super::changes::changes;
use super::delivery::Tables;
use super::money::dearest_time;
use crate::error::{Error, Result};
use crate::model::delivery::{Action, Plan, Problem, Step};
use crate::model::events::{Event, Roads, Update, dated};
use crate::model::wording::quote;

/// A day and its events, in the kernel's terms.
pub(crate) struct Situation {
    day: Problem,
    history: Vec<Update>,
    pub tables: Tables,
    steps: Vec<Step>,
    events: Vec<kernel::Event>,
    /// For each of the last events, which are the new ones, its index in the update.
    sources: Vec<usize>,
    stability: Cost,
}

impl Situation {
    /// `plan` must be valid, with the verifier's times.
    pub fn new(original: &Problem, plan: &Plan, update: &Update, stability: f64) -> Result<Self> {
        let history = [&plan.history[..], std::slice::from_ref(update)].concat();
        let (before, day) = (original.after(&plan.history).places(), original.after(&history).into_owned());
        // Reported positions are numbered after the orders, so new orders push them along.
        let mut steps = plan.steps.clone();
        for step in steps.iter_mut().filter(|step| step.place as usize >= before) {
            step.place += (day.places() - before) as u16;
        }

        let (mut events, mut sources) = (Vec::new(), Vec::new());
        let mut waypoints = day.places() + original.waypoints.len()..;
        let known = dated(&plan.history).count();
        for (index, (at, event)) in dated(&history).enumerate() {
            for change in kernel_changes(event, &mut waypoints) {
                events.push(kernel::Event { at, change });
                sources.extend(index.checked_sub(known));
            }
        }

        let permille = |event: &kernel::Event| match event.change {
            kernel::Change::Traffic { permille } => permille,
            _ => 1000,
        };
        let slowest = events.iter().map(permille).max().unwrap_or(1000);
        let latest = steps.iter().map(|step| step.leave).fold(update.now, u32::max);
        let headroom = stability + dearest_time(&day) * f64::from(latest) * f64::from(slowest) / 250.0;
        let tables = Tables::new(&day, headroom)?;
        let stability = (stability * tables.money).round() as Cost;
        Ok(Self { day, history, tables, steps, events, sources, stability })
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

    /// Room for the steps that stay: the plan's, three more for each vehicle, and its breaks.
    pub fn past(&self) -> Vec<Step> {
        let more: usize = self.day.vehicles.iter().map(|vehicle| 3 + vehicle.rules.breaks.len()).sum();
        vec![Step::instant(0, 0, Action::Depart, 0); self.steps.len() + more]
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

    /// The plan of the kernel's steps, as yet without its unassigned orders.
    pub fn plan(&self, steps: Vec<Step>) -> Plan {
        let changes = changes(&self.day, &self.steps, &steps);
        let mut plan = Plan { steps, changes, history: self.history.clone(), ..Plan::default() };
        self.forget_old_roads(&mut plan);
        plan
    }

    /// A plan carries its matrices, so that it opens on its own. Of replaced ones it needs few legs.
    fn forget_old_roads(&self, plan: &mut Plan) {
        let rows: Vec<usize> = plan
            .steps
            .iter()
            .filter(|step| !matches!(step.action, Action::Carry | Action::Break))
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

/// What the kernel needs to know of `event`. A reported position takes the next of the `waypoints`.
fn kernel_changes(event: &Event, waypoints: &mut RangeFrom<usize>) -> Vec<kernel::Change> {
    use kernel::Change;
    match *event {
        Event::Order(_) => vec![],
        Event::Cancel(order) => vec![Change::Cancel { order: order as u16 }],
        Event::Delay { vehicle, seconds } => {
            vec![Change::Delay { vehicle: vehicle as u16, duration: seconds }]
        }
        Event::Breakdown(vehicle) => vec![Change::Breakdown { vehicle: vehicle as u16 }],
        Event::Traffic { permille, roads: None } => vec![Change::Traffic { permille }],
        Event::Traffic { permille, roads: Some(_) } => vec![Change::Roads, Change::Traffic { permille }],
        Event::Progress { vehicle, last_stop, time, position } => vec![Change::Progress {
            vehicle: vehicle as u16,
            last_stop: last_stop.map(|place| place as u16),
            time,
            position: position.and_then(|_| waypoints.next()).map(|place| place as u16),
        }],
    }
}
