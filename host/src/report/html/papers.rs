//! What goes on paper: a run sheet for each driver, and a loading list for each depot.

use super::style::clock;
use crate::model::delivery::{Action, HORIZON, Problem, Step};
use crate::model::wording::{counted, tidy};
use crate::verify::delivery::Audit;

pub(super) struct RunSheet {
    pub vehicle: String,
    pub summary: String,
    /// Whether it is a stop, then: time, action, place, quantity, window and position.
    pub lines: Vec<(bool, [String; 6])>,
}

pub(super) struct LoadingList {
    pub depot: String,
    /// Time, vehicle, total, and the orders in the order of loading.
    pub lines: Vec<[String; 4]>,
}

/// Each loading of a route, with the orders that it takes on.
fn trips<'r>(
    day: &'r Problem,
    route: &'r [Step],
) -> impl Iterator<Item = (&'r Step, Vec<&'r crate::model::delivery::Order>)> {
    let trips =
        route.chunk_by(|_, next| next.action != Action::Load).filter(|trip| trip[0].action == Action::Load);
    trips.map(|trip| {
        (
            &trip[0],
            trip.iter()
                .filter(|step| matches!(step.action, Action::Serve | Action::Carry))
                .filter_map(|step| day.order_at(step.place.into()))
                .collect(),
        )
    })
}

pub(super) fn run_sheets(day: &Problem, audit: &Audit) -> Vec<RunSheet> {
    let mut distances = audit.distances.iter();
    let sheet = |route: &[Step]| {
        let mut loads =
            trips(day, route).map(|(_, orders)| orders.iter().map(|order| order.quantity).sum::<f64>());
        let line = |step: &Step| {
            let (place, order) = (
                step.place as usize,
                day.order_at(step.place.into())
                    .filter(|_| matches!(step.action, Action::Serve | Action::Carry)),
            );
            let action = match step.action {
                Action::Depart => "leave",
                Action::Load => "load at",
                Action::Serve => "deliver",
                Action::Return => "return to",
                Action::Carry => "do not deliver",
                Action::Halt => "broke down after",
                _ => "pass",
            };
            let quantity =
                if step.action == Action::Load { loads.next() } else { order.map(|order| order.quantity) };
            let window = order
                .map(|order| order.window)
                .filter(|window| window.open > 0 || window.close < HORIZON)
                .map(|window| {
                    format!(
                        "{} to {}",
                        clock(day, window.open),
                        if window.close < HORIZON { clock(day, window.close) } else { "any time".to_owned() }
                    )
                });
            let position = day.position_at(place).map(|position| match position {
                crate::model::Position::Earth { lat, lon } => format!("{lat}, {lon}"),
                crate::model::Position::Plane { x, y } => format!("{x}, {y}"),
            });
            let time = if step.action == Action::Carry { String::new() } else { clock(day, step.start) };
            let cells = [
                time,
                action.to_owned(),
                day.id_at(place).to_owned(),
                quantity.map(tidy).unwrap_or_default(),
                window.unwrap_or_default(),
                position.unwrap_or_default(),
            ];
            (step.action == Action::Serve, cells)
        };
        let count = |action| route.iter().filter(|step| step.action == action).count();
        let distance = day.units.distance(distances.by_ref().take(route.len()).sum());
        let summary = format!(
            "{}, {}, {distance}",
            counted(count(Action::Load), "trip"),
            counted(count(Action::Serve), "stop")
        );
        RunSheet {
            vehicle: day.vehicles[route[0].vehicle as usize].id.clone(),
            summary,
            lines: route.iter().map(line).collect(),
        }
    };
    audit.plan.routes().map(sheet).collect()
}

pub(super) fn loading_lists(day: &Problem, audit: &Audit) -> Vec<LoadingList> {
    let mut trips: Vec<_> = audit.plan.routes().flat_map(|route| trips(day, route)).collect();
    trips.sort_by_key(|(loading, _)| (loading.place, loading.start, loading.vehicle));
    let lists = trips.chunk_by(|a, b| a.0.place == b.0.place).map(|trips| {
        let lines = trips.iter().map(|(loading, orders)| {
            let goods: Vec<String> =
                orders.iter().rev().map(|order| format!("{} ({})", order.id, tidy(order.quantity))).collect();
            [
                clock(day, loading.start),
                day.vehicles[loading.vehicle as usize].id.clone(),
                tidy(orders.iter().map(|order| order.quantity).sum()),
                goods.join(", "),
            ]
        });
        LoadingList { depot: day.id_at(trips[0].0.place.into()).to_owned(), lines: lines.collect() }
    });
    lists.collect()
}
