//! Solomon's layout: a name, the number and capacity of vehicles, and a row for each place.

use cellroute_kernel::delivery::{MAX_ORDERS, MAX_VEHICLES};

use super::text::{lines, number};
use super::tsplib::{Map, Row, check_extent, integer};
use super::vrplib::{amount, blank, window};
use crate::error::{Error, Result};
use crate::model::delivery::Problem;
use crate::model::wording::quote;
use crate::model::{Position, Rounding, Travel};

pub(super) fn read(text: &str, rounding: Rounding) -> Result<Problem> {
    let is_heading = |line: &str| {
        ["VEHICLE", "NUMBER", "CUST"].iter().any(|word| line.to_ascii_uppercase().starts_with(word))
    };
    let name = lines(text).next().map(|(_, name)| name).filter(|name| !is_heading(name)).unwrap_or_default();
    let mut rows = Vec::new();
    for (line, content) in lines(text)
        .skip_while(|(_, line)| !is_heading(line))
        .filter(|(_, line)| !is_heading(line) && *line != "EOF")
    {
        let values: Vec<f64> =
            content.split_whitespace().map(|token| number(token, line)).collect::<Result<_>>()?;
        let (width, meaning) = if rows.is_empty() {
            (2, "the number and capacity of vehicles")
        } else {
            (7, "number, x, y, demand, ready time, due date and service time")
        };
        if values.len() != width {
            return Err(Error::on_line(line, format!("expected {meaning}, found {}", quote(content))));
        }
        if !rows.is_empty() && values[0] != (rows.len() - 1) as f64 {
            return Err(Error::on_line(
                line,
                format!("expected customer {}, found {}", rows.len() - 1, values[0]),
            ));
        }
        rows.push(Row { line, values });
    }
    let [fleet, _depot, customers @ ..] = &rows[..] else {
        return Err(Error::new("the vehicles or the depot are missing"));
    };
    let mut problem = with_windows(name, fleet, &rows[1..], rounding)?;
    for (order, row) in problem.orders.iter_mut().zip(customers) {
        order.quantity = amount(row.values[3], row.line)?;
    }
    Ok(problem)
}

/// The problem without its demands. `places` are the depot's row and then the customers'.
pub(super) fn with_windows(name: &str, fleet: &Row, places: &[Row], rounding: Rounding) -> Result<Problem> {
    let [depot, customers @ ..] = places else { return Err(Error::new("the depot is missing")) };
    let vehicles = amount(fleet.values[0], fleet.line)?;
    if vehicles.fract() != 0.0 || vehicles as usize > MAX_VEHICLES || customers.len() > MAX_ORDERS {
        return Err(Error::on_line(
            fleet.line,
            format!("the limits are {MAX_VEHICLES} whole vehicles and {MAX_ORDERS} customers"),
        ));
    }
    let positions: Vec<_> =
        places.iter().map(|row| Some(Position::Plane { x: row.values[1], y: row.values[2] })).collect();
    check_extent(&positions, rounding).map_err(Error::new)?;

    let mut problem = blank(
        name.to_owned(),
        Map { positions, travel: Travel::Euclidean(rounding), rounding },
        1,
        vehicles as usize,
    );
    for vehicle in &mut problem.vehicles {
        vehicle.capacity = amount(fleet.values[1], fleet.line)?;
        vehicle.shift = window(depot.values[4], depot.values[5], rounding, depot.line)?;
    }
    for (order, &Row { line, ref values }) in problem.orders.iter_mut().zip(customers) {
        order.window = window(values[4], values[5], rounding, line)?;
        order.service_time = integer(values[6], rounding, line)?;
    }
    Ok(problem)
}
