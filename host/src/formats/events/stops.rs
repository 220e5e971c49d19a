//! Which stop and which vehicle an event means, where it leaves that to the plan.

use super::records::{EventRecord, StopName};
use crate::error::{Error, Result};
use crate::formats::day::EndName;
use crate::formats::json::Id;
use crate::model::delivery::{Action, End, Problem, Step};
use crate::model::wording::quote;

pub(super) struct Stops<'a> {
    pub day: &'a Problem,
    /// Of the plan that the events follow. A plan's own record of events leaves nothing open, and has none.
    pub steps: &'a [Step],
    /// All those of the file.
    pub records: &'a [EventRecord],
    pub now: u32,
}

impl Stops<'_> {
    /// The index of an order, or of a shipment's pickup.
    pub fn order(&self, key: &str, id: &Id) -> Result<usize> {
        let order = self.day.orders.iter().position(|order| order.id == id.0);
        let order = order.ok_or_else(|| Error::at(key, format!("there is no order {}", quote(&id.0))))?;
        Ok(self.day.end_of(order, End::Pickup))
    }

    /// The plan's steps of this kind for an order.
    pub fn steps_at(&self, order: usize, action: Action) -> impl DoubleEndedIterator<Item = &Step> {
        let place = self.day.depots.len() + order;
        self.steps.iter().filter(move |step| step.action == action && usize::from(step.place) == place)
    }

    pub fn serving(&self, order: usize) -> Option<&Step> {
        self.steps_at(order, Action::Serve).next()
    }

    /// That `end` of a shipment, or else the one that the plan has nearest to `time`.
    pub fn stop(&self, order: usize, end: Option<EndName>, time: u32) -> Result<usize> {
        let delivery = self.day.end_of(order, End::Delivery);
        let gap = |step: &Step| time.abs_diff(time.clamp(step.start.min(step.leave), step.leave));
        let is_collected = |pickup: &Step| {
            let is_nearer = self.serving(delivery).is_none_or(|delivery| gap(delivery) < gap(pickup));
            pickup.reported || (pickup.leave < time && is_nearer)
        };
        match end {
            Some(_) if delivery == order => Err(Error::at("end", "the order is not a shipment")),
            Some(EndName(end)) => Ok(self.day.end_of(order, end)),
            None => Ok(if self.serving(order).is_some_and(is_collected) { delivery } else { order }),
        }
    }

    /// The vehicle that can have been at a stop.
    pub fn vehicle_at(&self, stop: usize) -> Result<usize> {
        let (day, id) = (self.day, &self.day.orders[stop].id);
        let reports = || {
            self.records.iter().filter_map(|record| {
                if let EventRecord::Progress(report) = record { Some(report) } else { None }
            })
        };
        let reporter = reports().find(|report| report.last_stop.as_ref().is_some_and(|last| last.0 == *id));
        if let Some(vehicle) =
            reporter.and_then(|report| day.vehicles.iter().position(|vehicle| vehicle.id == report.vehicle.0))
        {
            return Ok(vehicle);
        }
        let has_set_out = |step: &&Step| {
            let route = self.steps.iter().filter(|other| other.vehicle == step.vehicle);
            let mut before = route.take_while(|other| !std::ptr::eq(*other, *step));
            let is_ready = before.all(|other| match other.action {
                Action::Depart => other.start <= self.now,
                Action::Load => other.start <= self.now || !day.orders[stop].needs_loading,
                _ => true,
            });
            is_ready || reports().any(|report| report.vehicle.0 == day.vehicles[usize::from(step.vehicle)].id)
        };
        let is_running = |step: &&Step| {
            !self.steps.iter().any(|last| (last.vehicle, last.action) == (step.vehicle, Action::Halt))
        };
        let visits = (self.serving(stop).into_iter())
            .chain(self.steps_at(stop, Action::Carry).filter(is_running))
            .chain(self.serving(day.end_of(stop, End::Pickup)))
            .chain(
                [Action::Fail, Action::Pass, Action::Carry]
                    .into_iter()
                    .flat_map(|action| self.steps_at(stop, action).rev()),
            );
        let cause = || {
            format!("by the plan, no vehicle has set out for {}; if one has, name it as `vehicle`", quote(id))
        };
        let step = visits.into_iter().find(has_set_out).ok_or_else(|| Error::at("order", cause()))?;
        Ok(step.vehicle.into())
    }

    pub fn is_begun(&self, order: usize) -> bool {
        self.serving(order).is_some_and(|step| step.start <= self.now)
    }

    /// The stops of a sequence.
    pub fn sequence(&self, names: &[StopName]) -> Result<Vec<usize>> {
        let mut orders: Vec<usize> = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let key = format!("orders[{index}]");
            let (StopName::Next(id) | StopName::End { shipment: id, .. }) = name;
            let pickup = self.order(&key, id)?;
            let is_collected = orders.contains(&pickup) || self.is_begun(pickup);
            let order = match *name {
                StopName::Next(_) => {
                    self.day.end_of(pickup, if is_collected { End::Delivery } else { End::Pickup })
                }
                StopName::End { end, .. } => {
                    self.stop(pickup, Some(end), 0).map_err(|error| Error::at(&key, error.cause))?
                }
            };
            if orders.contains(&order) {
                return Err(Error::at(key, format!("{} is listed twice", quote(&id.0))));
            } else if order != pickup && !is_collected && !self.steps.is_empty() {
                return Err(Error::at(
                    key,
                    format!("{} is not collected yet, so list its pickup first", quote(&id.0)),
                ));
            }
            orders.push(order);
        }
        Ok(orders)
    }
}
