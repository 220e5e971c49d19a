//! Delivery plans on a terminal.

use std::fmt::Write;

use super::breaches::{amount, describe};
use crate::model::Units;
use crate::model::delivery::{Action, Change, Problem};
use crate::model::wording::counted;
use crate::verify::delivery::{Audit, Rule};
use crate::verify::verdict::Verdict;

/// A summary names this many unassigned orders; the plan file has them all.
const MOST_LISTED: usize = 20;

const CONSTRAINT_NAMES: [&str; 8] = [
    "load",
    "shift",
    "order window",
    "order vehicle size",
    "depot window",
    "depot vehicle size",
    "stops per trip",
    "trips per vehicle",
];

pub(crate) fn summary(problem: &Problem, audit: &Audit) -> String {
    let (units, cost, plan) = (problem.units, audit.cost, &audit.plan);
    let count = |action| plan.steps.iter().filter(|step| step.action == action).count();
    let mut text = format!("cost        {}", units.money(cost.total()));
    match units {
        Units::Clock => {
            let [shipping, time, distance, fixed] =
                [cost.shipping, cost.time, cost.distance, cost.fixed].map(|part| units.money(part));
            write!(text, " = shipping {shipping} + hours {time} + kilometres {distance} + fixed {fixed}").ok()
        }
        Units::Benchmark(rounding) if rounding.scale() > 1.0 => {
            write!(text, " ({:.0} in units of {})", cost.total() * rounding.scale(), 1.0 / rounding.scale())
                .ok()
        }
        Units::Benchmark(_) => None,
    };
    write!(
        text,
        "\norders      {} of {} served",
        count(Action::Serve),
        problem.orders.len() - audit.cancelled.len()
    )
    .ok();
    text += &if audit.cancelled.is_empty() {
        "\n".to_owned()
    } else {
        format!(", {} cancelled\n", audit.cancelled.len())
    };
    writeln!(
        text,
        "vehicles    {} of {} used, {}",
        plan.routes().count(),
        problem.vehicles.len(),
        counted(count(Action::Load), "trip")
    )
    .ok();
    write!(text, "distance    {}", units.distance(audit.distances.iter().sum())).ok();
    if units == Units::Clock {
        write!(text, " in {:.1} h", audit.duration as f64 / 3600.0).ok();
    }
    writeln!(text, "\ndigest      {}", audit.digest()).ok();
    for left in plan.unassigned.iter().take(MOST_LISTED) {
        writeln!(text, "unassigned  {}: {}", problem.orders[left.order].id, left.reason).ok();
    }
    if plan.unassigned.len() > MOST_LISTED {
        writeln!(text, "unassigned  and {} more", plan.unassigned.len() - MOST_LISTED).ok();
    }
    for notice in &audit.notices {
        writeln!(text, "notice      {}", describe(problem, audit, notice)).ok();
    }
    for change in &plan.changes {
        writeln!(
            text,
            "changed     {}: {}",
            problem.vehicles[change.vehicle].id,
            describe_change(problem, change)
        )
        .ok();
    }
    let excesses = (1..).zip(Rule::CONSTRAINTS).zip(CONSTRAINT_NAMES);
    if audit.is_valid() && !audit.notices.is_empty() {
        text.push_str("rules       all kept, but for the notices\n");
    } else if audit.is_valid() {
        text.push_str("rules       all kept: C1 to C8 have no excess\n");
    } else {
        excesses.for_each(|((number, rule), name)| {
            _ = writeln!(text, "C{number} {name:<20} excess {}", amount(units, rule, audit.excess(rule)))
        });
    }
    audit
        .faults
        .iter()
        .for_each(|fault| _ = writeln!(text, "fault       {}", describe(problem, audit, fault)));
    text
}

pub(super) fn describe_change(problem: &Problem, change: &Change) -> String {
    let list = |verb: &str, orders: &[usize]| {
        let ids: Vec<&str> = orders.iter().map(|&order| &*problem.orders[order].id).collect();
        (!ids.is_empty()).then(|| format!("{verb} {}", ids.join(", ")))
    };
    let direction = if change.retimed > 0 { "later" } else { "earlier" };
    let parts = [
        list("gains", &change.added),
        list("loses", &change.removed),
        change.reordered.then(|| "has a new sequence".to_owned()),
        (change.retimed != 0)
            .then(|| format!("is up to {} {direction}", problem.units.span(change.retimed.abs()))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

/// A line for each route, with its depots in brackets.
pub(crate) fn listing(problem: &Problem, audit: &Audit) -> String {
    let mut text = String::new();
    for route in audit.plan.routes() {
        let [from, until] =
            [route[0].leave, route[route.len() - 1].leave].map(|time| problem.units.time(time.into()));
        write!(text, "{:<11} {from} to {until} ", problem.vehicles[route[0].vehicle as usize].id).ok();
        for step in route {
            match step.action {
                Action::Load => write!(text, " [{}]", problem.id_at(step.place.into())).ok(),
                Action::Serve => write!(text, " {}", problem.id_at(step.place.into())).ok(),
                _ => None,
            };
        }
        text.push('\n');
    }
    text
}
