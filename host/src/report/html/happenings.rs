//! A day's events, in words.

use super::style::clock;
use crate::model::delivery::{Plan, Problem};
use crate::model::events::{Event, Update};
use crate::model::wording::counted;

/// The time of each replanning, the latest first, and what it was told.
pub(super) fn happenings(day: &Problem, plan: &Plan) -> Vec<(String, String)> {
    let told = |update: &Update| {
        let reports = update.events.iter().filter(|event| matches!(event, Event::Progress { .. })).count();
        let events = update.events.iter().filter_map(|event| in_words(day, event));
        let text = events
            .chain((reports > 0).then(|| counted(reports, "progress report")))
            .collect::<Vec<_>>()
            .join("; ");
        (!text.is_empty()).then(|| (clock(day, update.now), text))
    };
    plan.history.iter().rev().filter_map(told).collect()
}

pub(in crate::report) fn in_words(day: &Problem, event: &Event) -> Option<String> {
    let (order, vehicle) = (|at: &usize| &*day.orders[*at].id, |at: &usize| &*day.vehicles[*at].id);
    Some(match event {
        Event::Order(new) => format!("new order {}", new.id),
        Event::Shipment { ends } => format!("new shipment {}", ends[0].id),
        Event::Cancel(at) => format!("{} was cancelled", order(at)),
        Event::Change { stops } => format!("{} was changed", stops.first()?.after.id),
        Event::Delay { vehicle: at, seconds } => {
            format!("{} was delayed by {}", vehicle(at), day.units.span((*seconds).into()))
        }
        Event::Breakdown(at) => format!("{} broke down", vehicle(at)),
        Event::Repaired(at) => format!("{} was repaired", vehicle(at)),
        Event::Vehicle { vehicle: spare, .. } => format!("{} joined the fleet", spare.id),
        Event::Traffic { roads: Some(_), .. } => "new driving times came in".to_owned(),
        Event::Traffic { permille, .. } => {
            format!("driving takes {} times as long", f64::from(*permille) / 1000.0)
        }
        Event::Failed { vehicle: by, order: at, .. } => {
            format!("{} could not deliver {}", vehicle(by), order(at))
        }
        Event::Skipped { vehicle: by, order: at } => format!("{} skipped {}", vehicle(by), order(at)),
        Event::Depot { depot, window } => format!(
            "{} loads from {} to {}",
            day.depots[*depot].id,
            clock(day, window.open),
            clock(day, window.close)
        ),
        Event::Pin { order: at, vehicle: Some(to) } => format!("{} was pinned to {}", order(at), vehicle(to)),
        Event::Pin { order: at, vehicle: None } => format!("{} was freed", order(at)),
        Event::Sequence { vehicle: at, orders } => format!(
            "{} was told to serve next: {}",
            vehicle(at),
            orders.iter().map(order).collect::<Vec<_>>().join(", ")
        ),
        Event::Progress { .. } => return None,
    })
}
