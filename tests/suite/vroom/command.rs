//! The flags, the streams and the exit statuses.

use std::fs::File;
use std::process::Command;

use cellroute_tests::{Ran, Scratch, scratch};
use serde_json::{Value, json};

use super::problems::{edited, random_problem, road};

fn output(ran: &Ran) -> Value {
    serde_json::from_str(&ran.out).unwrap()
}

fn with_road() -> Scratch {
    let scratch = scratch!();
    scratch.write_json("road.json", &road());
    scratch
}

#[test]
fn a_file_outranks_inline_json_and_that_standard_input() {
    let scratch = with_road();
    let at = |index: u32| edited(road(), json!({"jobs/0/location_index": index}));
    let piped = scratch.write_json("piped.json", &at(3));
    for (arguments, cost) in
        [(format!("{} -i road.json", at(2)), 1200), (at(2).to_string(), 2400), (String::new(), 3600)]
    {
        let mut command = scratch.command(&format!("vroom {arguments}"));
        let ran = Ran::from(command.stdin(File::open(&piped).unwrap()).output().unwrap()).exits(0);
        assert_eq!(output(&ran)["summary"]["cost"], cost);
    }
}

#[test]
fn vrooms_flags_are_accepted_and_a_tiny_problem_does_not_sit_out_its_limit() {
    let scratch = with_road();
    for flags in
        ["-l 1000000 -x 9 -t 64 -f", "--limit=0 -x0 -r valhalla -a car:127.0.0.1 -a bike:127.0.0.1 -p 5000"]
    {
        assert_eq!(scratch.ok(&format!("vroom -i road.json -o out.json {flags}")).out, "");
        assert_eq!(scratch.json("out.json")["summary"]["cost"], 1200);
    }
    scratch.ok("vroom -v").says("vroom 1.15");
    scratch.ok("vroom -h").says("--choose-eta");
}

#[test]
fn errors_go_to_the_output_as_json_and_to_standard_error() {
    let scratch = with_road();
    for (arguments, words) in [
        ("-i absent.json", "absent.json: cannot be read"),
        ("-i road.json --fast", "--fast"),
        ("-i road.json -l soon", "expected seconds"),
        ("-i road.json -r here", "here"),
        ("-i road.json -o absent/out.json", "cannot be written"),
        ("-i road.json -o road.json", "it is an input"),
        ("-i road.json -g", "no coordinates"),
        ("{\"vehicles\":", "line 1"),
    ] {
        let ran = scratch.run(&format!("vroom {arguments}")).exits(2).says(words);
        assert_eq!(output(&ran)["code"], 2);
        assert!(ran.err.starts_with("[Error] ") && ran.err.contains(words), "{}", ran.err);
    }
    scratch.run("vroom [] -o out.json").exits(2);
    assert_eq!(scratch.json("out.json")["code"], 2);
}

#[test]
fn a_max_distance_without_distances_gets_a_warning() {
    let problem = edited(road(), json!({"matrices/car/distances": "-", "vehicles/0/max_distance": 1}));
    let ran = scratch!().ok(&format!("vroom {problem}"));
    assert_eq!(output(&ran)["summary"]["unassigned"], 0);
    assert!(ran.err.starts_with("[Warning] max_distance has no effect"), "{}", ran.err);
}

#[test]
fn generations_give_the_same_routes_on_any_threads() {
    let scratch = scratch!();
    scratch.write_json("day.json", &random_problem(1, 0));
    let routes = |threads| {
        output(&scratch.ok(&format!("vroom -i day.json --generations 5 --seed 7 -t {threads}")))["routes"]
            .take()
    };
    assert_ne!(routes(1), json!([]));
    assert_eq!(routes(1), routes(2));
}

#[cfg(unix)]
#[test]
fn under_the_name_vroom_the_binary_is_that_command() {
    let scratch = with_road();
    std::os::unix::fs::symlink(scratch.command("").get_program(), scratch.path("vroom")).unwrap();
    let mut command = Command::new(scratch.path("vroom"));
    command.arg("-i").arg(scratch.path("road.json")).args(["-o", "/dev/stdout"]);
    assert_eq!(output(&Ran::from(command.output().unwrap()).exits(0))["summary"]["cost"], 1200);
}
