//! Calls that must keep their meaning. The problems are so small that any search finds the optimum.

use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use cellroute::{Checkpoint, Limit, PlanFormat, Settings, Solvable, Verdict, generate};
use cellroute_kernel::delivery::{
    self, Action, Change, Depot, Event, Instance, Order, Planner, Problem, Replanning, Step, Update, Vehicle,
};
use cellroute_kernel::torus::{Grid, Score, Search};
use cellroute_kernel::travel::Leg;
use cellroute_kernel::{Error, facility, tours};

use super::implementations::{Heap, Street, evolve};

const DAY: Problem = Problem {
    depots: &[Depot::DEFAULT],
    vehicles: &[Vehicle::DEFAULT],
    orders: &[Order::DEFAULT; 3],
    depot_costs: &[],
    barred: &[],
    cost_per_time: 0,
    travel: &Street(4),
};

fn served(steps: &[Step]) -> Vec<u16> {
    let mut places: Vec<u16> =
        steps.iter().filter(|step| step.action == Action::Serve).map(|step| step.place).collect();
    places.sort_unstable();
    places
}

#[test]
fn the_kernel_plans_and_replans_a_day() {
    let instance = Instance::new(&DAY, &mut Heap).unwrap();
    let (mut planner, mut plan) = (Planner::new(&instance, &mut Heap).unwrap(), Vec::new());
    evolve(&mut planner);
    planner.timetable(&mut |step| plan.push(step));
    assert_eq!((planner.score(), served(&plan)), (Score { shortfall: 0, cost: 60 }, vec![1, 2, 3]));

    let events = &[Event { at: 5, change: Change::Cancel { order: 1 } }];
    let update = Update { plan: &plan, events, known: 0, now: 5, stability: 0 };
    let mut past = vec![Step::instant(0, 0, Action::Depart, 0); plan.len() + 3];
    let replanning = Replanning::new(&DAY, &update, &mut past, &mut Heap).unwrap();
    let (mut planner, mut replanned) = (Planner::new(replanning.instance(), &mut Heap).unwrap(), Vec::new());
    replanning.resume(&mut planner);
    replanning.timetable(&mut planner, &mut |step| replanned.push(step));
    assert_eq!(served(&replanned), [1, 3]);
}

#[test]
fn the_kernel_names_what_is_out_of_range() {
    let problem = Problem { vehicles: &[Vehicle { home: 1, ..Vehicle::DEFAULT }], ..DAY };
    assert_eq!(
        Instance::new(&problem, &mut Heap).err(),
        Some(Error::OutOfRange { what: "vehicle", index: 0 })
    );
}

#[test]
fn the_kernel_finds_tours() {
    let instance = tours::Instance::new(&Street(5), 1, &mut Heap).unwrap();
    let mut planner = tours::Planner::new(&instance, &mut Heap).unwrap();
    evolve(&mut planner);
    assert_eq!((planner.score().cost, planner.path().count()), (80, 5));
}

#[test]
fn the_kernel_locates_facilities() {
    let sizes = &[0, 1].map(|site| facility::Size { site, capacity: 10, build_cost: 5, unit_cost: 0 });
    let problem = facility::Problem { sizes, demands: &[6, 6], transport: &[9, 1, 1, 9] };
    let instance = facility::Instance::new(&problem, &mut Heap).unwrap();
    let mut planner = facility::Planner::new(&instance, &mut Heap).unwrap();
    evolve(&mut planner);
    assert_eq!((planner.score().cost, planner.assignment()), (12, &[1, 0][..]));
}

#[test]
fn limits_have_not_shrunk() {
    const {
        assert!(
            delivery::MAX_ORDERS >= 30_000 && delivery::MAX_VEHICLES >= 30_000 && delivery::MAX_DEPOTS >= 500
        );
        assert!(delivery::HORIZON >= 1 << 28 && delivery::MAX_LOAD >= 1 << 30 && Leg::MAX >= 1 << 28);
        assert!(facility::MAX_SITES >= 5_000 && facility::MAX_CUSTOMERS >= 30_000);
        assert!(tours::MAX_CITIES >= 30_000 && Grid::MAX_CELLS >= 16_384);
    }
    assert!([10, 100_000].iter().all(|permille| delivery::TRAFFIC_RANGE.contains(permille)));
}

#[test]
fn the_host_solves_on_the_grid_that_it_is_given() {
    let mut settings = Settings::new(Limit::Generations(3));
    (settings.seed, settings.threads, settings.grid) = (7, 2, Grid::new(&[3]));
    let solution = generate::Day::of(8).problem().unwrap().solve(None, &settings).unwrap();
    assert!(solution.audit.is_valid() && solution.audit.is_complete());
    assert_eq!((solution.run.cells, solution.run.generations), (3, 9));
}

#[test]
fn the_host_saves_a_checkpoint_and_stops_when_told() {
    let mut settings = Settings::new(Limit::Generations(u32::MAX));
    let (stop, (sender, saved)) = (settings.stop.clone(), mpsc::channel());
    let save = Arc::new(move |bytes: &[u8]| {
        sender.send(bytes.to_vec()).unwrap();
        stop.store(true, Ordering::Relaxed);
    });
    settings.checkpoint = Some(Checkpoint { every: Duration::ZERO, format: PlanFormat::Sol, save });
    assert!(generate::Day::of(8).problem().unwrap().solve(None, &settings).unwrap().run.interrupted);
    assert!(saved.try_recv().unwrap().starts_with(b"Route #1:"));
}
