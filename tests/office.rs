//! Workbooks on their way through LibreOffice.

use std::process::Command;
use std::sync::Mutex;

use cellroute_tests::{Ran, Scratch, sample, scratch};

/// Saves `names` in that format, in the folder `saved`.
fn save_as(scratch: &Scratch, format: &str, names: &[&str]) {
    // Two that start at once on a new machine can crash, as both set up the shared cache of extensions.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let mut office = Command::new("soffice");
    office.arg(format!("-env:UserInstallation=file://{}", scratch.path("profile").display()));
    office.args(["--headless", "--convert-to", format, "--outdir", "saved"]).args(names);
    Ran::from(office.current_dir(scratch.path("")).output().unwrap()).exits(0);
}

#[test]
fn a_plan_opens_with_its_times_and_its_text() {
    let scratch = scratch!();
    scratch.write("monday.csv", "id,lat,lon,qty,window,Notes\n007,48.87,2.30,1.5,25:00-26:00,=1+1\n");
    scratch.ok("solve monday.csv --depot 48.87,2.30 --vehicles 1 --generations 1 -o plan.xlsx");
    save_as(&scratch, "csv", &["plan.xlsx"]);
    assert_eq!(
        scratch.read("saved/plan.csv").lines().nth(1),
        Some("vehicle,1,depot,25:00:00,1,007,1.5,25:00:00,25:00:00,25:00:00,,=1+1")
    );
}

#[test]
fn each_kind_of_workbook_gives_the_same_day() {
    let scratch = scratch!();
    let faults = [
        "merged-cells-read-as-empty/merged-window",
        "merged-header-refused/merged-head3",
        "hidden-rows-and-dates/hidden",
        "hidden-sheet-wins/hiddensheet",
        "xlsx-id-not-as-shown/zeros",
        "date-time-refused/datetime-night",
        "durations-units-currency-refused/svc-time",
        "formula-without-value/formula-nocache",
    ];
    let mut names = vec!["day.xlsx".to_owned()];
    scratch.ok("generate delivery --orders 20 --rules -o day.xlsx");
    for fault in faults {
        names.push(format!("{}.xlsx", fault.split_once('/').unwrap().1));
        scratch.write(
            names.last().unwrap(),
            std::fs::read(sample(&format!("sheet-faults/{fault}.xlsx"))).unwrap(),
        );
    }
    let solve = |name: &str| {
        let ran = scratch.run(&format!("solve {name} --generations 1 -o plan.csv"));
        (ran.status, (ran.status != 2).then(|| scratch.read("plan.csv")), ran.err.replace(name, ""))
    };
    for format in ["xlsx", "xls", "ods"] {
        save_as(&scratch, format, &names.iter().map(String::as_str).collect::<Vec<_>>());
        for name in &names {
            let saved = solve(&format!("saved/{}", name.replace("xlsx", format)));
            // Saving has given the formulas their values.
            match name.starts_with("formula") {
                true => assert!(saved.1.is_some_and(|plan| plan.contains(",A,900,")), "{format}"),
                false => assert_eq!(saved, solve(name), "{name} as {format}"),
            }
        }
    }
}
