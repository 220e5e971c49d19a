//! Reads vehicles, with their breaks and steps.

use std::collections::HashSet;

use cellroute_kernel::delivery::MAX_BREAKS;

use super::field::{self, Field};
use super::tasks::Tasks;
use crate::error::Result;
use crate::model::vroom::{Break, Costs, Kind, Stop, Vehicle, Window};

pub(super) const DEFAULT_PROFILE: &str = "car";
/// The upper bound is VROOM's. The lower one keeps any route's hundredths of a second within 64 bits.
const SPEED_FACTORS: [f64; 2] = [0.002, 5.0];

/// What the vehicles of one problem share while they are read.
pub(super) struct Fleet<'a> {
    units: usize,
    tasks: &'a Tasks,
    /// In order of first mention.
    pub profiles: Vec<String>,
    /// The tasks that steps have named.
    given: HashSet<usize>,
}

impl<'a> Fleet<'a> {
    pub fn new(units: usize, tasks: &'a Tasks) -> Self {
        Self { units, tasks, profiles: Vec::new(), given: HashSet::new() }
    }

    pub fn read_vehicle(&mut self, vehicle: &Field) -> Result<Vehicle> {
        let id = vehicle.required("id", field::id)?;
        let start = field::place(vehicle, "start", "start_index")?;
        let end = field::place(vehicle, "end", "end_index")?;
        if start.is_none() && end.is_none() {
            return Err(vehicle.error("it needs a start or an end"));
        }
        let capacity = vehicle.or_default("capacity", |capacity| field::load(capacity, self.units))?;
        if capacity.len() != self.units {
            return Err(vehicle.error("it needs a capacity, since the first vehicle has one"));
        }
        let shift = vehicle.optional("time_window", field::window)?.unwrap_or(Window::ALWAYS);
        let breaks = vehicle.or_default("breaks", |breaks| self.breaks(breaks))?;
        Ok(Vehicle {
            id,
            description: vehicle.or_default("description", field::text)?,
            start,
            end,
            profile: self.profile(&vehicle.or_default("profile", field::text)?),
            type_name: vehicle.or_default("type", field::text)?,
            capacity,
            skills: vehicle.or_default("skills", field::skills)?,
            shift,
            costs: vehicle.optional("costs", costs)?.unwrap_or(Costs::DEFAULT),
            speed_factor: vehicle.optional("speed_factor", speed_factor)?.unwrap_or(1.0),
            max_tasks: vehicle.optional("max_tasks", field::whole)?,
            max_travel_time: vehicle.optional("max_travel_time", field::whole)?,
            max_distance: vehicle.optional("max_distance", field::whole)?,
            steps: vehicle.or_default("steps", |steps| self.steps(steps, &breaks))?,
            breaks,
        })
    }

    fn profile(&mut self, name: &str) -> usize {
        let name = if name.is_empty() { DEFAULT_PROFILE } else { name };
        self.profiles.iter().position(|known| known == name).unwrap_or_else(|| {
            self.profiles.push(name.to_owned());
            self.profiles.len() - 1
        })
    }

    fn breaks(&self, list: &Field) -> Result<Vec<Break>> {
        let mut ids = HashSet::new();
        let mut breaks = list.list(|rest| {
            let id = rest.required("id", field::id)?;
            if !ids.insert(id) {
                return Err(rest.error(format!("another break of this vehicle has the id {id}")));
            }
            Ok(Break {
                id,
                description: rest.or_default("description", field::text)?,
                windows: field::windows(rest)?,
                service: rest.or_default("service", field::whole)?,
                max_load: rest.optional("max_load", |load| field::load(load, self.units))?,
            })
        })?;
        if breaks.len() > MAX_BREAKS {
            return Err(list.error(format!("a vehicle may have at most {MAX_BREAKS} breaks")));
        }
        breaks.sort_by_key(|rest| rest.windows[0]);
        Ok(breaks)
    }

    /// Adds the start and the end where they are left out.
    fn steps(&mut self, list: &Field, breaks: &[Break]) -> Result<Vec<(Stop, Window)>> {
        let mut steps: Vec<(Stop, Window)> = Vec::new();
        list.list(|step| {
            let stop = self.stop(step, breaks)?;
            if steps.last().is_some_and(|last| last.0 == Stop::End) {
                return Err(step.error("no step can follow the end"));
            }
            if stop == Stop::Start && !steps.is_empty() {
                return Err(step.error("the start must be the first step"));
            }
            if stop.task().is_some_and(|task| !self.given.insert(task)) {
                return Err(step.error("an earlier step has the same task"));
            }
            steps.push((stop, forced_span(step)?));
            Ok(())
        })?;
        if steps.first().is_some_and(|first| first.0 != Stop::Start) {
            steps.insert(0, (Stop::Start, Window::ALWAYS));
        }
        if steps.last().is_some_and(|last| last.0 != Stop::End) {
            steps.push((Stop::End, Window::ALWAYS));
        }
        Ok(steps)
    }

    fn stop(&self, step: &Field, breaks: &[Break]) -> Result<Stop> {
        let name = step.required("type", field::text)?;
        let kind = match name.as_str() {
            "start" => return Ok(Stop::Start),
            "end" => return Ok(Stop::End),
            "break" => None,
            "job" => Some(Kind::Job),
            "pickup" => Some(Kind::Pickup),
            "delivery" => Some(Kind::Delivery),
            _ => return Err(step.error("its type must be start, job, pickup, delivery, break or end")),
        };
        let id = step.required("id", field::id)?;
        let stop = match kind {
            Some(kind) => self.tasks.find(kind, id).map(Stop::Task),
            None => breaks.iter().position(|rest| rest.id == id).map(Stop::Break),
        };
        stop.ok_or_else(|| step.error(format!("there is no {name} with the id {id}")))
    }
}

fn forced_span(step: &Field) -> Result<Window> {
    let at = step.optional("service_at", field::whole)?;
    let after = step.optional("service_after", field::whole)?;
    let before = step.optional("service_before", field::whole)?;
    Ok(Window {
        open: at.max(after).unwrap_or(0),
        close: at.unwrap_or(u32::MAX).min(before.unwrap_or(u32::MAX)),
    })
}

fn costs(costs: &Field) -> Result<Costs> {
    Ok(Costs {
        fixed: costs.or_default("fixed", field::whole)?,
        per_hour: costs.optional("per_hour", field::whole)?.unwrap_or(Costs::DEFAULT.per_hour),
        per_task_hour: costs.or_default("per_task_hour", field::whole)?,
        per_km: costs.or_default("per_km", field::whole)?,
    })
}

fn speed_factor(field: &Field) -> Result<f64> {
    let (factor, [least, most]) = (field::number(field)?, SPEED_FACTORS);
    if !(least..=most).contains(&factor) {
        return Err(field.error(format!("expected {least} to {most}, not {factor}")));
    }
    Ok(factor)
}
