//! Gives a generated day the rules of a real fleet. Each goes to every so many orders or vehicles, so that
//! a small day has them all.

use cellroute_kernel::Random;
use cellroute_kernel::delivery::MAX_ORDERS;

use super::draw::{hours, one_of, rounded};
use crate::formats::day::{
    BreakRecord, Day, EndRecord, Load, Named, OrderRecord, PositionRecord, ShipmentRecord, TerminalRecord,
    VehicleRecord,
};
use crate::formats::json::Id;

const KG_PER_PALLET: f64 = 400.0;

/// Draws a latitude and a longitude on the day's map.
type Somewhere<'a> = &'a dyn Fn(&mut Random) -> [Option<f64>; 2];

pub(super) fn add(day: &mut Day, somewhere: Somewhere, random: &mut Random) {
    for depot in &mut day.depots {
        // Loads have two units now, and a price per unit would not say which it meant.
        depot.cost_per_unit = None;
        depot.info = info("name", format!("Depot {}", depot.id.0));
    }
    let depots: Vec<Id> = day.depots.iter().map(|depot| depot.id.clone()).collect();
    for (index, record) in day.vehicles.iter_mut().enumerate() {
        vehicle(index, record, &depots, somewhere(random));
    }
    let fleet: Vec<Id> = day.vehicles.iter().map(|vehicle| vehicle.id.clone()).collect();
    let orders = day.orders.get_or_insert_default();
    for index in 0..orders.len() {
        order(index, &mut orders[index], &depots, &fleet, random);
        // Two customers share a yard.
        if index % 12 == 4 {
            (orders[index].lat, orders[index].lon) = (orders[index - 1].lat, orders[index - 1].lon);
        }
    }
    let count = orders.len().div_ceil(6).min((MAX_ORDERS - orders.len()) / 2);
    day.shipments = Some((0..count).map(|index| shipment(index, &fleet, somewhere, random)).collect());
}

fn info(name: &str, text: String) -> Option<Named<String>> {
    Some(Named(vec![(name.to_owned(), text)]))
}

fn load(kg: f64) -> Option<Load> {
    let pallets = (kg / KG_PER_PALLET).ceil();
    Some(Load::ByUnit(Named(vec![("kg".to_owned(), kg), ("pallets".to_owned(), pallets)])))
}

fn weight(load: &Option<Load>) -> f64 {
    if let Some(Load::Bare(kg)) = load { *kg } else { 0.0 }
}

/// Half of the ids, but at most 16, in a row from a random one.
fn some_of(ids: &[Id], random: &mut Random) -> Option<Vec<Id>> {
    let first = random.below(ids.len().max(1));
    let count = ids.len().div_ceil(2).min(16);
    (count > 0).then(|| ids.iter().cycle().skip(first).take(count).cloned().collect())
}

fn vehicle(index: usize, record: &mut VehicleRecord, depots: &[Id], [lat, lon]: [Option<f64>; 2]) {
    let house = Some(TerminalRecord::Position(Box::new(PositionRecord { lat, lon, x: None, y: None })));
    record.capacity = load(weight(&record.capacity));
    record.breaks = Some(vec![BreakRecord { window: hours(11, 13), minutes: 45.0 }]);
    record.info = info("name", format!("Driver {}", index + 1));
    record.skills = (index % 3 != 2).then(|| vec!["cold".into()]);
    match index % 5 {
        0 => (record.regular_hours, record.overtime_per_hour) = (Some(7.0), Some(1800.0)),
        1 => (record.start, record.end, record.max_hours) = (house.clone(), house, Some(10.0)),
        2 => {
            (record.end, record.per_hour, record.per_km) =
                (Some(TerminalRecord::Open), Some(4500.0), Some(45.0))
        }
        3 => (record.speed_factor, record.max_driving_hours) = (Some(0.8), Some(6.0)),
        _ => {
            record.start = Some(TerminalRecord::Open);
            record.end = Some(TerminalRecord::Depot(depots[(index + 1) % depots.len()].clone()));
            record.max_km = Some(150.0);
        }
    }
}

fn order(index: usize, record: &mut OrderRecord, depots: &[Id], fleet: &[Id], random: &mut Random) {
    let kg = weight(&record.quantity);
    record.quantity = load(kg);
    record.info = info("name", format!("Customer {}", index + 1));
    match index % 12 {
        0 => record.pickup = load(one_of(random, [50.0, 100.0, 300.0])),
        1 => (record.pickup, record.quantity) = (load(kg), None),
        2 => (record.window, record.windows) = (None, Some(vec![hours(8, 12), hours(14, 17)])),
        3 | 4 => record.setup_minutes = Some(one_of(random, [5.0, 10.0])),
        5 => record.skills = Some(vec!["cold".into()]),
        6 => {
            // Those that it names may be far away, and of any size.
            (record.window, record.max_vehicle_size) = (None, None);
            record.vehicles = some_of(fleet, random);
        }
        7 => (record.window, record.depots) = (None, some_of(depots, random)),
        8 => record.priority = Some(one_of(random, [10.0, 50.0, 100.0])),
        9 => record.skip_cost = Some(one_of(random, [2000.0, 5000.0, 20_000.0])),
        10 => (record.max_late_minutes, record.late_cost_per_minute) = (Some(30.0), Some(50.0)),
        _ => {}
    }
}

fn shipment(index: usize, fleet: &[Id], somewhere: Somewhere, random: &mut Random) -> ShipmentRecord {
    let end = |[lat, lon]: [Option<f64>; 2]| EndRecord {
        lat,
        lon,
        service_minutes: Some(8.0),
        ..EndRecord::default()
    };
    // A shipment crosses a part of the map, not all of a large one.
    let (from, far) = (somewhere(random), somewhere(random));
    let to =
        [0, 1].map(|axis| from[axis].zip(far[axis]).map(|(a, b)| rounded(a + (b - a).clamp(-0.1, 0.1), 5)));
    let mut record = ShipmentRecord {
        id: Id(format!("s{}", index + 1)),
        pickup: EndRecord { window: Some(hours(8, 15)), setup_minutes: Some(4.0), ..end(from) },
        delivery: EndRecord { windows: Some(vec![hours(9, 12), hours(13, 17)]), ..end(to) },
        quantity: load(one_of(random, [100.0, 400.0, 800.0])),
        info: info("notes", format!("Consignment {}", index + 1)),
        ..ShipmentRecord::default()
    };
    if index.is_multiple_of(2) {
        (record.max_ride_minutes, record.priority) = (Some(120.0), Some(20.0));
        record.skills = Some(vec!["cold".into()]);
    } else {
        (record.vehicles, record.skip_cost) = (some_of(fleet, random), Some(15_000.0));
    }
    record
}
