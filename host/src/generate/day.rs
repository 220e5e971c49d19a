use cellroute_kernel::Random;
use cellroute_kernel::delivery::{MAX_DEPOTS, MAX_ORDERS, MAX_VEHICLES};

use super::draw::{hours, one_of, rounded, uniform};
use super::rules;
use crate::error::{Error, Result};
use crate::formats::day::{self, Costs, DepotRecord, Load, OrderRecord, TravelRecord, VehicleRecord};
use crate::formats::json::{self, Id};
use crate::model::delivery::Problem;

/// The centre of the map, and the length there of a degree of latitude and of longitude in km.
const CENTRE: [f64; 2] = [35.9, 139.6];
const KM_PER_DEGREE: [f64; 2] = [111.2, 90.1];
/// Each depot serves about a disc of this radius, in km.
const DEPOT_RANGE: f64 = 14.0;
/// The sizes of every ten vehicles, in tonnes.
const FLEET_MIX: [u8; 10] = [2, 4, 2, 4, 6, 2, 8, 4, 2, 6];

/// A delivery day in which all eight constraints matter.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct Day {
    /// The number of orders
    #[cfg_attr(feature = "cli", arg(long, default_value_t = 100, value_name = "N"))]
    pub orders: usize,
    /// The number of depots [default: one per 125 orders, and at least 2]
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub depots: Option<usize>,
    /// The number of vehicles [default: one per 4 orders, and 2 more]
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub vehicles: Option<usize>,
    /// Picks the problem
    #[cfg_attr(feature = "cli", arg(long, default_value_t = 1, value_name = "N"))]
    pub seed: u64,
    /// Add shipments, pickups, breaks, skills and the other rules of real fleets
    #[cfg_attr(feature = "cli", arg(long))]
    pub rules: bool,
}

impl Day {
    /// A day of so many orders, from seed 1.
    pub fn of(orders: usize) -> Self {
        Self { orders, depots: None, vehicles: None, seed: 1, rules: false }
    }

    /// The problem.
    ///
    /// # Errors
    /// If a count is beyond its limit.
    pub fn problem(&self) -> Result<Problem> {
        Ok(self.records()?.build(None)?)
    }

    /// The problem as a JSON file.
    ///
    /// # Errors
    /// If a count is beyond its limit.
    pub fn json(&self) -> Result<Vec<u8>> {
        json::write(&self.records()?)
    }

    /// The problem as an `.xlsx` workbook, which also serves as one to fill in.
    ///
    /// # Errors
    /// If a count is beyond its limit.
    pub fn xlsx(&self) -> Result<Vec<u8>> {
        day::sheets::workbook(&self.records()?)
    }

    fn records(&self) -> Result<day::Day> {
        let depots = self.depots.unwrap_or((self.orders / 125).max(2));
        let vehicles = self.vehicles.unwrap_or(self.orders / 4 + 2);
        if self.orders > MAX_ORDERS || vehicles > MAX_VEHICLES || !(1..=MAX_DEPOTS).contains(&depots) {
            return Err(Error::new(format!(
                "the limits are {MAX_ORDERS} orders, {MAX_VEHICLES} vehicles and 1 to {MAX_DEPOTS} depots"
            )));
        }
        let random = &mut Random::new(self.seed, 0);
        let radius = DEPOT_RANGE * (depots as f64).sqrt();
        // A sunflower spiral spreads the depots evenly over the disc.
        let turn = uniform(random, 0.0, 1.0);
        let sites: Vec<_> = (0..depots)
            .map(|index| {
                on_disc(0.8 * radius, (index as f64 + 0.5) / depots as f64, turn + 0.381_966 * index as f64)
            })
            .collect();
        let mut day = day::Day {
            version: Some(json::VERSION),
            kind: Some("delivery".to_owned()),
            name: Some(format!("generated day, {} orders, seed {}", self.orders, self.seed)),
            travel: TravelRecord { speed_kmh: Some(32.0), detour: Some(1.3), ..TravelRecord::default() },
            costs: Costs { per_hour: Some(3600.0), per_km: Some(60.0) },
            depots: sites.iter().enumerate().map(|(index, &site)| depot(index, site, random)).collect(),
            vehicles: (0..vehicles).map(|index| vehicle(index, depots)).collect(),
            orders: Some((0..self.orders).map(|index| order(index, radius, random)).collect()),
            shipments: None,
        };
        if self.rules {
            rules::add(&mut day, &|random| somewhere(radius, random), random);
        }
        Ok(day)
    }
}

/// The latitude and longitude that enclose `share` of the disc's area, `turn` of the way round.
fn on_disc(radius: f64, share: f64, turn: f64) -> [Option<f64>; 2] {
    let (north, east) = libm::sincos(std::f64::consts::TAU * turn);
    [0, 1].map(|axis| {
        Some(rounded(CENTRE[axis] + radius * share.sqrt() * [north, east][axis] / KM_PER_DEGREE[axis], 5))
    })
}

fn somewhere(radius: f64, random: &mut Random) -> [Option<f64>; 2] {
    on_disc(radius, uniform(random, 0.0, 1.0), uniform(random, 0.0, 1.0))
}

fn depot(index: usize, [lat, lon]: [Option<f64>; 2], random: &mut Random) -> DepotRecord {
    DepotRecord {
        id: Id(format!("d{}", index + 1)),
        lat,
        lon,
        window: Some(hours(6, one_of(random, [13, 15, 17]))),
        max_vehicle_size: Some(if index % 3 == 1 { 4.0 } else { 8.0 }),
        load_minutes: Some(one_of(random, [15.0, 20.0, 30.0])),
        cost_per_trip: Some(one_of(random, [400.0, 600.0, 900.0])),
        cost_per_unit: Some(one_of(random, [0.3, 0.4, 0.5])),
        ..DepotRecord::default()
    }
}

fn vehicle(index: usize, depots: usize) -> VehicleRecord {
    let size = f64::from(FLEET_MIX[index / depots % FLEET_MIX.len()]);
    VehicleRecord {
        id: Id(format!("t{}", index + 1)),
        depot: Some(Id(format!("d{}", index % depots + 1))),
        size: Some(size),
        capacity: Some(Load::Bare(1000.0 * size)),
        window: Some(if size == 2.0 { hours(7, 19) } else { hours(6, 17) }),
        max_trips: Some(if size == 2.0 { 3.0 } else { 2.0 }),
        max_stops: Some(8.0),
        fixed_cost: Some(2000.0 + 500.0 * size),
        ..VehicleRecord::default()
    }
}

fn order(index: usize, radius: f64, random: &mut Random) -> OrderRecord {
    let [lat, lon] = somewhere(radius, random);
    let quantity = 10.0 * (10.0 + uniform(random, 0.0, 1.0) * uniform(random, 0.0, 170.0)).round();
    let (from, until) = one_of(random, [(8, 17), (8, 17), (8, 12), (9, 11), (13, 16)]);
    OrderRecord {
        id: Id(format!("o{}", index + 1)),
        lat,
        lon,
        quantity: Some(Load::Bare(quantity)),
        window: Some(hours(from, until)),
        service_minutes: Some(6.0 + (quantity / 100.0).round()),
        max_vehicle_size: Some(one_of(random, [2.0, 4.0, 4.0, 8.0, 8.0, 8.0])),
        ..OrderRecord::default()
    }
}
