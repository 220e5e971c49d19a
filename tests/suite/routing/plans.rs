//! A server's legs reach the plan, and its shapes the drawings.

use cellroute::model::Problem;
use cellroute::roads::{Roads, Router};
use cellroute::{Limit, ReadOptions, Settings, Solvable, read_problem};
use cellroute_tests::town::{TOWN, Town, day, legs_asked, point, table_of};

use super::*;

/// The cost of a plan for a day of [`day`]'s kind, in the town that each vehicle drives in.
fn price(day: &Value, plan: &Value, town_of: impl Fn(&Value) -> Town) -> f64 {
    let mut cost = 0.0;
    for route in items(&plan["routes"]) {
        let order =
            |stop: &Value| items(&day["orders"]).iter().find(|order| order["id"] == stop["order"]).unwrap();
        let stops = items(&route["trips"][0]["stops"]);
        let places: Vec<_> = [&day["depots"][0]]
            .into_iter()
            .chain(stops.iter().map(order))
            .chain([&day["depots"][0]])
            .map(point)
            .collect();
        let legs = places.windows(2).map(|pair| town_of(&route["vehicle"]).leg(pair[0], pair[1]).unwrap());
        cost += legs.map(|[metres, seconds]| metres / 1000.0 + seconds / 100.0).sum::<f64>()
            + 6.0 * stops.len() as f64;
    }
    cost
}

#[track_caller]
fn assert_priced(scratch: &Scratch, town_of: impl Fn(&Value) -> Town) {
    let plan = scratch.json("plan.json");
    let expected = price(&scratch.json("day.json"), &plan, town_of);
    assert!((plan["cost"].as_f64().unwrap() - expected).abs() < 0.006, "{} is not {expected}", plan["cost"]);
}

#[test]
fn every_leg_is_asked_once_in_tiles_that_fit_the_default_limits() {
    for (router, most) in [("osrm", 10_000), ("valhalla", 2500)] {
        let (server, scratch) = (TOWN.serve(), with_day(&day(130)));
        scratch.ok(&on(SOLVE, router, &server)).says("17161 legs fetched");
        assert_priced(&scratch, |_| TOWN);
        let requests = server.requests();
        assert_eq!(legs_asked(&requests), 131 * 131);
        assert!(
            requests.iter().filter_map(table_of).all(|[rows, columns]| rows.len() * columns.len() <= most)
        );
    }
}

#[test]
fn tiles_shrink_for_a_server_with_lower_limits() {
    for (router, most) in [("osrm", 90), ("valhalla", 90), ("osrm", 1)] {
        let (server, scratch) = (Town { most_legs: Some(most), ..TOWN }.serve(), with_day(&day(12)));
        scratch.ok(&on(SOLVE, router, &server)).says("169 legs fetched");
        assert_priced(&scratch, |_| TOWN);
    }
}

#[test]
fn each_profile_drives_on_its_own_roads() {
    let slow = Town { metres_a_second: 4.0, ..TOWN };
    let (cars, bikes, mut day) = (TOWN.serve(), slow.serve(), day(9));
    day["vehicles"][1]["profile"] = json!("bike");
    let scratch = with_day(&day);
    scratch.refuses(&on(SOLVE, "osrm", &cars), &["the profile \"bike\" has no server"]);
    assert!(cars.requests().is_empty());
    for flags in ["--osrm CARS --osrm bike=BIKES", "--valhalla bike=BIKES --osrm car=CARS"] {
        scratch.ok(&format!("{SOLVE} {}", flags.replace("CARS", &cars.url()).replace("BIKES", &bikes.url())));
        assert_priced(&scratch, |vehicle| if vehicle == "t1" { slow } else { TOWN });
        scratch.ok(CHECK);
    }
    cars.requests();
    scratch
        .ok(&format!("{} --osrm truck={}", on(SOLVE, "valhalla", &cars), bikes.url()))
        .warns("no vehicle has the profile \"truck\"");
    let asked = cars.requests();
    assert!(
        ["\"auto\"", "\"bicycle\""]
            .iter()
            .all(|costing| asked.iter().any(|request| request.body.contains(costing)))
    );
}

#[test]
fn drawings_follow_the_roads_and_need_no_server_later() {
    for router in ROUTERS {
        let (server, scratch) = (TOWN.serve(), with_day(&day(1)));
        scratch.ok(&on(SOLVE, router, &server));
        server.requests();
        assert_eq!(scratch.ok("report day.json plan.json -o plan.geojson").err, "");
        let features = scratch.json("plan.geojson")["features"].take();
        let line =
            items(&features).iter().find(|feature| feature["geometry"]["type"] == "LineString").unwrap();
        let [lon, lat] = point(&day(1)["orders"][0]);
        let mut corners: Vec<[f64; 2]> =
            serde_json::from_value(line["geometry"]["coordinates"].clone()).unwrap();
        corners.dedup();
        assert_eq!(corners, [[2.04, 48.04], [lon, 48.04], [lon, lat], [2.04, lat], [2.04, 48.04]]);
        assert!(server.requests().is_empty());

        std::fs::remove_file(scratch.path("day.roads")).unwrap();
        scratch.ok("report day.json plan.json -o plan.html").warns("a straight line is drawn for 2 legs");
    }
}

#[test]
fn a_search_that_leaves_the_roads_of_its_start_says_so() {
    let (server, mut day) = (TOWN.serve(), day(3));
    day["travel"] = json!({"speed_kmh": 40});
    let scratch = with_day(&day);
    scratch.ok(&on(SOLVE, "osrm", &server));
    assert_eq!(scratch.ok(&format!("{} --start plan.json", on(SOLVE, "osrm", &server))).err, "");
    scratch.ok(&format!("{SOLVE} --start plan.json")).warns("the plan to start from is on a server's roads");
}

#[test]
fn flags_that_cannot_be_met_are_refused_before_a_server_is_asked() {
    let (server, scratch) = (TOWN.serve(), with_day(&day(3)).with("day.json"));
    scratch.write_json("town.json", &day(3));
    scratch.ok("generate tours -o cities.tsp");
    scratch.write_json("flat.json", &json!({"depots": [{"id": "d", "x": 0, "y": 0}], "vehicles": [{"id": "t", "depot": "d"}], "orders": []}));
    for (arguments, words) in [
        ("town.json", "no matrix or routing server"),
        ("town.json --osrm ftp://127.0.0.1", "expected a URL"),
        ("town.json --osrm URL --valhalla URL", "two servers"),
        ("town.json --osrm URL --speed 30", "cannot be used with"),
        ("town.json --osrm URL -o absent/plan.json", "cannot be written"),
        ("town.json --osrm URL --tiles URL/{z}/{x}/{y}.png", "--tiles is for an HTML report"),
        ("town.json --osrm URL --report plan.html --tiles URL/map.png", "{z}, {x} and {y}"),
        ("flat.json --osrm URL", "lat and lon"),
        ("cities.tsp --osrm URL", "cities.tsp"),
    ] {
        scratch.refuses(&format!("solve {}", arguments.replace("URL", &server.url())), &[words]);
    }
    assert!(server.requests().is_empty());
}

#[test]
fn the_library_gives_the_plan_that_the_command_does() {
    let (server, scratch) = (TOWN.serve(), with_day(&day(12)));
    let mut options = ReadOptions::default();
    options.on_roads = true;
    let Problem::Delivery(mut day) = read_problem(&scratch.path("day.json"), &options).unwrap().problem
    else {
        panic!()
    };
    let settings = Settings::new(Limit::Generations(3));
    assert!(day.solve(None, &settings).is_err(), "it has no legs yet");
    let supply =
        Roads::new().server(Router::Osrm, None, &server.url()).unwrap().for_solving(&mut day).unwrap();
    assert_eq!((supply.fetched, supply.cached, supply.warnings.len()), (169, 0, 0));
    let bytes = day.render(&day.solve(None, &settings).unwrap().audit, cellroute::PlanFormat::Json).unwrap();
    scratch.ok(&on(SOLVE, "osrm", &server));
    assert_eq!(String::from_utf8(bytes).unwrap(), scratch.read("plan.json"));
}
