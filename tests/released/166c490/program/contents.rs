//! What a problem holds, by the fields that this release has. Later fields do not show.

use std::path::Path;

use cellroute::model::Problem;
use cellroute::{Format, ReadOptions, read_problem};

/// A line with the named fields of a value.
macro_rules! row {
    ($value:expr; $($field:ident),+) => {
        [$(format!("{}={:?}", stringify!($field), $value.$field)),+].join(" ") + "\n"
    };
}

pub fn of(path: &Path) -> String {
    let mut options = ReadOptions::default();
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("holmberg") => options.format = Some(Format::Holmberg),
        Some("orlib") => options.format = Some(Format::Orlib),
        _ => {}
    }
    let mut text = String::new();
    match read_problem(path, &options).unwrap().problem {
        Problem::Delivery(day) => {
            text += &row!(day; name, units, travel, cost_per_time, barred, waypoints);
            for depot in &day.depots {
                text += &row!(depot; id, position, window, max_vehicle_size, load_time, cost_per_trip, cost_per_unit);
            }
            for vehicle in &day.vehicles {
                text += &row!(vehicle; id, home, size, capacity, shift, max_trips, max_stops, max_duration,
                    max_distance, fixed_cost, cost_per_distance, loads_first_at_home, barred);
            }
            for order in &day.orders {
                text += &row!(order; id, position, quantity, window, service_time, max_vehicle_size, release,
                    depot_costs);
            }
        }
        Problem::Tours(tours) => {
            text += &row!(tours; name, units, travel, salesmen);
            text.extend(tours.cities.iter().map(|city| row!(city; id, position)));
        }
        Problem::Facility(facility) => {
            text += &row!(facility; name);
            for site in &facility.sites {
                text += &row!(site; id);
                text.extend(site.sizes.iter().map(|size| row!(size; capacity, build_cost, unit_cost)));
            }
            text.extend(facility.customers.iter().map(|customer| row!(customer; id, demand, transport)));
        }
        other => panic!("{} is read as {other:?}", path.display()),
    }
    text
}
