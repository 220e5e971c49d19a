//! No mutated file makes a reader, or the search behind it, panic, hang or allocate by a mere claim.

use std::path::Path;

use cellroute::model::Problem;
use cellroute::{Format, Grid, PlanFormat, ReadOptions, Solvable, generate, read_problem};
use cellroute_kernel::Random;
use cellroute_tests::{sample, scratch};
use proptest::prelude::*;
use serde_json::json;

use crate::random_day::{cases, day, load_day, lockstep, vrplib};
use crate::roads;
use crate::spreadsheets::{clean, workbook};

/// The samples are a few KB. The largest fleet that a count may ask for takes most of this.
const MOST_BYTES: u64 = 32 << 20;
const NASTY: [&str; 18] = [
    "0",
    "-1",
    "1",
    "0.0000001",
    "29999",
    "65536",
    "268435456",
    "4294967296",
    "99999999999999999999",
    "1e308",
    "NaN",
    "null",
    "",
    "\"",
    "[[",
    "\n",
    "74000:00",
    "é,;",
];

fn mutate(original: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..1 + random.below(2) {
        let (from, nasty) = (random.below(bytes.len()), NASTY[random.below(NASTY.len())].bytes());
        let span = from..bytes.len().min(from + random.below(40));
        match random.below(10) {
            0 => bytes.truncate(from),
            1 => drop(bytes.drain(span)),
            2 => drop(bytes.splice(from..from, bytes[span].to_vec())),
            3 => bytes.iter_mut().skip(from).take(1).for_each(|byte| *byte = random.bits() as u8),
            4 => drop(bytes.splice(from..from, nasty)),
            _ => {
                let start = from + bytes[from..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
                let end = start
                    + bytes[start..]
                        .iter()
                        .take_while(|byte| byte.is_ascii_digit() || **byte == b'.')
                        .count();
                bytes.splice(start..end, nasty);
            }
        }
    }
    bytes
}

/// Runs a reader within the bound on memory. It may refuse the input, but not blame itself.
fn read<T>(reader: impl FnOnce() -> cellroute::Result<T>) -> Option<T> {
    let mut outcome = None;
    let used = allocation_counter::measure(|| outcome = Some(reader())).bytes_max;
    assert!(used < MOST_BYTES, "{used} bytes");
    blameless(outcome.unwrap())
}

fn blameless<T>(outcome: cellroute::Result<T>) -> Option<T> {
    outcome.inspect_err(|error| assert!(!error.internal, "{error}")).ok()
}

fn show<P: Solvable>(problem: &P, audit: &P::Audit) {
    assert!(problem.summary(audit).starts_with("cost") && problem.report(audit, &[]).is_ok());
    [PlanFormat::Json, PlanFormat::Sol, PlanFormat::Csv, PlanFormat::GeoJson]
        .into_iter()
        .for_each(|format| _ = blameless(problem.render(audit, format)));
}

/// Solves the problem, and then reads its plans back mutated.
fn exercise<P: Solvable>(problem: &P, random: &mut Random) {
    let mut settings = lockstep(1);
    settings.grid = Some(Grid::of(1));
    let Some(solution) = blameless(problem.solve(None, &settings)) else { return };
    show(problem, &solution.audit);
    for saved in [PlanFormat::Json, PlanFormat::Sol]
        .into_iter()
        .filter_map(|format| problem.render(&solution.audit, format).ok())
    {
        let scratch = scratch!();
        if let Some(plan) = read(|| problem.read_plan(&scratch.write("plan", mutate(&saved, random)))) {
            show(problem, &problem.check(&plan));
            blameless(problem.solve(Some(&plan), &settings));
        }
    }
}

fn open(path: &Path, format: Option<Format>, random: &mut Random) {
    let mut options = ReadOptions::default();
    options.format = format;
    match read(|| read_problem(path, &options)).map(|loaded| loaded.problem) {
        Some(Problem::Delivery(problem)) => exercise(&problem, random),
        Some(Problem::Tours(problem)) => exercise(&problem, random),
        Some(Problem::Facility(problem)) => exercise(&problem, random),
        _ => {}
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn problem_files(seed: u64) {
        let (random, scratch) = (&mut Random::new(seed, 0), scratch!());
        let numbers = b"2 3\n10 100\n10 50\n4 5 6\n1 2 30\n40 50 3\n".to_vec();
        for (original, format) in [
            (day(seed, 2, 3, 6).to_string().into_bytes(), None),
            (vrplib(seed, 2, 4).into_bytes(), None),
            (std::fs::read(sample("reloads.vrp")).unwrap(), None),
            (std::fs::read(sample("windows.txt")).unwrap(), None),
            (generate::Cities::of(6).tsplib().unwrap(), None),
            (generate::Sites::of(3, 5, 2).json().unwrap(), None),
            (clean("orders").into_bytes(), Some(Format::Points)),
            (numbers.clone(), Some(Format::Holmberg)),
            (numbers, Some(Format::Orlib)),
        ] {
            open(&scratch.write("problem", mutate(&original, random)), format, random);
        }
        scratch.write("roads.json", mutate(roads::reply().to_string().as_bytes(), random));
        open(&scratch.write_json("problem", &roads::day()), None, random);
    }

    #[test]
    fn spreadsheets_and_workbooks(seed: u64) {
        let (random, scratch) = (&mut Random::new(seed, 0), scratch!());
        let sheets = ["depots", "vehicles", "orders"].map(|table| (table, clean(table)));
        for (index, (table, text)) in sheets.iter().enumerate() {
            scratch.write(&format!("day/{table}.csv"), if index == seed as usize % 3 { mutate(text.as_bytes(), random) } else { text.clone().into_bytes() });
        }
        open(&scratch.path("day"), None, random);
        let inside = workbook(&sheets, &mut |xml| if random.chance(20) { mutate(xml.as_bytes(), random) } else { xml.into_bytes() });
        open(&scratch.write("day.xlsx", &inside), None, random);
        open(&scratch.write("day.xlsx", mutate(&inside, random)), None, random);
    }

    #[test]
    fn events_and_replanned_plans(seed: u64) {
        let (random, scratch, problem) = (&mut Random::new(seed, 0), scratch!(), load_day(&day(seed, 2, 3, 8).to_string()));
        let events = json!({"now": "9:00", "events": [
            {"type": "order", "order": {"id": "n", "x": 1, "y": 2, "quantity": 3}}, {"type": "delay", "vehicle": "t0", "minutes": 30},
            {"type": "breakdown", "vehicle": "t1"}, {"type": "traffic", "factor": 1.5},
            {"type": "progress", "vehicle": "t2", "last_stop": null, "time": "8:50", "x": 4, "y": 5},
        ]}).to_string();
        let replan = |plan: &_, events: &[u8]| {
            let update = read(|| problem.read_events(&scratch.write("events", events), plan))?;
            blameless(problem.replan(plan, &update, None, &lockstep(0))).map(|solution| solution.audit)
        };
        let first = problem.solve(None, &lockstep(0)).unwrap().audit.plan;
        replan(&first, &mutate(events.as_bytes(), random)).iter().for_each(|audit| show(&problem, audit));
        let saved = problem.render(&replan(&first, events.as_bytes()).unwrap(), PlanFormat::Json).unwrap();
        if let Some(plan) = read(|| problem.read_plan(&scratch.write("plan", mutate(&saved, random)))) {
            show(&problem, &problem.check(&plan));
            replan(&plan, br#"{"now": "10:00"}"#);
        }
    }
}

#[test]
fn limits_on_size_and_nesting_are_refused_by_name() {
    let scratch = scratch!();
    std::fs::File::create(scratch.path("huge.json")).unwrap().set_len(513 << 20).unwrap();
    scratch.refuses("solve huge.json", &["the limit of 512 MiB"]);
    scratch.write(
        "deep.json",
        format!(r#"{{"orders": [{{"id": {}0{}}}]}}"#, "[".repeat(100_000), "]".repeat(100_000)),
    );
    scratch.refuses("solve deep.json", &["deep.json", "recursion limit"]);
    scratch.write("wide.csv", "x,y\n".to_owned() + &"1,".repeat(2000));
    scratch.refuses("solve wide.csv", &["1000 columns"]);
    scratch.write("bomb.xlsx", workbook(&[], &mut |_| vec![b' '; 17 << 20]));
    scratch.refuses("solve bomb.xlsx", &["the limit of 64 MiB"]);
}
