//! Li and Lim's layout for pickup and delivery: a line for the fleet, and then Solomon's row for each
//! place, followed by the numbers of its pickup and of its delivery.

use super::solomon::with_windows;
use super::text::{lines, number};
use super::tsplib::{Row, index_from_one};
use super::vrplib::amount;
use crate::error::{Error, Result};
use crate::model::Rounding;
use crate::model::delivery::{End, HORIZON, Problem, ShipmentEnd};
use crate::model::wording::quote;

const FLEET_WIDTH: usize = 3;
const PLACE_WIDTH: usize = 9;
const DEMAND: usize = 3;
const PICKUP: usize = 7;
const DELIVERY: usize = 8;

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).filter(|(_, line)| !line.starts_with('#') && *line != "EOF")
}

/// The layout has no words, so the widths of its first two lines must tell.
pub(super) fn is_li_lim(text: &str) -> bool {
    let numbers =
        |line: &str| line.split_whitespace().take_while(|token| token.parse::<f64>().is_ok()).count();
    content(text).take(2).map(|(_, line)| numbers(line)).eq([FLEET_WIDTH, PLACE_WIDTH])
}

pub(super) fn read(text: &str, rounding: Rounding, warnings: &mut Vec<String>) -> Result<Problem> {
    let rows = rows(text)?;
    let [fleet, places @ ..] = &rows[..] else { return Err(Error::new("the file is empty")) };
    // The published files have 0 or 1 here, and their times equal their distances either way.
    let speed = fleet.values[2];
    if speed != 0.0 && speed != 1.0 {
        warnings.push(format!("line {}: the speed of {speed} is ignored; times equal distances", fleet.line));
    }
    let mut problem = with_windows("", fleet, places, rounding)?;
    problem.vehicles.iter_mut().for_each(|vehicle| vehicle.loads_first_at_home = false);
    let tasks = &places[1..];
    for (index, (order, row)) in problem.orders.iter_mut().zip(tasks).enumerate() {
        let (end, partner) = pair(index, tasks)?;
        order.needs_loading = false;
        order.rules.shipment = Some(ShipmentEnd { end, partner, max_ride: HORIZON });
        match end {
            End::Pickup => order.rules.pickup = vec![amount(row.values[DEMAND], row.line)?],
            End::Delivery => order.id = (partner + 1).to_string(),
        }
    }
    Ok(problem)
}

fn rows(text: &str) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (line, content) in content(text) {
        let values: Vec<f64> =
            content.split_whitespace().map(|token| number(token, line)).collect::<Result<_>>()?;
        let (width, meaning) = match rows.len() {
            0 => (FLEET_WIDTH, "the number, capacity and speed of vehicles"),
            _ => (
                PLACE_WIDTH,
                "number, x, y, demand, earliest time, latest time, service time, pickup and delivery",
            ),
        };
        if values.len() != width {
            return Err(Error::on_line(line, format!("expected {meaning}, found {}", quote(content))));
        }
        if let Some(task) = rows.len().checked_sub(1).filter(|&task| values[0] != task as f64) {
            return Err(Error::on_line(line, format!("expected task {task}, found {}", values[0])));
        }
        rows.push(Row { line, values });
    }
    Ok(rows)
}

/// Which end the task at `index` is, and the index of the other, which must agree.
fn pair(index: usize, tasks: &[Row]) -> Result<(End, usize)> {
    let Row { line, ref values } = tasks[index];
    let task = index + 1;
    let fail = |cause: String| Err(Error::on_line(line, cause));
    let (end, names, named_in, role) = match (values[PICKUP] != 0.0, values[DELIVERY] != 0.0) {
        (false, true) => (End::Pickup, DELIVERY, PICKUP, "delivery"),
        (true, false) => (End::Delivery, PICKUP, DELIVERY, "pickup"),
        _ => {
            return fail(format!(
                "task {task} must name either its pickup or its delivery, and 0 for the other"
            ));
        }
    };
    let partner = index_from_one(values[names], tasks.len(), line)?;
    let other = &tasks[partner].values;
    if other[named_in] != task as f64 {
        return fail(format!(
            "task {task} has task {} as its {role}, but that does not name it",
            partner + 1
        ));
    }
    if other[DEMAND] != -values[DEMAND] {
        return fail(format!(
            "task {task} has a demand of {}, so its {role} must have the opposite, not {}",
            values[DEMAND], other[DEMAND]
        ));
    }
    Ok((end, partner))
}
