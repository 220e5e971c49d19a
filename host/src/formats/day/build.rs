//! Checks a day's records and turns them into the model.

use std::collections::HashSet;
use std::sync::Arc;

use cellroute_kernel::delivery::{MAX_DEPOTS, MAX_LOAD, MAX_ORDERS, MAX_VEHICLES};

use super::mistake::Mistake;
use super::records::{Day, DepotRecord, OrderRecord, VehicleRecord};
use crate::formats::clock::Clock;
use crate::formats::json::{Id, Index};
use crate::model::delivery::{Depot, HORIZON, Order, Problem, Vehicle, Window};
use crate::model::{Position, Travel, Units};

/// The largest amount of money in a file. Sums of such amounts still fit the kernel's integers.
const MAX_MONEY: f64 = 1e12;
/// The largest cost per hour or kilometre.
const MAX_RATE: f64 = 1e10;
/// The farthest that a point of a flat map may lie from its origin, in km.
const MAX_OFFSET: f64 = 50_000.0;

type Checked<T> = Result<T, Mistake>;

/// The record being checked.
#[derive(Clone, Copy)]
struct Place<'a> {
    table: &'static str,
    record: Option<(usize, &'a Id)>,
}

impl Place<'_> {
    fn mistake(self, key: &'static str, cause: impl ToString) -> Mistake {
        Mistake {
            table: self.table,
            record: self.record.map(|(index, id)| (index, id.0.clone())),
            key,
            cause: cause.to_string(),
        }
    }

    /// A number from 0 to `most`.
    fn amount(self, key: &'static str, value: Option<f64>, absent: f64, most: f64) -> Checked<f64> {
        match value {
            None => Ok(absent),
            Some(value) if value < 0.0 => Err(self.mistake(key, format!("{value} is negative"))),
            Some(value) if value.is_nan() => Err(self.mistake(key, "NaN is not a number")),
            Some(value) if value <= most => Ok(value),
            Some(value) => Err(self.mistake(key, format!("{value:?} is too large: the limit is {most}"))),
        }
    }

    fn money(self, key: &'static str, value: Option<f64>) -> Checked<f64> {
        self.amount(key, value, 0.0, MAX_MONEY)
    }

    fn limit(self, key: &'static str, value: Option<f64>) -> Checked<f64> {
        self.amount(key, value, f64::INFINITY, f64::MAX)
    }

    fn count(self, key: &'static str, value: Option<f64>, absent: u32) -> Checked<u32> {
        let count = self.amount(key, value, absent.into(), u32::MAX.into())?;
        if count.fract() == 0.0 {
            Ok(count as u32)
        } else {
            Err(self.mistake(key, format!("{count} is not a whole number")))
        }
    }

    fn minutes(self, key: &'static str, value: Option<f64>) -> Checked<u32> {
        Ok((60.0 * self.amount(key, value, 0.0, (HORIZON / 60).into())?).round_ties_even() as u32)
    }

    fn window(self, window: Option<[Clock; 2]>) -> Checked<Window> {
        match window {
            None => Ok(Window::ALWAYS),
            Some([open, close]) if open <= close => Ok(Window { open: open.0, close: close.0 }),
            Some([open, close]) => {
                let next_day = Clock(close.0 + 24 * 3600);
                Err(self.mistake(
                    "window",
                    format!(
                        "it ends at {close}, before it starts at {open}; for the next day, write {next_day}"
                    ),
                ))
            }
        }
    }

    fn position(self, [lat, lon, x, y]: [Option<f64>; 4], frame: &mut Frame) -> Checked<Option<Position>> {
        let within = |key, value: f64, most: f64, hint| match value.abs() <= most {
            true => Ok(value),
            false => Err(self.mistake(key, format!("{value:?} is not between -{most} and {most}{hint}"))),
        };
        let position = match (lat, lon, x, y) {
            (None, None, None, None) if !frame.required => return Ok(None),
            (Some(lat), Some(lon), None, None) => Position::Earth {
                lat: within(
                    "lat",
                    lat,
                    90.0,
                    if lon.abs() <= 90.0 { "; are lat and lon swapped?" } else { "" },
                )?,
                lon: within("lon", lon, 180.0, "")?,
            },
            (None, None, Some(x), Some(y)) => Position::Plane {
                x: within("x", x, MAX_OFFSET, " km")?,
                y: within("y", y, MAX_OFFSET, " km")?,
            },
            (Some(_), Some(_), Some(_), Some(_)) => {
                return Err(self.mistake("", "it has two positions: give lat and lon, or x and y"));
            }
            _ => return Err(self.mistake("", "it needs a position: either lat and lon, or x and y")),
        };
        let on_earth = lat.is_some();
        if *frame.on_earth.get_or_insert(on_earth) != on_earth {
            return Err(
                self.mistake("", "some places have lat and lon, and others x and y; use one kind throughout")
            );
        }
        Ok(Some(position))
    }
}

/// What the positions of one problem have in common.
struct Frame {
    required: bool,
    on_earth: Option<bool>,
}

impl Frame {
    fn of(problem: &Problem) -> Self {
        let position = (0..problem.places()).find_map(|place| problem.position_at(place));
        Self {
            required: !matches!(problem.travel, Travel::Matrix(_)),
            on_earth: position.map(|position| matches!(position, Position::Earth { .. })),
        }
    }
}

/// A position as the keys `lat`, `lon`, `x` and `y`.
pub(crate) fn coordinates(position: Option<Position>) -> [Option<f64>; 4] {
    match position {
        Some(Position::Earth { lat, lon }) => [Some(lat), Some(lon), None, None],
        Some(Position::Plane { x, y }) => [None, None, Some(x), Some(y)],
        None => [None; 4],
    }
}

/// Checks the number and the ids of `records`, and builds each.
fn table<R, T>(
    table: &'static str,
    records: &[R],
    limit: usize,
    id: fn(&R) -> &Id,
    mut build: impl FnMut(Place, &R) -> Checked<T>,
) -> Checked<Vec<T>> {
    if records.len() > limit {
        return Err(Place { table, record: None }
            .mistake("", format!("there are {}, and the limit is {limit}", records.len())));
    }
    let mut seen = HashSet::new();
    let checked = records.iter().enumerate().map(|(index, record)| {
        let place = Place { table, record: Some((index, id(record))) };
        if seen.insert(&id(record).0) {
            build(place, record)
        } else {
            Err(place.mistake("id", "duplicate id: an earlier entry has it too"))
        }
    });
    checked.collect()
}

impl Day {
    /// If the day `has_matrix`, its legs are left for the caller to fill in.
    pub fn build(&self, has_matrix: bool) -> Checked<Problem> {
        let mut frame = Frame { required: !has_matrix, on_earth: None };
        let travel = if has_matrix { Travel::Matrix(Arc::default()) } else { self.road()? };
        let costs = Place { table: "costs", record: None };
        let cost_per_time = costs.amount("per_hour", self.costs.per_hour, 0.0, MAX_RATE)? / 3600.0;
        let per_metre = costs.amount("per_km", self.costs.per_km, 0.0, MAX_RATE)? / 1000.0;
        if self.depots.is_empty() {
            return Err(
                Place { table: "depots", record: None }.mistake("", "there must be at least one depot")
            );
        }

        let depots = table(
            "depots",
            &self.depots,
            MAX_DEPOTS,
            |depot| &depot.id,
            |place, depot| depot.build(place, &mut frame),
        )?;
        let index = Index::new("depot", depots.iter().map(|depot| &depot.id));
        let vehicles = table(
            "vehicles",
            &self.vehicles,
            MAX_VEHICLES,
            |vehicle| &vehicle.id,
            |place, vehicle| vehicle.build(place, &index, per_metre),
        )?;
        let orders = table(
            "orders",
            &self.orders,
            MAX_ORDERS,
            |order| &order.id,
            |place, order| order.build(place, &index, &mut frame),
        )?;
        let name = self.name.clone().unwrap_or_default();
        Ok(Problem { cost_per_time, depots, vehicles, orders, ..Problem::empty(name, Units::Clock, travel) })
    }

    fn road(&self) -> Checked<Travel> {
        let place = Place { table: "travel", record: None };
        let positive =
            |key, value: Option<f64>, least: f64, most: f64| match place.amount(key, value, 0.0, most)? {
                _ if value.is_none() => Err(place.mistake(key, "it is missing")),
                value if value < least => {
                    Err(place.mistake(key, format!("{value} is too small: the least is {least}")))
                }
                value => Ok(value),
            };
        Ok(Travel::Road {
            speed: positive("speed_kmh", self.travel.speed_kmh, 0.1, 1e6)?,
            detour: positive("detour", self.travel.detour.or(Some(1.0)), 0.01, 100.0)?,
        })
    }
}

impl DepotRecord {
    fn build(&self, place: Place, frame: &mut Frame) -> Checked<Depot> {
        Ok(Depot {
            id: self.id.0.clone(),
            position: place.position([self.lat, self.lon, self.x, self.y], frame)?,
            window: place.window(self.window)?,
            max_vehicle_size: place.limit("max_vehicle_size", self.max_vehicle_size)?,
            load_time: place.minutes("load_minutes", self.load_minutes)?,
            cost_per_trip: place.money("cost_per_trip", self.cost_per_trip)?,
            cost_per_unit: place.money("cost_per_unit", self.cost_per_unit)?,
            info: Vec::new(),
        })
    }
}

impl VehicleRecord {
    fn build(&self, place: Place, depots: &Index, per_metre: f64) -> Checked<Vehicle> {
        Ok(Vehicle {
            id: self.id.0.clone(),
            home: depots.find(&self.depot).map_err(|cause| place.mistake("depot", cause))?,
            size: place.amount("size", self.size, 0.0, f64::MAX)?,
            capacity: place.amount("capacity", self.capacity, f64::INFINITY, MAX_LOAD.into())?,
            shift: place.window(self.window)?,
            max_trips: place.count("max_trips", self.max_trips, 1)?,
            max_stops: place.count("max_stops", self.max_stops, u32::MAX)?,
            max_duration: HORIZON,
            max_distance: u64::MAX,
            fixed_cost: place.money("fixed_cost", self.fixed_cost)?,
            cost_per_distance: per_metre,
            loads_first_at_home: false,
            ..Vehicle::plain(String::new())
        })
    }
}

/// The position in a report, which must be of the kind that `problem` has.
pub(crate) fn position_in(problem: &Problem, coordinates: [Option<f64>; 4]) -> Checked<Option<Position>> {
    let place = Place { table: "", record: None };
    let mut frame = Frame { required: false, ..Frame::of(problem) };
    if frame.on_earth.is_none() && coordinates.iter().any(Option::is_some) {
        return Err(place.mistake("", "the problem's places have no positions to compare this one with"));
    }
    place.position(coordinates, &mut frame)
}

impl OrderRecord {
    /// The order, as an addition to `problem`.
    pub fn build_for(&self, problem: &Problem) -> Checked<Order> {
        let depots = Index::new("depot", problem.depots.iter().map(|depot| &depot.id));
        self.build(Place { table: "order", record: None }, &depots, &mut Frame::of(problem))
    }

    /// The record that builds `order`.
    pub fn of(order: &Order, problem: &Problem) -> Self {
        let [lat, lon, x, y] = coordinates(order.position);
        let costs = order.depot_costs.iter().map(|&(depot, cost)| (problem.depots[depot].id.clone(), cost));
        Self {
            id: Id(order.id.clone()),
            lat,
            lon,
            x,
            y,
            quantity: Some(order.quantity),
            window: (order.window != Window::ALWAYS)
                .then_some([Clock(order.window.open), Clock(order.window.close)]),
            service_minutes: Some(f64::from(order.service_time) / 60.0),
            max_vehicle_size: Some(order.max_vehicle_size).filter(|size| size.is_finite()),
            release: (order.release > 0).then_some(Clock(order.release)),
            depot_costs: (!order.depot_costs.is_empty()).then(|| costs.collect()),
        }
    }

    fn build(&self, place: Place, depots: &Index, frame: &mut Frame) -> Checked<Order> {
        let depot_cost = |(depot, &cost): (&String, &f64)| {
            let depot =
                depots.find(&depot.as_str().into()).map_err(|cause| place.mistake("depot_costs", cause))?;
            Ok((depot, place.money("depot_costs", Some(cost))?))
        };
        Ok(Order {
            id: self.id.0.clone(),
            position: place.position([self.lat, self.lon, self.x, self.y], frame)?,
            quantity: place.amount("quantity", self.quantity, 0.0, MAX_LOAD.into())?,
            window: place.window(self.window)?,
            service_time: place.minutes("service_minutes", self.service_minutes)?,
            max_vehicle_size: place.limit("max_vehicle_size", self.max_vehicle_size)?,
            release: self.release.unwrap_or_default().0,
            depot_costs: self.depot_costs.iter().flatten().map(depot_cost).collect::<Checked<_>>()?,
            ..Order::plain(String::new())
        })
    }
}
