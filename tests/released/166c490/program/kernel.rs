//! Every public item of the kernel, with its type. A function here stands for a module there.
//! The traits are in `implementations.rs`.

fn root<'a>() {
    use std::fmt::{Debug, Display};

    use cellroute_kernel::delivery::Refusal;
    use cellroute_kernel::{Cost, Digest, Error, Memory, Pool, Random};

    let _: fn(u64) -> Digest = Digest;
    let _: fn(Digest) -> u64 = |Digest(inner)| inner;
    implements!(Digest: Send, Sync, Copy, Debug, Eq, Display);

    open_enum!(Error {
        Full, TooMany { what: &'static str, limit: usize }, OutOfRange { what: &'static str, index: usize },
        CostOverflow, ForeignPlan, Event { index: usize, refusal: Refusal },
    });
    implements!(Error: Send, Sync, Copy, Debug, Eq, std::error::Error, Display);

    implements!(Pool<'a>: Send, Sync, Memory<'a>);
    let _: fn(&'a mut [u64]) -> Pool<'a> = Pool::new;
    let _: fn(&Pool<'a>) -> usize = Pool::free_bytes;

    implements!(Random: Send, Sync, Clone, Debug);
    let _: fn(u64, u32) -> Random = Random::new;
    let _: fn(&mut Random) -> u32 = Random::bits;
    let _: fn(&mut Random, usize) -> usize = Random::below;
    let _: fn(&mut Random) -> f64 = Random::fraction;
    let _: fn(&mut Random, u32) -> bool = Random::chance;
    let _: fn(Cost) -> i64 = |same| same;
}

fn delivery<'a>() {
    use std::fmt::{Debug, Display};
    use std::ops::RangeInclusive;

    use cellroute_kernel::delivery::{
        Action, Change, Depot, DepotCost, Event, HORIZON, Instance, MAX_DEPOTS, MAX_LOAD, MAX_ORDERS,
        MAX_VEHICLES, Order, Planner, Problem, Refusal, Replanning, Step, TRAFFIC_RANGE, Update, Vehicle,
        Window, digest,
    };
    use cellroute_kernel::torus::Search;
    use cellroute_kernel::travel::Travel;
    use cellroute_kernel::{Cost, Digest, Error, Memory};
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    implements!(Instance<'a>: Send, Sync);
    let _: fn(&Problem<'a>, &mut dyn Memory<'a>) -> Result<Instance<'a>, Error> = Instance::new;

    implements!(Planner<'a>: Send, Sync, Search);
    let _: fn(&'a Instance<'a>, &mut dyn Memory<'a>) -> Result<Planner<'a>, Error> = Planner::new;
    let _: fn(&mut Planner<'a>, &mut dyn FnMut(Step)) = Planner::timetable;
    let _: fn(&mut Planner<'a>, &[Step]) = Planner::adopt;

    closed_struct!(Depot {
        window: Window,
        max_vehicle_size: u32,
        load_time: u32,
        cost_per_trip: Cost,
        cost_per_unit: Cost,
    });
    implements!(Depot: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);
    const _: Depot = Depot::DEFAULT;

    closed_struct!(DepotCost { order: u16, depot: u16, cost: Cost });
    implements!(DepotCost: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);
    const _: u32 = HORIZON;
    const _: usize = MAX_DEPOTS;
    const _: u32 = MAX_LOAD;
    const _: usize = MAX_ORDERS;
    const _: usize = MAX_VEHICLES;

    closed_struct!(Order {
        quantity: u32,
        window: Window,
        service_time: u32,
        max_vehicle_size: u32,
        release: u32,
    });
    implements!(Order: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);
    const _: Order = Order::DEFAULT;

    closed_struct!(Problem<'a> {
        depots: &'a [Depot], vehicles: &'a [Vehicle], orders: &'a [Order], depot_costs: &'a [DepotCost],
        barred: &'a [bool], cost_per_time: u32, travel: &'a dyn Travel,
    });
    implements!(Problem<'a>: Send, Sync, Copy);

    closed_struct!(Vehicle {
        home: u16, size: u32, capacity: u32, shift: Window, max_trips: u16, max_stops: u16,
        max_duration: u32, max_distance: u64, fixed_cost: Cost, cost_per_distance: u32,
        loads_first_at_home: bool, barred: Option<u16>,
    });
    implements!(Vehicle: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);
    const _: Vehicle = Vehicle::DEFAULT;

    closed_struct!(Window { open: u32, close: u32 });
    implements!(Window: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);
    const _: Window = Window::ALWAYS;

    open_enum!(Change {
        Cancel { order: u16 }, Delay { vehicle: u16, duration: u32 }, Breakdown { vehicle: u16 },
        Traffic { permille: u32 }, Roads,
        Progress { vehicle: u16, last_stop: Option<u16>, time: u32, position: Option<u16> },
    });
    implements!(Change: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);

    closed_struct!(Event { at: u32, change: Change });
    implements!(Event: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);

    open_enum!(Refusal { OutOfRange, BackInTime, Delivered, Cancelled, NotOnRoute });
    implements! { Refusal:
        Send, Sync, Copy, Debug, Eq, std::error::Error, Display, Serialize, DeserializeOwned,
    }

    implements!(Replanning<'a>: Send, Sync);
    let _: fn(
        &Problem<'a>,
        &Update<'a>,
        &'a mut [Step],
        &mut dyn Memory<'a>,
    ) -> Result<Replanning<'a>, Error> = Replanning::new;
    let _: for<'s> fn(&'s Replanning<'a>) -> &'s Instance<'a> = Replanning::instance;
    let _: fn(&Replanning<'a>, &mut Planner<'_>) = Replanning::resume;
    let _: fn(&Replanning<'a>, &mut Planner<'_>, &mut dyn FnMut(Step)) = Replanning::timetable;
    const _: RangeInclusive<u32> = TRAFFIC_RANGE;

    closed_struct!(Update<'a> {
        plan: &'a [Step], events: &'a [Event], known: usize, now: u32, stability: Cost,
    });
    implements!(Update<'a>: Send, Sync, Copy, Debug);

    open_enum!(Action { Depart, Load, Serve, Return, Pass, Carry, Halt });
    implements!(Action: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);

    closed_struct!(Step {
        vehicle: u16,
        place: u16,
        action: Action,
        arrive: u32,
        start: u32,
        leave: u32,
        reported: bool,
    });
    implements!(Step: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);
    let _: fn(u16, u16, Action, u32) -> Step = Step::instant;
    let _: fn(&[Step]) -> Digest = digest;
}

fn delivery_published<'a>() {
    use cellroute_kernel::delivery::published::{Cellular, Member, Population};
    use cellroute_kernel::delivery::{Instance, Planner};
    use cellroute_kernel::torus::{Score, Search};
    use cellroute_kernel::{Error, Memory, Random};

    implements!(Cellular<'a>: Send, Sync, Search);
    let _: fn(&'a Instance<'a>, u32, u64, &mut dyn Memory<'a>) -> Result<Cellular<'a>, Error> = Cellular::new;
    let _: for<'s> fn(&'s mut Cellular<'a>) -> &'s mut Planner<'a> = Cellular::planner;

    implements!(Member<'a>: Send, Sync);
    let _: fn(&mut Member<'a>, &mut Planner<'_>) -> Score = Member::rebuild;

    implements!(Population<'a>: Send, Sync);
    let _: fn(&Instance<'_>, usize, usize, u64, &mut dyn Memory<'a>) -> Result<Population<'a>, Error> =
        Population::new;
    let _: fn(&mut Population<'a>, &mut Random) = Population::breed;
}

fn facility<'a>() {
    use std::fmt::Debug;

    use cellroute_kernel::facility::{
        Instance, MAX_CUSTOMERS, MAX_DEMAND, MAX_PLAN_COST, MAX_SITES, Planner, Problem, Size,
    };
    use cellroute_kernel::torus::Search;
    use cellroute_kernel::{Cost, Error, Memory};
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    implements!(Planner<'a>: Send, Sync, Search);
    let _: fn(&'a Instance<'a>, &mut dyn Memory<'a>) -> Result<Planner<'a>, Error> = Planner::new;
    let _: for<'s> fn(&'s Planner<'a>) -> &'s [u16] = Planner::assignment;
    let _: fn(&mut Planner<'a>, &[u16]) = Planner::adopt;
    const _: usize = MAX_SITES;
    const _: usize = MAX_CUSTOMERS;
    const _: Cost = MAX_PLAN_COST;
    const _: u32 = MAX_DEMAND;

    closed_struct!(Size { site: u16, capacity: u32, build_cost: Cost, unit_cost: Cost });
    implements!(Size: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);

    closed_struct!(Problem<'a> { sizes: &'a [Size], demands: &'a [u32], transport: &'a [Cost] });
    implements!(Problem<'a>: Send, Sync, Copy, Debug);

    implements!(Instance<'a>: Send, Sync);
    let _: fn(&Problem<'a>, &mut dyn Memory<'a>) -> Result<Instance<'a>, Error> = Instance::new;
}

fn facility_published<'a>() {
    use std::fmt::Debug;

    use cellroute_kernel::facility::Instance;
    use cellroute_kernel::facility::published::{Annealing, AnnealingParameters, Genetic, GeneticParameters};
    use cellroute_kernel::torus::Score;
    use cellroute_kernel::{Error, Memory, Random};

    implements!(Annealing<'a>: Send, Sync);
    let _: fn(&'a Instance<'a>, AnnealingParameters, &mut dyn Memory<'a>) -> Result<Annealing<'a>, Error> =
        Annealing::new;
    let _: fn(&mut Annealing<'a>, &mut Random) -> bool = Annealing::advance;
    let _: for<'s> fn(&'s Annealing<'a>) -> (Score, &'s [u16]) = Annealing::best;

    closed_struct!(AnnealingParameters {
        temperature: u32,
        boltzmann: f64,
        alpha: f64,
        beta: f64,
        changes: u32,
        searches: u32,
    });
    implements!(AnnealingParameters: Send, Sync, Copy, Debug, PartialEq);

    implements!(Genetic<'a>: Send, Sync);
    let _: fn(
        &'a Instance<'a>,
        GeneticParameters,
        &mut Random,
        &mut dyn Memory<'a>,
    ) -> Result<Genetic<'a>, Error> = Genetic::new;
    let _: fn(&mut Genetic<'a>, &mut Random) -> bool = Genetic::advance;
    let _: for<'s> fn(&'s Genetic<'a>) -> (Score, &'s [u16]) = Genetic::best;

    closed_struct!(GeneticParameters {
        population: usize,
        biased: f64,
        mu1: f64,
        mu2: f64,
        scale: f64,
        exponent: f64,
        damping: f64,
        ranked: f64,
        crossings: usize,
        mutation: f64,
    });
    implements!(GeneticParameters: Send, Sync, Copy, Debug, PartialEq);
}

fn torus<'a>() {
    use std::fmt::Debug;

    use cellroute_kernel::torus::{
        Cell, Chromosome, Crossing, Grid, Mailbox, Mailboxes, Pace, Part, PostOffice, Progress, Score,
        Search, Stepped, Timing,
    };
    use cellroute_kernel::{Cost, Error};
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    implements!(Cell<'a>: Send, Sync);
    let _: fn(usize, Grid, u64, &'a mut Chromosome, &'a mut Chromosome) -> Cell<'a> = Cell::new;
    let _: for<'s> fn(&'s Cell<'a>) -> &'s Chromosome = Cell::best;
    let _: fn(&Cell<'a>) -> u32 = Cell::generation;
    let _: fn(&Cell<'a>) -> u32 = Cell::steps;
    let _: fn(&mut Cell<'a>, &mut dyn Search, &dyn Mailboxes, Progress) -> Result<Stepped, Error> =
        Cell::step;
    let _: fn(&mut Cell<'a>, &dyn Search) = Cell::keep_if_best;

    closed_enum!(Stepped { Working, Posted });
    implements!(Stepped: Send, Sync, Copy, Debug, Eq);

    closed_struct!(Score { shortfall: u64, cost: Cost });
    implements!(Score: Send, Sync, Copy, Debug, Default, Ord, Serialize, DeserializeOwned);
    const _: Score = Score::EMPTY;

    implements!(Grid: Send, Sync, Copy, Debug, Eq);
    const _: usize = Grid::MAX_CELLS;
    const _: usize = Grid::MAX_NEIGHBOURS;
    const _: Grid = Grid::LOCKSTEP;
    let _: fn(&[u16]) -> Option<Grid> = Grid::new;
    let _: fn(usize) -> Grid = Grid::of;
    let _: fn(Grid) -> [u16; 3] = Grid::sides;
    let _: fn(Grid) -> usize = Grid::cells;
    let _: fn(Grid, usize) -> heapless::Vec<usize, { Grid::MAX_NEIGHBOURS }> = Grid::neighbours;

    implements!(Mailbox<4>: Send, Sync, Default);
    let _: fn() -> Mailbox<4> = Mailbox::new;

    implements!(PostOffice<'a, 4>: Send, Sync, Mailboxes);
    let _: fn(&'a [Mailbox<4>], Timing) -> PostOffice<'a, 4> = PostOffice::new;

    closed_enum!(Timing { Asynchronous, Lockstep });
    implements!(Timing: Send, Sync, Copy, Debug, Eq);
    let _: fn(Timing, u32) -> usize = Timing::pigeonhole;

    open_enum!(Crossing { Cheaper, Newer, Random });
    implements!(Crossing: Send, Sync, Copy, Debug, Eq);

    open_struct!(Pace { progress: Progress, steps: u32, warm: bool });
    implements!(Pace: Send, Sync, Copy, Debug);

    open_struct!(Part { index: u32, count: u32, clock: u32 });
    implements!(Part: Send, Sync, Copy, Debug, Eq);

    implements!(Progress: Send, Sync, Copy, Debug, Default, Ord);
    const _: Progress = Progress::DONE;
    let _: fn(u32, u32) -> Progress = Progress::new;
    let _: fn(Progress) -> u32 = Progress::percent;
    let _: fn(Progress) -> u32 = Progress::fraction;
}

fn tours<'a>() {
    use cellroute_kernel::torus::Search;
    use cellroute_kernel::tours::{Instance, MAX_CITIES, Planner};
    use cellroute_kernel::travel::Travel;
    use cellroute_kernel::{Error, Memory};

    implements!(Planner<'a>: Send, Sync, Search);
    let _: fn(&'a Instance<'a>, &mut dyn Memory<'a>) -> Result<Planner<'a>, Error> = Planner::new;
    let _: fn(&mut Planner<'a>, &[u16]) = Planner::adopt;
    const _: usize = MAX_CITIES;

    implements!(Instance<'a>: Send, Sync);
    let _: fn(&'a dyn Travel, usize, &mut dyn Memory<'a>) -> Result<Instance<'a>, Error> = Instance::new;
}

fn tours_published<'a>() {
    use std::fmt::Debug;

    use cellroute_kernel::torus::Score;
    use cellroute_kernel::tours::published::{Genetic, Parameters};
    use cellroute_kernel::tours::{Instance, Planner};
    use cellroute_kernel::{Error, Memory, Random};

    closed_struct!(Parameters {
        population: usize,
        culling: f64,
        mutation: f64,
        parents: usize,
        savings: bool,
    });
    implements!(Parameters: Send, Sync, Copy, Debug, PartialEq);

    implements!(Genetic<'a>: Send, Sync);
    let _: fn(&'a Instance<'a>, Parameters, &mut Random, &mut dyn Memory<'a>) -> Result<Genetic<'a>, Error> =
        Genetic::new;
    let _: fn(&mut Genetic<'a>, &mut Random) = Genetic::advance;
    let _: fn(&Genetic<'a>) -> Score = Genetic::score;
    let _: fn(&Genetic<'a>, &mut Planner<'_>) = Genetic::export;
}

fn travel<'a>() {
    use std::fmt::Debug;

    use cellroute_kernel::travel::{Leg, Matrix, Metric, Point, Points, Travel};
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    open_enum!(Metric {
        Earth { detour: f64, speed: f64 }, Plane { detour: f64, speed: f64 }, Nearest { scale: f64 },
        Truncated { scale: f64 }, Ceiling, Att,
    });
    implements!(Metric: Send, Sync, Copy, Debug, PartialEq, Serialize, DeserializeOwned);

    let _: fn([f64; 3]) -> Point = Point;
    let _: fn(Point) -> [f64; 3] = |Point(inner)| inner;
    implements!(Point: Send, Sync, Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned);
    let _: fn(f64, f64) -> Point = Point::on_plane;
    let _: fn(f64, f64) -> Point = Point::on_earth;

    closed_struct!(Points<'a> { points: &'a [Point], metric: Metric });
    implements!(Points<'a>: Send, Sync, Copy, Debug, Travel);

    closed_struct!(Leg { distance: u32, duration: u32 });
    implements!(Leg: Send, Sync, Copy, Debug, Default, Eq);
    const _: u32 = Leg::MAX;
    const _: Leg = Leg::UNREACHABLE;
    let _: fn(Leg) -> bool = Leg::is_reachable;

    implements!(Matrix<'a>: Send, Sync, Copy, Debug, Travel);
    let _: fn(&'a [Leg]) -> Option<Matrix<'a>> = Matrix::new;
}

fn wire<'a>() {
    use std::fmt::{Debug, Display};

    use cellroute_kernel::Cost;
    use cellroute_kernel::delivery::{Depot, DepotCost, Event, Order, Refusal, Step, Vehicle};
    use cellroute_kernel::facility::Size;
    use cellroute_kernel::torus::Score;
    use cellroute_kernel::travel::{Metric, Point, Travel};
    use cellroute_kernel::wire::{
        Capacity, Core, Day, Fault, Job, LegTable, Limit, News, Outcome, Post, Refused, Reply, Request,
        Roads, Seq, Tagged, Task, VERSION,
    };
    use serde::de::DeserializeOwned;
    use serde::{Deserialize, Serialize};

    open_enum!(Fault { Damaged, Truncated, Oversized, Version, Malformed, Busy, NoPlan, Job });
    implements! { Fault:
        Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned, std::error::Error, Display,
    }
    const _: u8 = VERSION;

    closed_struct!(Capacity<'a> {
        name: &'a str, orders: u16, depots: u16, vehicles: u16, cells: u16, frame: u32, memory: u32,
    });
    implements!(Capacity<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    closed_struct!(Core { generations: u32, steps: u32, stack_used: u32, stack_size: u32 });
    implements!(Core: Send, Sync, Copy, Debug, Default, Serialize, DeserializeOwned);

    closed_struct!(Day<'a> {
        depots: Seq<'a, Depot>, vehicles: Seq<'a, Vehicle>, orders: Seq<'a, Order>,
        depot_costs: Seq<'a, DepotCost>, barred: Seq<'a, bool>, cost_per_time: u32, travel: Roads<'a>,
    });
    implements!(Day<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    closed_struct!(Job<'a> { limit: Limit, seed: u64, grid: [u16; 3], task: Task<'a> });
    implements!(Job<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    closed_enum!(Limit { Milliseconds(u32), Generations(u32) });
    implements!(Limit: Send, Sync, Copy, Debug, Eq, Serialize, DeserializeOwned);

    closed_struct!(News<'a> { events: Seq<'a, Event>, known: u32, now: u32, stability: Cost });
    implements!(News<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    closed_struct!(Outcome<'a> {
        finished: bool, score: Score, digest: u64, steps: Seq<'a, Step>, decisions: Seq<'a, u16>,
        milliseconds: u32, memory: u32, cores: [Core; 2],
    });
    implements!(Outcome<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    closed_struct!(Post<'a> { cell: u16, generation: u32, score: Score, clock: u32, genes: Seq<'a, u16> });
    implements!(Post<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    closed_struct!(Refused<'a> { fault: Fault, text: &'a str, event: Option<(u32, Refusal)> });
    implements!(Refused<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    open_enum!(Reply {
        Capacity(Capacity<'a>), Running { percent: u8, score: Score }, Plan(Outcome<'a>),
        Refused(Refused<'a>),
    });
    implements!(Reply<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    open_enum!(Request { Hello, Run(Job<'a>), Status, Best, Stop });
    implements!(Request<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    closed_enum!(Roads { Points(Seq<'a, Point>, Metric), Table(LegTable<'a>) });
    implements!(Roads<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    closed_struct!(Tagged<u16> { tag: u16, message: u16 });
    implements!(Tagged<u16>: Send, Sync, Copy, Debug, Serialize, DeserializeOwned);

    open_enum!(Task {
        Delivery { day: Day<'a>, plan: Option<Seq<'a, Step>>, news: Option<News<'a>> },
        Tours { travel: Roads<'a>, salesmen: u16, plan: Option<Seq<'a, u16>> },
        Facility { sizes: Seq<'a, Size>, demands: Seq<'a, u32>, transport: Seq<'a, Cost>, plan: Option<Seq<'a, u16>> },
    });
    implements!(Task<'a>: Send, Sync, Copy, Debug, Serialize, Deserialize<'a>);

    implements!(Seq<'a, u16>: Send, Sync, Copy, Debug, From<&'a [u16]>, Default, Serialize, Deserialize<'a>);
    let _: fn(&Seq<'a, u16>) -> usize = Seq::len;
    let _: fn(&Seq<'a, u16>) -> bool = Seq::is_empty;

    implements!(LegTable<'a>: Send, Sync, Copy, Debug, Default, Serialize, Deserialize<'a>, Travel);
    let _: fn(&dyn Travel, &'a mut [u8]) -> Option<LegTable<'a>> = LegTable::pack;
}

/// What is generic, `const` or opaque, and so has no one type of function pointer.
fn generics<'a, T: Copy + serde::Serialize + serde::de::DeserializeOwned + 'a, const N: usize>() {
    use std::fmt::Debug;

    use cellroute_kernel::delivery::published::{Member, Population};
    use cellroute_kernel::delivery::{Action, Step};
    use cellroute_kernel::torus::{Chromosome, ChromosomeBuf, ChromosomeIn, Mailbox, Score, Search, harvest};
    use cellroute_kernel::travel::Point;
    use cellroute_kernel::wire::{Fault, Seq, decode, encode, encoded_len};
    use cellroute_kernel::{Digest, Error, Random, tours};

    const _: Step = Step::instant(0, 0, Action::Load, 0);
    const _: Point = Point::on_plane(0.0, 0.0);
    let _: (ChromosomeBuf<N>, Mailbox<N>) = const { (ChromosomeBuf::new(), Mailbox::new()) };

    closed_struct!(ChromosomeIn<T> { score: Score, clock: u32, genes: T });
    implements!(ChromosomeBuf<N>: Send, Sync, Debug, Default);
    implements!(Chromosome: Send, Sync, Debug);
    let _: fn(ChromosomeBuf<N>) -> ChromosomeIn<heapless::Vec<u16, N>> = |same| same;
    let _: fn(&Chromosome) -> &ChromosomeIn<heapless::VecView<u16>> = |same| same;
    let _: fn(&mut ChromosomeBuf<N>) -> &mut Chromosome = |buffer| buffer;
    let _: fn(&Chromosome) -> bool = Chromosome::is_empty;
    let _: fn(&mut Chromosome) = Chromosome::clear;
    let _: fn(&mut Chromosome, &Chromosome) -> Result<(), Error> = Chromosome::copy_from;

    let _: fn(&mut Random, &[T]) -> Option<T> = Random::pick;
    let _: fn(&mut Random, &mut [String]) = Random::shuffle;
    let _: fn(&Seq<'a, T>) -> usize = Seq::len;
    let _: fn(&Seq<'a, T>) -> bool = Seq::is_empty;

    fn digest(decisions: impl IntoIterator<Item = u16>) -> Digest {
        Digest::of(decisions)
    }
    fn best<'c>(
        search: &mut dyn Search,
        plans: impl Iterator<Item = &'c Chromosome> + Clone,
    ) -> Result<(), Error> {
        harvest(search, plans)
    }
    fn members<'m>(population: &'m mut Population) -> impl Iterator<Item = Member<'m>> + Send {
        population.members()
    }
    fn path(planner: &mut tours::Planner) -> impl Iterator<Item = u16> + Send {
        planner.path()
    }
    fn items<'a>(list: Seq<'a, u16>) -> impl Iterator<Item = u16> + Send + 'a {
        list.iter()
    }
    fn write<'b>(message: &impl serde::Serialize, buffer: &'b mut [u8]) -> (usize, Result<&'b [u8], Fault>) {
        (encoded_len(message), encode(message, buffer))
    }
    fn read<'b, M: serde::Deserialize<'b>>(frame: &'b mut [u8]) -> Result<M, Fault> {
        decode::<M>(frame)
    }
}

/// Callers keep these beside what they borrow from, which needs them to be covariant.
fn lifetimes<'long: 'short, 'short>() {
    use cellroute_kernel::{Pool, delivery, facility, tours, wire};

    let _ = |long: Pool<'long>| -> Pool<'short> { long };
    let _ = |long: delivery::Problem<'long>| -> delivery::Problem<'short> { long };
    let _ = |long: delivery::Instance<'long>| -> delivery::Instance<'short> { long };
    let _ = |long: delivery::Planner<'long>| -> delivery::Planner<'short> { long };
    let _ = |long: delivery::Replanning<'long>| -> delivery::Replanning<'short> { long };
    let _ = |long: tours::Instance<'long>| -> tours::Instance<'short> { long };
    let _ = |long: tours::Planner<'long>| -> tours::Planner<'short> { long };
    let _ = |long: facility::Instance<'long>| -> facility::Instance<'short> { long };
    let _ = |long: facility::Planner<'long>| -> facility::Planner<'short> { long };
    let _ = |long: wire::Request<'long>| -> wire::Request<'short> { long };
    let _ = |long: wire::Reply<'long>| -> wire::Reply<'short> { long };
}
