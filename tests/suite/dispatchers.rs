//! Sheets in the manner of twenty trades and countries, each beside the day that it means. A model wrote both
//! without seeing the reader, and LibreOffice saved the workbooks.

use std::path::Path;

use cellroute::model::{self, delivery::Problem};
use cellroute::{ReadOptions, read_problem};
use cellroute_tests::{releases, sample};

use crate::sheet_faults::gist;

/// All of a day's rules, a line to each place and vehicle, without its names.
pub fn rules(path: &Path) -> Result<Vec<String>, String> {
    let mut options = ReadOptions::default();
    (options.speed, options.per_km) = (Some(30.0), Some(1.0));
    let model::Problem::Delivery(mut day) =
        read_problem(path, &options).map_err(|error| error.to_string())?.problem
    else {
        panic!("not a day")
    };
    day.depots.iter_mut().for_each(|depot| (depot.id, depot.info) = Default::default());
    let mut names = Vec::new();
    let mut plain = |skills: &mut Vec<String>| {
        names.extend(skills.iter().cloned());
        skills
            .iter_mut()
            .for_each(|skill| *skill = format!("{:?}", names.iter().position(|name| name == skill)));
    };
    for vehicle in &mut day.vehicles {
        (vehicle.id, vehicle.rules.info) = Default::default();
        plain(&mut vehicle.rules.skills);
    }
    for order in &mut day.orders {
        (order.id, order.rules.info) = Default::default();
        plain(&mut order.rules.skills);
        order.rules.vehicles.iter_mut().for_each(|vehicles| vehicles.sort_unstable());
    }
    let Problem { depots, vehicles, orders, waypoints, .. } = day;
    let lines =
        depots.iter().map(|own| format!("{own:?}")).chain(vehicles.iter().map(|own| format!("{own:?}")));
    Ok(lines.chain(orders.iter().map(|own| format!("{own:?}"))).chain([format!("{waypoints:?}")]).collect())
}

/// Two of them have a rule in prose, which can only be warned of: the sheet, the rule, its absence, and the warning.
const PROSE: [[&str; 4]; 2] = [
    [
        "au-stockfeed.xls",
        "vehicles: Some([1])",
        "vehicles: None",
        "weak bridge\", is taken for a note, whose words are not planned for",
    ],
    [
        "us-florist",
        "close: 36000 ",
        "close: 268435456 ",
        "row 5: a note speaks of times, and notes are not planned for",
    ],
];

fn is_pointed_out(path: &Path, read: &[String], meant: &[String]) -> bool {
    PROSE.iter().any(|[name, rule, absence, warning]| {
        path.ends_with(name)
            && read.concat() == meant.concat().replace(rule, absence)
            && gist(path, &ReadOptions::default()).contains(warning)
    })
}

#[test]
fn each_is_read_as_it_is_meant() {
    let mut paths = releases::entries(sample("dispatchers").as_ref());
    paths.retain(|path| path.extension().is_none_or(|extension| extension != "json"));
    assert_eq!(paths.len(), 20);
    let misread = paths.iter().filter_map(|path| {
        let meant = rules(&path.with_extension("json")).unwrap();
        let cause = match rules(path) {
            Ok(read) if read == meant => return None,
            Ok(read) if is_pointed_out(path, &read, &meant) => return None,
            Ok(read) if read.len() != meant.len() => "the rows differ".to_owned(),
            Ok(read) => {
                let parts = read
                    .iter()
                    .zip(&meant)
                    .flat_map(|(read, meant)| read.split(", ").zip(meant.split(", ")).find(|(a, b)| a != b));
                format!("{:?}", parts.collect::<Vec<_>>())
            }
            Err(error) => error,
        };
        Some(format!("{}: {cause}\n", path.file_name()?.display()))
    });
    let misread: String = misread.collect();
    assert!(misread.is_empty(), "{misread}");
}
