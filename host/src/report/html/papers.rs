//! What goes on paper: a run sheet for each driver, and a loading list for each depot.

use super::style::clock;
use crate::model::Position;
use crate::model::delivery::{Action, End, HORIZON, Order, Problem, Step, Terminal, Window, info_in_words};
use crate::model::wording::counted;
use crate::report::tally::{is_stranded, late_by, trip_count};
use crate::verify::delivery::Audit;

pub(super) struct RunSheet {
    pub vehicle: String,
    pub summary: String,
    pub info: String,
    pub lines: Vec<Line>,
}

pub(super) struct Line {
    pub is_stop: bool,
    /// Time, action, place, quantity, window and position.
    pub cells: [String; 6],
    pub notes: String,
}

pub(super) struct LoadingList {
    pub depot: String,
    pub info: String,
    /// Time, vehicle, total, and the orders in the order of loading.
    pub lines: Vec<[String; 4]>,
}

/// Each loading of a route, with the orders that it takes on and does not have aboard already.
fn loadings<'r>(day: &'r Problem, route: &'r [Step]) -> impl Iterator<Item = (&'r Step, Vec<&'r Order>)> {
    let trips =
        route.chunk_by(|_, next| next.action != Action::Load).filter(|trip| trip[0].action == Action::Load);
    let mut aboard = Vec::new();
    trips.map(move |trip| {
        let carried = trip.iter().filter(|step| step.action == Action::Carry).map(|step| step.place);
        let kept = std::mem::replace(&mut aboard, carried.collect());
        let goods =
            trip.iter().filter(|step| !kept.contains(&step.place)).filter_map(|step| order_of(day, step));
        (&trip[0], goods.filter(|order| order.needs_loading).collect())
    })
}

fn order_of<'a>(day: &'a Problem, step: &Step) -> Option<&'a Order> {
    day.order_at(step.place.into()).filter(|_| matches!(step.action, Action::Serve | Action::Carry))
}

fn total(day: &Problem, orders: &[&Order]) -> String {
    if orders.is_empty() && day.orders.iter().any(|order| !order.needs_loading) {
        return "nothing".to_owned();
    }
    day.load_in_words(|unit| orders.iter().map(|order| order.quantity_in(unit)).sum())
}

pub(super) fn run_sheets(day: &Problem, audit: &Audit) -> Vec<RunSheet> {
    let (mut distances, mut setups) = (audit.distances.iter(), audit.setups.iter());
    let sheet = |route: &[Step]| {
        let mut totals = loadings(day, route).map(|(_, orders)| total(day, &orders));
        let line = |(step, &setup): (&Step, &i64)| {
            let quantity = if step.action == Action::Load { totals.next() } else { quantity(day, step) };
            let (place, position) = place(day, step);
            let time = if step.action == Action::Carry { String::new() } else { clock(day, step.start) };
            let action = action(day, audit, step).to_owned();
            Line {
                is_stop: step.action == Action::Serve,
                cells: [time, action, place, quantity.unwrap_or_default(), windows(day, step), position],
                notes: notes(day, step, setup),
            }
        };
        let stops = route.iter().filter(|step| step.action == Action::Serve).count();
        let distance = day.units.distance(distances.by_ref().take(route.len()).sum());
        let vehicle = &day.vehicles[route[0].vehicle as usize];
        RunSheet {
            vehicle: vehicle.id.clone(),
            summary: format!(
                "{}, {}, {distance}",
                counted(trip_count(route), "trip"),
                counted(stops, "stop")
            ),
            info: info_in_words(&vehicle.rules.info),
            lines: route.iter().zip(setups.by_ref()).map(line).collect(),
        }
    };
    audit.plan.routes().map(sheet).collect()
}

fn action(day: &Problem, audit: &Audit, step: &Step) -> &'static str {
    let vehicle = &day.vehicles[step.vehicle as usize];
    match (step.action, order_of(day, step)) {
        (Action::Depart, _) if vehicle.rules.start == Terminal::Open => "begin at",
        (Action::Depart, _) => "leave",
        (Action::Load, _) => "load at",
        (Action::Serve, Some(order)) => match order.rules.shipment.map(|shipment| shipment.end) {
            Some(End::Pickup) => "collect shipment",
            Some(End::Delivery) => "deliver shipment",
            None if !order.needs_loading => "collect",
            None if order.collects() => "deliver and collect",
            None => "deliver",
        },
        (Action::Return, _) if vehicle.rules.end == Terminal::Home => "return to",
        (Action::Return, _) => "finish at",
        (Action::Carry, _) => "do not deliver",
        (Action::Fail, _) => "nobody there at",
        (Action::Halt, _) if is_stranded(audit, step.vehicle) => "stranded at",
        (Action::Halt, _) => "broke down after",
        (Action::Break, _) => "break",
        _ => "pass",
    }
}

/// A step's place by name and by position. A break may be anywhere along its leg.
fn place(day: &Problem, step: &Step) -> (String, String) {
    let place = step.place as usize;
    let name = match (step.action, (day.places()..day.places() + day.bases).contains(&place)) {
        (Action::Break, _) => return (format!("until {}", clock(day, step.leave)), String::new()),
        (Action::Depart, true) => "start point",
        (Action::Return, true) => "end point",
        _ => day.id_at(place),
    };
    let position = day.position_at(place).map(|position| match position {
        Position::Earth { lat, lon } => format!("{lat}, {lon}"),
        Position::Plane { x, y } => format!("{x}, {y}"),
    });
    (name.to_owned(), position.unwrap_or_default())
}

fn quantity(day: &Problem, step: &Step) -> Option<String> {
    let order = order_of(day, step)?;
    let handed_over = day.load_in_words(|unit| day.handed_over(order, unit));
    let collected = day.load_in_words(|unit| order.pickup_in(unit));
    Some(match (order.collects() && step.action == Action::Serve, order.needs_loading) {
        (false, _) => handed_over,
        (true, false) => collected,
        (true, true) => format!("{handed_over}, collect {collected}"),
    })
}

fn windows(day: &Problem, step: &Step) -> String {
    let in_words = |window: Window| {
        let close = if window.close < HORIZON { clock(day, window.close) } else { "any time".to_owned() };
        format!("{} to {close}", clock(day, window.open))
    };
    let windows = order_of(day, step).into_iter().flat_map(Order::windows);
    windows
        .filter(|window| window.open > 0 || window.close < HORIZON)
        .map(in_words)
        .collect::<Vec<_>>()
        .join(", ")
}

fn notes(day: &Problem, step: &Step, setup: i64) -> String {
    let (late, order) = (late_by(day, step), order_of(day, step));
    let depot = day.depots.get(step.place as usize).filter(|_| step.action == Action::Load);
    let ride = order
        .and_then(|order| order.rules.shipment)
        .filter(|own| own.end == End::Pickup && own.max_ride < HORIZON);
    let info = order.map(|order| &order.rules.info).or(depot.map(|depot| &depot.info));
    let notes = [
        (late > 0).then(|| format!("{} late", day.units.span(late))),
        (setup > 0).then(|| format!("{} of setup first", day.units.span(setup))),
        ride.map(|shipment| format!("deliver within {}", day.units.span(shipment.max_ride.into()))),
        info.filter(|info| !info.is_empty()).map(info_in_words),
    ];
    notes.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

pub(super) fn loading_lists(day: &Problem, audit: &Audit) -> Vec<LoadingList> {
    let mut trips: Vec<_> = audit.plan.routes().flat_map(|route| loadings(day, route)).collect();
    trips.sort_by_key(|(loading, _)| (loading.place, loading.start, loading.vehicle));
    let lists = trips.chunk_by(|a, b| a.0.place == b.0.place).map(|trips| {
        let lines = trips.iter().map(|(loading, orders)| {
            let goods: Vec<String> =
                orders.iter().rev().map(|order| format!("{} ({})", order.id, total(day, &[order]))).collect();
            let vehicle = day.vehicles[loading.vehicle as usize].id.clone();
            [clock(day, loading.start), vehicle, total(day, orders), goods.join(", ")]
        });
        let depot = &day.depots[trips[0].0.place as usize];
        LoadingList { depot: depot.id.clone(), info: info_in_words(&depot.info), lines: lines.collect() }
    });
    lists.collect()
}
