//! Delivery plans on a terminal.

use std::fmt::Write;

use super::breaches::{amount, describe};
use super::tally::{Tally, ids, label};
use crate::model::Units;
use crate::model::delivery::{Action, Change, Problem};
use crate::model::wording::counted;
use crate::verify::delivery::{Audit, Cost, Rule};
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

fn cost_line(units: Units, cost: Cost) -> String {
    let mut text = format!("cost        {}", units.money(cost.total()));
    match units {
        Units::Clock => {
            let [shipping, time, distance, fixed] =
                [cost.shipping, cost.time, cost.distance, cost.fixed].map(|part| units.money(part));
            write!(text, " = shipping {shipping} + hours {time} + kilometres {distance} + fixed {fixed}")
                .ok();
            let further =
                [("overtime", cost.overtime), ("lateness", cost.lateness), ("skipped", cost.skipped)];
            for (name, part) in further.into_iter().filter(|&(_, part)| part > 0.0) {
                write!(text, " + {name} {}", units.money(part)).ok();
            }
        }
        Units::Benchmark(rounding) if rounding.scale() > 1.0 => {
            write!(text, " ({:.0} in units of {})", cost.total() * rounding.scale(), 1.0 / rounding.scale())
                .ok();
        }
        Units::Benchmark(_) => {}
    }
    text
}

/// The lines that every summary opens with.
fn figures(problem: &Problem, audit: &Audit) -> String {
    let (units, tally) = (problem.units, Tally::new(problem, audit));
    let mut text = cost_line(units, audit.cost);
    write!(text, "\norders      {} of {} served", tally.served, tally.wanted).ok();
    for (orders, fate) in [(&audit.skipped, "skipped"), (&audit.cancelled, "cancelled")] {
        if !orders.is_empty() {
            write!(text, ", {} {fate}", orders.len()).ok();
        }
    }
    if let (stops @ 1.., time) = tally.late {
        write!(text, "\nlate        {}, by {} in all", counted(stops, "stop"), units.span(time)).ok();
    }
    let (used, trips) = (audit.plan.routes().count(), counted(tally.trips, "trip"));
    write!(text, "\nvehicles    {used} of {} used, {trips}", problem.vehicles.len()).ok();
    if tally.breaks > 0 {
        write!(text, ", {}", counted(tally.breaks, "break")).ok();
    }
    write!(text, "\ndistance    {}", units.distance(audit.distances.iter().sum())).ok();
    if units == Units::Clock {
        write!(text, " in {:.1} h", audit.duration as f64 / 3600.0).ok();
    }
    writeln!(text, "\ndigest      {}", audit.digest()).ok();
    text
}

/// The total excess over a constraint. Loads add up only unit by unit.
fn excess(problem: &Problem, audit: &Audit, rule: Rule) -> String {
    if rule != Rule::Load || problem.load_units.is_empty() {
        return amount(problem.units, rule, audit.excess(rule));
    }
    problem.load_in_words(|unit| {
        let overloads = audit.faults.iter().filter(|fault| (fault.rule, fault.which) == (rule, Some(unit)));
        overloads.fold(0.0, |sum, fault| sum + fault.excess)
    })
}

pub(crate) fn summary(problem: &Problem, audit: &Audit) -> String {
    let (plan, mut text) = (&audit.plan, figures(problem, audit));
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
            _ = writeln!(text, "C{number} {name:<20} excess {}", excess(problem, audit, rule))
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
        (!orders.is_empty()).then(|| format!("{verb} {}", ids(problem, orders).join(", ")))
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

/// A line for each route, with its depots in brackets and its breaks in parentheses.
pub(crate) fn listing(problem: &Problem, audit: &Audit) -> String {
    let mut text = String::new();
    for route in audit.plan.routes() {
        let [from, until] =
            [route[0].leave, route[route.len() - 1].leave].map(|time| problem.units.time(time.into()));
        write!(text, "{:<11} {from} to {until} ", problem.vehicles[route[0].vehicle as usize].id).ok();
        for step in route {
            match step.action {
                Action::Load => write!(text, " [{}]", problem.id_at(step.place.into())).ok(),
                Action::Serve => write!(text, " {}", label(problem, step.place.into())).ok(),
                Action::Break => write!(text, " (break)").ok(),
                _ => None,
            };
        }
        text.push('\n');
    }
    text
}
