//! Places that the roads serve badly, or not at all.

use cellroute_tests::town::{TOWN, day};

use super::*;

fn with_places(places: &[(&str, f64, f64)]) -> Scratch {
    let mut day = day(6);
    day["orders"]
        .as_array_mut()
        .unwrap()
        .extend(places.iter().map(|(id, lon, lat)| json!({"id": id, "lon": lon, "lat": lat})));
    with_day(&day)
}

#[test]
fn odd_places_are_named_and_the_rest_are_planned() {
    for router in ROUTERS {
        let server = TOWN.serve();
        let scratch = with_places(&[
            ("farm", 2.05, 47.995),
            ("island", 2.095, 48.095),
            ("hills", 2.05, 47.9),
            ("swapped", 48.05, 2.05),
        ]);
        for _cached in [false, true] {
            let solved = scratch.run(&on(SOLVE, router, &server)).exits(3);
            let solved = solved
                .warns("order \"farm\" is 556 m from the nearest road")
                .warns("order \"island\" cannot be reached");
            let warnings = solved.warns("order \"hills\" is 11").warns("order \"swapped\"").err;
            assert!(!warnings.contains("order \"o"), "{warnings}");
            let plan = scratch.json("plan.json");
            assert_eq!(
                Value::from_iter(items(&plan["unassigned"]).iter().map(|left| left["order"].clone())),
                json!(["island", "hills", "swapped"])
            );
            scratch.ok(CHECK).says("island: there is no road to it");
        }
    }
}

#[test]
fn a_map_of_another_region_is_an_error() {
    let mut day = day(3);
    (day["depots"][0]["lon"], day["depots"][0]["lat"]) = (json!(48.04), json!(2.04));
    for router in ROUTERS {
        let (server, scratch) = (TOWN.serve(), with_day(&day));
        scratch.refuses(&on(SOLVE, router, &server), &["depot \"d\"", "are lat and lon swapped?"]);
        assert_eq!(scratch.files().len(), 1);
    }
}

#[test]
fn places_at_one_position_share_a_row() {
    let (server, scratch) =
        (TOWN.serve(), with_places(&[("a", 2.04, 48.04), ("b", 2.01, 48.01), ("c", 2.01, 48.01)]));
    scratch.ok(&on(SOLVE, "osrm", &server)).says("64 legs fetched");
    scratch.ok(CHECK);
}

#[test]
fn a_slightly_negative_leg_is_estimated() {
    let server = Mock::new(|request| {
        TOWN.answer(request).edited(|reply| {
            reply.pointer_mut("/distances/0/1").into_iter().for_each(|cell| *cell = json!(-2.5))
        })
    });
    let scratch = with_day(&day(1));
    for _cached in [false, true] {
        scratch
            .ok(&on(SOLVE, "osrm", &server))
            .warns("from depot \"d\" to order \"o0\": it is slightly negative");
    }
    // The straight line has 1,037 m.
    assert!((1037..1600).contains(&scratch.json("plan.json")["roads"][0]["legs"][0][4].as_u64().unwrap()));
}

#[test]
fn a_table_without_waypoints_or_with_guesses_gets_warnings() {
    let server = Mock::new(|request| {
        TOWN.answer(request).edited(|reply| {
            (reply["sources"], reply["destinations"]) = (Value::Null, Value::Null);
            reply["fallback_speed_cells"] = json!([[1, 2], [99, 0]]);
        })
    });
    let solve = format!("{}?skip_waypoints=true&fallback_speed=5", on(SOLVE, "osrm", &server));
    let solved =
        with_places(&[("hills", 2.05, 47.9)]).ok(&solve).warns("\"o0\" to order \"o1\": OSRM found no road");
    assert!(
        solved
            .err
            .lines()
            .any(|line| line.contains("hills") && line.contains("far shorter than the straight line"))
    );
    for request in server.requests() {
        assert!(!request.path.contains("skip_waypoints"));
        assert_eq!(request.path.contains("fallback_speed=5"), request.path.contains("/table/"));
    }
}
