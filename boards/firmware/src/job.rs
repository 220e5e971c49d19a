//! Prepares a job's problem and its planners, and hands them to the torus.

use cellroute_kernel::delivery::{
    self, Action, Depot, DepotCost, Event, Instance, Order, Planner, Problem, Replanning, Rules, Step,
    Update, Vehicle,
};
use cellroute_kernel::wire::{Day, DayRules, Fault, Job, News, Roads, Seq, Task};
use cellroute_kernel::{Cost, Digest, Error, Memory, Pool, facility, tours};
use heapless::Vec;

use crate::last_plan::LastPlan;
use crate::limits::{DEPOTS, EVENTS, GENES, ORDERS, STEPS, VEHICLES};
use crate::port::Port;
use crate::torus::{Cells, Run};
use crate::unpack;

/// The lists of a delivery problem that have static storage.
pub(crate) struct Lists {
    depots: Vec<Depot, DEPOTS>,
    vehicles: Vec<Vehicle, VEHICLES>,
    orders: Vec<Order, ORDERS>,
}

impl Lists {
    pub const fn new() -> Self {
        Self { depots: Vec::new(), vehicles: Vec::new(), orders: Vec::new() }
    }
}

pub(crate) fn run(
    tag: u16,
    job: &Job,
    lists: &mut Lists,
    cells: &mut Cells,
    tables: &mut [u64],
    port: &mut Port,
) {
    defmt::info!("job {=u16}: {}", tag, job.limit);
    let (started, memory) = (port.now(), port.memory);
    let (run, pool) = (Run { tag, job, started, cells, port }, Pool::new(tables));
    let outcome = match job.task {
        Task::Delivery { ref day, plan, news } => {
            solve_delivery(day, &DayRules::default(), plan, news, lists, pool, run)
        }
        Task::DeliveryWithRules { ref day, ref rules, plan, news } => {
            solve_delivery(day, rules, plan, news, lists, pool, run)
        }
        Task::Tours { ref travel, salesmen, plan } => solve_tours(travel, salesmen, plan, pool, run),
        Task::Facility { sizes, demands, transport, plan } => {
            solve_facility(sizes, demands, transport, plan, pool, run)
        }
        _ => Err(Error::OutOfRange { what: "task", index: 0 }),
    };
    match outcome {
        Ok(()) => {}
        Err(Error::Full) => port.refuse(
            tag,
            Fault::Job,
            format_args!("the problem needs too much memory: the limit is {memory} bytes"),
        ),
        Err(error @ Error::Event { index, refusal }) => {
            port.refuse_event(tag, Fault::Job, format_args!("{error}"), Some((index as u32, refusal)))
        }
        Err(error) => port.refuse(tag, Fault::Job, format_args!("{error}")),
    }
}

/// The rest of a pool, for tables that borrow from things shorter-lived than it.
fn reborrow<'a, 'p: 'a>(pool: &mut Pool<'p>) -> Pool<'a> {
    Pool::new(pool.words(pool.free_bytes() / 8).unwrap_or_default())
}

#[inline(never)]
fn solve_delivery(
    day: &Day,
    packed: &DayRules,
    plan: Option<Seq<Step>>,
    news: Option<News>,
    lists: &mut Lists,
    mut pool: Pool,
    run: Run,
) -> Result<(), Error> {
    let memory = &mut reborrow(&mut pool);
    let problem = Problem {
        orders: unpack::into_list("orders", day.orders, &mut lists.orders)?,
        depots: unpack::into_list("depots", day.depots, &mut lists.depots)?,
        vehicles: unpack::into_list("vehicles", day.vehicles, &mut lists.vehicles)?,
        depot_costs: unpack::into_pool::<DepotCost>("depot costs", day.depot_costs, ORDERS * DEPOTS, memory)?,
        barred: unpack::into_pool("access flags", day.barred, VEHICLES * (DEPOTS + ORDERS), memory)?,
        cost_per_time: day.cost_per_time,
        travel: unpack::travel(day.travel, memory)?,
    };
    let steps = unpack::into_pool("steps in the plan", plan.unwrap_or_default(), STEPS, memory)?;
    let rules = unpack::rules(packed, memory)?;
    let Some(News { events, known, now, stability }) = news else {
        return plan_day(&problem, &rules, plan.map(|_| steps), memory, run);
    };
    let events = unpack::into_pool::<Event>("events in the day", events, EVENTS, memory)?;
    let update = Update { plan: steps, events, known: known as usize, now, stability };
    let room = Replanning::room(&problem, &rules, &update);
    let past = unpack::allocate(memory, room, [].into_iter(), Step::instant(0, 0, Action::Depart, 0))?;
    replan_day(&problem, &rules, &update, past, memory, run)
}

/// Uses a large value where it was returned. To unwrap it would put a second copy on the stack.
fn in_place<T>(result: &mut Result<T, Error>) -> Result<&mut T, Error> {
    result.as_mut().map_err(|error| *error)
}

#[inline(never)]
fn plan_day<'a>(
    problem: &Problem<'a>,
    rules: &Rules,
    start: Option<&[Step]>,
    memory: &mut Pool<'a>,
    run: Run,
) -> Result<(), Error> {
    let instance = &mut Instance::with_rules(problem, rules, memory);
    let adopt = |planner: &mut Planner| planner.adopt(start.unwrap_or_default());
    let timetable: Timetable = &|planner, emit| planner.timetable(emit);
    search_day(in_place(instance)?, start.map(|_| &adopt as _), timetable, reborrow(memory), run)
}

#[inline(never)]
fn replan_day<'a>(
    problem: &Problem<'a>,
    rules: &Rules,
    update: &Update<'a>,
    past: &'a mut [Step],
    memory: &mut Pool<'a>,
    run: Run,
) -> Result<(), Error> {
    let replanning = &mut Replanning::with_rules(problem, rules, update, past, memory);
    let replanning = &*in_place(replanning)?;
    let timetable: Timetable = &|planner, emit| replanning.timetable(planner, emit);
    search_day(
        replanning.instance(),
        Some(&|planner| replanning.resume(planner)),
        timetable,
        reborrow(memory),
        run,
    )
}

/// Gives the whole day's steps for the plan in a planner.
type Timetable<'t> = &'t dyn Fn(&mut Planner, &mut dyn FnMut(Step));

#[inline(never)]
fn search_day<'a>(
    instance: &'a Instance<'a>,
    start: Option<&dyn Fn(&mut Planner)>,
    timetable: Timetable,
    mut memory: Pool<'a>,
    run: Run,
) -> Result<(), Error> {
    let (here, there) = (&mut Planner::new(instance, &mut memory), &mut Planner::new(instance, &mut memory));
    let (here, there) = (in_place(here)?, in_place(there)?);
    if let Some(start) = start {
        start(here);
    }
    run.search([here, there], start.is_some(), memory.free_bytes(), &|planner, last_plan| {
        let mut fits = true;
        timetable(planner, &mut |step| fits &= last_plan.steps.push(step).is_ok());
        if fits {
            Ok(delivery::digest(&last_plan.steps))
        } else {
            Err(Error::TooMany { what: "steps in the plan", limit: STEPS })
        }
    })
}

fn write_decisions(decisions: impl Iterator<Item = u16>, last_plan: &mut LastPlan) -> Result<Digest, Error> {
    decisions
        .into_iter()
        .try_for_each(|decision| last_plan.decisions.push(decision))
        .map_err(|_| Error::Full)?;
    Ok(Digest::of(last_plan.decisions.iter().copied()))
}

#[inline(never)]
fn solve_tours(
    roads: &Roads,
    salesmen: u16,
    plan: Option<Seq<u16>>,
    mut pool: Pool,
    run: Run,
) -> Result<(), Error> {
    let memory = &mut reborrow(&mut pool);
    let travel = unpack::travel(*roads, memory)?;
    let instance = tours::Instance::new(travel, salesmen.into(), memory)?;
    let mut planners = [tours::Planner::new(&instance, memory)?, tours::Planner::new(&instance, memory)?];
    if let Some(path) = plan {
        planners[0].adopt(unpack::into_pool("places in the plan", path, GENES, memory)?);
    }
    run.search(planners.each_mut(), plan.is_some(), memory.free_bytes(), &|planner, last_plan| {
        write_decisions(planner.path(), last_plan)
    })
}

#[inline(never)]
fn solve_facility(
    sizes: Seq<facility::Size>,
    demands: Seq<u32>,
    transport: Seq<Cost>,
    plan: Option<Seq<u16>>,
    mut pool: Pool,
    run: Run,
) -> Result<(), Error> {
    let memory = &mut reborrow(&mut pool);
    let problem = facility::Problem {
        demands: unpack::into_pool("customers", demands, GENES, memory)?,
        sizes: unpack::into_pool("sizes", sizes, usize::MAX, memory)?,
        transport: unpack::into_pool("transport costs", transport, usize::MAX, memory)?,
    };
    let instance = facility::Instance::new(&problem, memory)?;
    let mut planners =
        [facility::Planner::new(&instance, memory)?, facility::Planner::new(&instance, memory)?];
    if let Some(sites) = plan {
        planners[0].adopt(unpack::into_pool("customers in the plan", sites, GENES, memory)?);
    }
    run.search(planners.each_mut(), plan.is_some(), memory.free_bytes(), &|planner, last_plan| {
        write_decisions(planner.assignment().iter().copied(), last_plan)
    })
}
