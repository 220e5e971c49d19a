//! Every public item of the host, with its type. A function here stands for a module there.
//! The traits are in `implementations.rs`.

fn root() {
    use std::fmt::{Debug, Display};
    use std::path::{Path, PathBuf};
    use std::sync::Arc;
    use std::sync::atomic::AtomicBool;
    use std::time::{Duration, Instant};

    use cellroute::model::{Problem, Rounding};
    use cellroute::{
        Checkpoint, Error, Format, Grid, Limit, Loaded, Method, PlanFormat, ReadOptions, Result, Run, Save,
        Settings, Snapshot, Solution, read_problem,
    };
    use clap::{Args, FromArgMatches, ValueEnum};

    open_struct!(Error { file: Option<PathBuf>, place: Option<String>, cause: String, internal: bool });
    implements! { Error:
        Send, Sync, Debug, std::error::Error, Display, From<cellroute_kernel::Error>, From<std::io::Error>,
    }

    open_enum!(Format { Json, Vrplib, Solomon, Tsplib, Points, Holmberg, Orlib, Xlsx });
    implements!(Format: Send, Sync, Copy, Debug, Eq, ValueEnum);

    open_struct!(Loaded { problem: Problem, warnings: Vec<String> });
    implements!(Loaded: Send, Sync, Clone, Debug);

    open_enum!(PlanFormat { Json, Sol, Csv, GeoJson });
    implements!(PlanFormat: Send, Sync, Copy, Debug, Eq);
    let _: fn(&Path) -> Result<PlanFormat> = PlanFormat::of;

    open_struct!(ReadOptions {
        format: Option<Format>, round: Option<Rounding>, salesmen: Option<u16>, per_hour: Option<f64>,
        per_km: Option<f64>, speed: Option<f64>, detour: Option<f64>, matrix: Option<PathBuf>,
    });
    implements!(ReadOptions: Send, Sync, Clone, Debug, Default, FromArgMatches, Args);
    let _: fn(&Path, &ReadOptions) -> Result<Loaded> = read_problem;

    open_enum!(Method { Torus, Cga, Sga, Mgga, SavingsGa, MultiParentGa, Ga, Sa });
    implements!(Method: Send, Sync, Copy, Debug, Default, Eq, ValueEnum, Display);

    closed_struct!(Checkpoint { every: Duration, format: PlanFormat, save: Save });
    implements!(Checkpoint: Send, Sync, Clone);

    open_enum!(Limit { Stall, Time(Duration), Generations(u32) });
    implements!(Limit: Send, Sync, Copy, Debug, Eq);

    open_struct!(Run {
        cells: usize, threads: usize, ranks: usize, bytes_posted: u64, generations: u64, elapsed: Duration,
        busy: Duration, trace: Vec<Snapshot>, kernel_cost: f64, complete: bool, interrupted: bool,
    });
    implements!(Run: Send, Sync, Clone, Debug, Default);
    let _: fn(&Run) -> f64 = Run::efficiency;
    let _: fn(Save) -> Arc<dyn Fn(&[u8]) + Send + Sync> = |same| same;

    open_struct!(Settings {
        limit: Limit, started: Instant, method: Method, parameters: Vec<(String, f64)>, seed: u64,
        threads: usize, grid: Option<Grid>, stop: Arc<AtomicBool>, checkpoint: Option<Checkpoint>,
        on_progress: Option<Arc<dyn Fn(Snapshot) + Send + Sync>>,
    });
    implements!(Settings: Send, Sync, Clone);
    let _: fn(Limit) -> Settings = Settings::new;

    open_struct!(Snapshot { elapsed: Duration, percent: u32, cost: f64, complete: bool });
    implements!(Snapshot: Send, Sync, Copy, Debug, PartialEq);

    open_struct!(Solution<u16> { audit: u16, run: Run });
    implements!(Solution<u16>: Send, Sync, Clone, Debug);
}

fn generate() {
    use std::fmt::Debug;

    use cellroute::Result;
    use cellroute::generate::{Cities, Day, Sites};
    use cellroute::model::{delivery, facility, tours};
    use clap::{Args, FromArgMatches};

    open_struct!(Cities { cities: usize, seed: u64 });
    implements!(Cities: Send, Sync, Clone, Debug, FromArgMatches, Args);
    const _: f64 = Cities::SIDE;
    let _: fn(usize) -> Cities = Cities::of;
    let _: fn(&Cities, usize) -> Result<tours::Problem> = Cities::problem;
    let _: fn(&Cities) -> Result<Vec<u8>> = Cities::tsplib;

    open_struct!(Day { orders: usize, depots: Option<usize>, vehicles: Option<usize>, seed: u64 });
    implements!(Day: Send, Sync, Clone, Debug, FromArgMatches, Args);
    let _: fn(usize) -> Day = Day::of;
    let _: fn(&Day) -> Result<delivery::Problem> = Day::problem;
    let _: fn(&Day) -> Result<Vec<u8>> = Day::json;

    open_struct!(Sites { sites: usize, customers: usize, sizes: usize, seed: u64 });
    implements!(Sites: Send, Sync, Clone, Debug, FromArgMatches, Args);
    let _: fn(usize, usize, usize) -> Sites = Sites::of;
    let _: fn(&Sites) -> Result<facility::Problem> = Sites::problem;
    let _: fn(&Sites) -> Result<Vec<u8>> = Sites::json;
}

fn model() {
    use std::fmt::Debug;
    use std::sync::Arc;

    use cellroute::model::{Position, Problem, Rounding, Travel, Units, delivery, facility, tours};
    use cellroute_kernel::travel::Leg;
    use clap::ValueEnum;

    closed_enum!(Position { Earth { lat: f64, lon: f64 }, Plane { x: f64, y: f64 } });
    implements!(Position: Send, Sync, Copy, Debug, PartialEq);
    let _: fn(Position) -> [f64; 2] = Position::east_north;

    open_enum!(Travel {
        Road { speed: f64, detour: f64 }, Euclidean(Rounding), Ceiling, Att, Matrix(Arc<Vec<Leg>>),
    });
    implements!(Travel: Send, Sync, Clone, Debug, PartialEq);

    closed_enum!(Rounding { Nearest, Dimacs, Exact });
    implements!(Rounding: Send, Sync, Copy, Debug, Eq, ValueEnum);
    let _: fn(Rounding) -> f64 = Rounding::scale;

    closed_enum!(Units { Clock, Benchmark(Rounding) });
    implements!(Units: Send, Sync, Copy, Debug, Eq);

    open_enum!(Problem { Delivery(delivery::Problem), Tours(tours::Problem), Facility(facility::Problem) });
    implements!(Problem: Send, Sync, Clone, Debug);
}

fn model_delivery() {
    use std::borrow::Cow;
    use std::fmt::Debug;
    use std::path::Path;

    use cellroute::model::delivery::{
        Change, Depot, Order, Plan, Problem, Step, Unassigned, Vehicle, Window,
    };
    use cellroute::model::events::Update;
    use cellroute::model::{Position, Travel, Units};
    use cellroute::verify::delivery::Audit;
    use cellroute::{Result, Settings, Solution, Solvable};

    open_struct!(Depot {
        id: String, position: Option<Position>, window: Window, max_vehicle_size: f64, load_time: u32,
        cost_per_trip: f64, cost_per_unit: f64,
    });
    implements!(Depot: Send, Sync, Clone, Debug, PartialEq);

    open_struct!(Vehicle {
        id: String, home: usize, size: f64, capacity: f64, shift: Window, max_trips: u32, max_stops: u32,
        max_duration: u32, max_distance: u64, fixed_cost: f64, cost_per_distance: f64,
        loads_first_at_home: bool, barred: Option<usize>,
    });
    implements!(Vehicle: Send, Sync, Clone, Debug, PartialEq);

    open_struct!(Order {
        id: String, position: Option<Position>, quantity: f64, window: Window, service_time: u32,
        max_vehicle_size: f64, release: u32, depot_costs: Vec<(usize, f64)>,
    });
    implements!(Order: Send, Sync, Clone, Debug, PartialEq);

    open_struct!(Problem {
        name: String, units: Units, travel: Travel, cost_per_time: f64, depots: Vec<Depot>,
        vehicles: Vec<Vehicle>, orders: Vec<Order>, barred: Vec<Vec<bool>>, waypoints: Vec<Position>,
    });
    implements!(Problem: Send, Sync, Clone, Debug, PartialEq, Solvable);
    let _: fn(&Problem) -> usize = Problem::places;
    let _: for<'s> fn(&'s Problem, usize) -> Option<&'s Order> = Problem::order_at;
    let _: for<'s> fn(&'s Problem, usize) -> &'s str = Problem::id_at;
    let _: fn(&Problem, usize) -> Option<Position> = Problem::position_at;
    let _: fn(&Problem, &Vehicle, usize) -> bool = Problem::bars;
    let _: for<'s> fn(&'s Problem, &[Update]) -> Cow<'s, Problem> = Problem::after;
    let _: fn(&Problem, &Path, &Plan) -> Result<Update> = Problem::read_events;
    let _: fn(&Problem, &Plan, &Update, Option<f64>, &Settings) -> Result<Solution<Audit>> = Problem::replan;

    open_struct!(Unassigned { order: usize, reason: String, aboard: Option<usize> });
    implements!(Unassigned: Send, Sync, Clone, Debug, Eq);

    open_struct!(Change {
        vehicle: usize, added: Vec<usize>, removed: Vec<usize>, reordered: bool, retimed: i64,
    });
    implements!(Change: Send, Sync, Clone, Debug, Default, Eq);

    open_struct!(Plan {
        steps: Vec<Step>, unassigned: Vec<Unassigned>, stated_cost: Option<f64>, history: Vec<Update>,
        changes: Vec<Change>,
    });
    implements!(Plan: Send, Sync, Clone, Debug, Default, PartialEq);
}

fn model_events() {
    use std::collections::BTreeMap;
    use std::fmt::Debug;
    use std::sync::Arc;

    use cellroute::model::Position;
    use cellroute::model::delivery::Order;
    use cellroute::model::events::{Event, Roads, Update};
    use cellroute_kernel::travel::Leg;

    closed_enum!(Roads { All(Arc<Vec<Leg>>), Driven(BTreeMap<(usize, usize), Leg>) });
    implements!(Roads: Send, Sync, Clone, Debug, PartialEq);

    open_enum!(Event {
        Order(Order), Cancel(usize), Delay { vehicle: usize, seconds: u32 }, Breakdown(usize),
        Traffic { permille: u32, roads: Option<Roads> },
        Progress { vehicle: usize, last_stop: Option<usize>, time: u32, position: Option<Position> },
    });
    implements!(Event: Send, Sync, Clone, Debug, PartialEq);

    open_struct!(Update { now: u32, events: Vec<Event> });
    implements!(Update: Send, Sync, Clone, Debug, PartialEq);
}

fn model_facility() {
    use std::fmt::Debug;

    use cellroute::Solvable;
    use cellroute::model::facility::{Customer, Plan, Problem, Site, Size};

    open_struct!(Size { capacity: f64, build_cost: f64, unit_cost: f64 });
    implements!(Size: Send, Sync, Copy, Debug, PartialEq);

    open_struct!(Site { id: String, sizes: Vec<Size> });
    implements!(Site: Send, Sync, Clone, Debug, PartialEq);

    open_struct!(Customer { id: String, demand: f64, transport: Vec<f64> });
    implements!(Customer: Send, Sync, Clone, Debug, PartialEq);

    open_struct!(Problem { name: String, sites: Vec<Site>, customers: Vec<Customer> });
    implements!(Problem: Send, Sync, Clone, Debug, PartialEq, Solvable);

    open_struct!(Plan { assignment: Vec<Option<usize>>, stated_cost: Option<f64> });
    implements!(Plan: Send, Sync, Clone, Debug, Default, PartialEq);
}

fn model_tours() {
    use std::fmt::Debug;

    use cellroute::Solvable;
    use cellroute::model::tours::{City, Plan, Problem};
    use cellroute::model::{Position, Travel, Units};

    open_struct!(City { id: String, position: Option<Position> });
    implements!(City: Send, Sync, Clone, Debug, PartialEq);

    open_struct!(Problem { name: String, units: Units, travel: Travel, cities: Vec<City>, salesmen: usize });
    implements!(Problem: Send, Sync, Clone, Debug, PartialEq, Solvable);

    open_struct!(Plan { tours: Vec<Vec<usize>>, stated_cost: Option<f64> });
    implements!(Plan: Send, Sync, Clone, Debug, Default, PartialEq);
}

fn verify_delivery() {
    use std::fmt::Debug;

    use cellroute::Verdict;
    use cellroute::model::delivery::Plan;
    use cellroute::verify::delivery::{Audit, Cost, Fault, Rule};

    open_enum!(Rule {
        Load,
        Shift,
        OrderWindow,
        OrderSize,
        DepotWindow,
        DepotSize,
        Stops,
        Trips,
        Duration,
        Distance,
        Access,
        Road,
        Lost,
        Repeated,
        TwoRoutes,
        EmptyTrip,
        Malformed,
        StatedCost,
        Timetable,
        Breakdown,
        Reloaded,
    });
    implements!(Rule: Send, Sync, Copy, Debug, Eq);
    const _: [Rule; 8] = Rule::CONSTRAINTS;

    open_struct!(Fault { rule: Rule, vehicle: Option<usize>, place: Option<usize>, excess: f64 });
    implements!(Fault: Send, Sync, Copy, Debug, PartialEq);

    open_struct!(Cost { shipping: f64, time: f64, distance: f64, fixed: f64 });
    implements!(Cost: Send, Sync, Copy, Debug, Default, PartialEq);
    let _: fn(&Cost) -> f64 = Cost::total;

    open_struct!(Audit {
        plan: Plan, distances: Vec<i64>, cost: Cost, duration: i64, faults: Vec<Fault>, notices: Vec<Fault>,
        cancelled: Vec<usize>,
    });
    implements!(Audit: Send, Sync, Clone, Debug, Default, Verdict);
    let _: fn(&Audit, Rule) -> f64 = Audit::excess;
}

fn verify_facility() {
    use std::fmt::Debug;

    use cellroute::Verdict;
    use cellroute::model::facility::Plan;
    use cellroute::verify::facility::{Audit, Built};

    open_struct!(Built { site: usize, size: usize, load: f64, customers: Vec<usize> });
    implements!(Built: Send, Sync, Clone, Debug, PartialEq);

    open_struct!(Audit {
        plan: Plan, built: Vec<Built>, transport: f64, building: f64, operation: f64, faults: Vec<String>,
    });
    implements!(Audit: Send, Sync, Clone, Debug, Default, Verdict);
}

fn verify_tours() {
    use std::fmt::Debug;

    use cellroute::Verdict;
    use cellroute::model::tours::Plan;
    use cellroute::verify::tours::Audit;

    open_struct!(Audit { plan: Plan, lengths: Vec<f64>, faults: Vec<String> });
    implements!(Audit: Send, Sync, Clone, Debug, Default, Verdict);
}

/// What is an alias, opaque or associated.
fn aliases() {
    use cellroute::model::{delivery, facility, tours};
    use cellroute::{Solvable, verify};
    use cellroute_kernel as kernel;

    const _: u32 = delivery::HORIZON;
    let _: fn(delivery::Action) -> kernel::delivery::Action = |same| same;
    let _: fn(delivery::Step) -> kernel::delivery::Step = |same| same;
    let _: fn(delivery::Window) -> kernel::delivery::Window = |same| same;
    let _: fn(cellroute::Digest) -> kernel::Digest = |same| same;
    let _: fn(cellroute::Grid) -> kernel::torus::Grid = |same| same;
    let _: fn(cellroute::Result<u16>) -> Result<u16, cellroute::Error> = |same| same;

    implements!(delivery::Problem: Solvable<Plan = delivery::Plan, Audit = verify::delivery::Audit>);
    implements!(tours::Problem: Solvable<Plan = tours::Plan, Audit = verify::tours::Audit>);
    implements!(facility::Problem: Solvable<Plan = facility::Plan, Audit = verify::facility::Audit>);

    fn routes(plan: &delivery::Plan) -> impl Iterator<Item = &[delivery::Step]> + Send {
        plan.routes()
    }
}
