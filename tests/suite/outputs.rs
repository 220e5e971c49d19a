//! CSV, GeoJSON and the report's text. `browser.rs` looks at the report as it shows.

use cellroute_tests::scratch;
use serde_json::json;

use crate::constraints::{set, small_day};

#[test]
fn users_text_stays_text() {
    let (mut day, scratch) = (small_day(), scratch!());
    set(&mut day, "/orders/0/id", json!("=SUM(A1), \"é\""));
    set(&mut day, "/orders/1/id", json!("</script><b>"));
    set(&mut day, "/orders/1/quantity", json!(99));
    set(&mut day, "/vehicles/0/id", json!("@\" onclick=\"x"));
    day["name"] = json!("</title><b>");
    scratch.write_json("day.json", &day);
    scratch.run("solve day.json -o plan.csv --report plan.html").exits(3);
    let rows = [
        "\u{feff}vehicle,trip,depot,load_start,stop,order,quantity,arrive,start,leave,unassigned_reason",
        r#""'@"" onclick=""x",1,near,08:00:00,1,"'=SUM(A1), ""é""",4,08:10:00,08:10:00,08:10:00,"#,
        ",,,,,</script><b>,99,,,,its 99 exceeds every vehicle that may enter it (largest: 10)\r\n",
    ];
    assert_eq!(scratch.read("plan.csv"), rows.join("\r\n"));
    let page = scratch.read("plan.html");
    assert!(page.contains("/script") && !page.contains("><b>\"") && !page.contains("\" onclick"));
    assert_eq!(
        [
            page.matches("</script>").count(),
            page.matches("</title><b>").count(),
            ["src=", "href=\"http", "url(", "@import"].iter().map(|way| page.matches(way).count()).sum()
        ],
        [1, 0, 0]
    );
}

#[test]
fn geojson_has_every_route_and_place_with_longitude_first() {
    let scratch = scratch!().with("day.json").with("windows.txt");
    let vehicles: usize =
        scratch.ok("solve day.json --generations 3 -o plan.geojson").field("vehicles").parse().unwrap();
    let (features, depot) =
        (scratch.json("plan.geojson")["features"].clone(), &scratch.json("day.json")["depots"][0]);
    let count = |kind: &str| {
        features.as_array().unwrap().iter().filter(|feature| feature["properties"]["kind"] == kind).count()
    };
    assert_eq!(["depot", "route", "stop"].map(count), [3, vehicles, 80]);
    assert_eq!(
        features[0]["geometry"],
        json!({"type": "Point", "coordinates": [depot["lon"], depot["lat"]]})
    );
    scratch.refuses("solve windows.txt --time 100000 -o plan.geojson", &["needs lat and lon"]);
}

#[test]
fn a_saved_plan_is_reported_or_converted_later() {
    let scratch = scratch!().with("day.json").with("events.json");
    scratch.ok("solve day.json --generations 3 -o plan.json -o first.csv");
    scratch.ok("report day.json plan.json -o later.csv");
    assert_eq!(scratch.read("later.csv"), scratch.read("first.csv"));
    scratch.run("replan day.json plan.json events.json --generations 2 -o plan.json");
    scratch.ok("report day.json plan.json -o plan.html");
    assert!(
        scratch.read("plan.html").contains("What changed at 09:30")
            && scratch.read("plan.html").contains("rush1")
    );

    scratch.write_json("small.json", &small_day());
    scratch.write("bad.sol", "Route #1: 2\n");
    scratch.run("report small.json bad.sol -o bad.html").exits(1);
    assert!(scratch.read("bad.html").contains("order b is neither served nor listed"));
    scratch.run("report small.json bad.sol -o bad.csv").exits(1);
    assert!(!scratch.path("bad.csv").exists());
}
