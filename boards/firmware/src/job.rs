//! Unpacks a job into static storage, and prepares its problem.

use cellroute_kernel::delivery::{
    self, Action, Depot, DepotCost, Event, Instance, Order, Planner, Replanning, Step, Update, Vehicle,
};
use cellroute_kernel::travel::{Point, Points, Travel};
use cellroute_kernel::wire::{Day, Fault, Job, News, Roads, Seq, Task};
use cellroute_kernel::{Cost, Digest, Error, Memory, Pool, facility, tours};
use heapless::VecView;
use serde::de::DeserializeOwned;

use crate::port::{Kept, Port};
use crate::torus::{Cells, GENES, Run};

pub(crate) const ORDERS: usize = 100;
pub(crate) const DEPOTS: usize = 4;
pub(crate) const VEHICLES: usize = 10;
/// A day in which each order has a trip of its own, with room for what events add.
pub(crate) const STEPS: usize = 2 * ORDERS + 5 * VEHICLES;
const EVENTS: usize = 128;
/// The depots and orders, and positions that vehicles report.
const POINTS: usize = DEPOTS + ORDERS + 46;

/// The service's static storage, apart from the memory for tables.
pub struct Storage {
    pub(crate) lists: Lists,
    pub(crate) cells: Cells,
    pub(crate) kept: Kept,
}

pub(crate) struct Lists {
    depots: heapless::Vec<Depot, DEPOTS>,
    vehicles: heapless::Vec<Vehicle, VEHICLES>,
    orders: heapless::Vec<Order, ORDERS>,
}

impl Storage {
    /// Fit for a `static`.
    pub const fn new() -> Self {
        let lists = Lists {
            depots: heapless::Vec::new(),
            vehicles: heapless::Vec::new(),
            orders: heapless::Vec::new(),
        };
        Self { lists, cells: Cells::new(), kept: Kept::new() }
    }
}

impl Default for Storage {
    fn default() -> Self {
        Self::new()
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
        Task::Delivery { ref day, plan, news } => deliver(day, plan, news, lists, pool, run),
        Task::Tours { ref travel, salesmen, plan } => tour(travel, salesmen, plan, pool, run),
        Task::Facility { sizes, demands, transport, plan } => {
            locate(sizes, demands, transport, plan, pool, run)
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

fn unpack<'v, T: Copy + DeserializeOwned>(
    what: &'static str,
    items: Seq<T>,
    into: &'v mut VecView<T>,
) -> Result<&'v [T], Error> {
    into.clear();
    items
        .iter()
        .try_for_each(|item| into.push(item))
        .map_err(|_| Error::TooMany { what, limit: into.capacity() })?;
    Ok(into)
}

/// `len` items in `memory`: the `items`, and then `filler`.
#[expect(
    unsafe_code,
    reason = "the kernel's input types are not plain bytes, so no safe cast gives them a home"
)]
fn place<'a, T: Copy>(
    memory: &mut Pool<'a>,
    len: usize,
    items: impl Iterator<Item = T>,
    filler: T,
) -> Result<&'a mut [T], Error> {
    const { assert!(align_of::<T>() <= align_of::<u64>()) };
    let words = len
        .checked_mul(size_of::<T>())
        .and_then(|bytes| memory.words(bytes.div_ceil(8)))
        .ok_or(Error::Full)?;
    let first = words.as_mut_ptr().cast::<T>();
    // SAFETY: the words are ours alone, aligned and long enough, and every item is written before use.
    unsafe {
        items
            .chain(core::iter::repeat(filler))
            .take(len)
            .enumerate()
            .for_each(|(index, item)| first.add(index).write(item));
        Ok(core::slice::from_raw_parts_mut(first, len))
    }
}

/// A list that has no static home, of at most `limit` items.
fn lodge<'a, T: Copy + DeserializeOwned>(
    what: &'static str,
    items: Seq<T>,
    limit: usize,
    memory: &mut Pool<'a>,
) -> Result<&'a [T], Error> {
    match items.iter().next() {
        _ if items.len() > limit => Err(Error::TooMany { what, limit }),
        Some(first) => Ok(place(memory, items.len(), items.iter(), first)?),
        None => Ok(&[]),
    }
}

/// A job's roads as [`Travel`], with `points` as the home of their coordinates.
fn travel<'a, 'm: 'a>(
    roads: &'a Roads,
    points: &'a mut Option<Points<'m>>,
    memory: &mut Pool<'m>,
) -> Result<&'a dyn Travel, Error> {
    Ok(match roads {
        Roads::Points(packed, metric) => points
            .insert(Points { points: lodge::<Point>("places", *packed, POINTS, memory)?, metric: *metric }),
        Roads::Table(table) => table,
    })
}

/// The rest of a pool, for tables that borrow from things shorter-lived than it.
fn rest<'a>(mut pool: Pool<'a>) -> Pool<'a> {
    Pool::new(pool.words(pool.free_bytes() / 8).unwrap_or_default())
}

#[inline(never)]
fn deliver(
    day: &Day,
    plan: Option<Seq<Step>>,
    news: Option<News>,
    lists: &mut Lists,
    mut pool: Pool,
    run: Run,
) -> Result<(), Error> {
    let mut points = None;
    let problem = delivery::Problem {
        orders: unpack("orders", day.orders, &mut lists.orders)?,
        depots: unpack("depots", day.depots, &mut lists.depots)?,
        vehicles: unpack("vehicles", day.vehicles, &mut lists.vehicles)?,
        depot_costs: lodge::<DepotCost>("depot costs", day.depot_costs, ORDERS * DEPOTS, &mut pool)?,
        barred: lodge("access flags", day.barred, VEHICLES * (DEPOTS + ORDERS), &mut pool)?,
        cost_per_time: day.cost_per_time,
        travel: travel(&day.travel, &mut points, &mut pool)?,
    };
    let steps = lodge("steps in the plan", plan.unwrap_or_default(), STEPS, &mut pool)?;
    let memory = &mut rest(pool);
    let (instance, replanning);
    let (instance, replanning) = if let Some(News { events, known, now, stability }) = news {
        let update = Update {
            plan: steps,
            events: lodge::<Event>("events in the day", events, EVENTS, memory)?,
            known: known as usize,
            now,
            stability,
        };
        let past = place(
            memory,
            steps.len() + 3 * VEHICLES,
            [].into_iter(),
            Step::instant(0, 0, Action::Depart, 0),
        )?;
        replanning = Replanning::new(&problem, &update, past, memory)?;
        (replanning.instance(), Some(&replanning))
    } else {
        instance = Instance::new(&problem, memory)?;
        (&instance, None)
    };
    let mut planners = [Planner::new(instance, memory)?, Planner::new(instance, memory)?];
    match replanning {
        Some(replanning) => replanning.resume(&mut planners[0]),
        None if plan.is_some() => planners[0].adopt(steps),
        None => {}
    }
    run.search(
        &mut planners,
        plan.is_some() || replanning.is_some(),
        memory.free_bytes(),
        &|planner, kept| {
            let mut fits = true;
            let emit = &mut |step| fits &= kept.steps.push(step).is_ok();
            match replanning {
                Some(replanning) => replanning.timetable(planner, emit),
                None => planner.timetable(emit),
            }
            if fits {
                Ok(delivery::digest(&kept.steps))
            } else {
                Err(Error::TooMany { what: "steps in the plan", limit: STEPS })
            }
        },
    )
}

fn keep_decisions(decisions: impl Iterator<Item = u16>, kept: &mut Kept) -> Result<Digest, Error> {
    decisions.into_iter().try_for_each(|decision| kept.decisions.push(decision)).map_err(|_| Error::Full)?;
    Ok(Digest::of(kept.decisions.iter().copied()))
}

#[inline(never)]
fn tour(roads: &Roads, salesmen: u16, plan: Option<Seq<u16>>, mut pool: Pool, run: Run) -> Result<(), Error> {
    let mut points = None;
    let travel = travel(roads, &mut points, &mut pool)?;
    let memory = &mut rest(pool);
    let instance = tours::Instance::new(travel, salesmen.into(), memory)?;
    let mut planners = [tours::Planner::new(&instance, memory)?, tours::Planner::new(&instance, memory)?];
    if let Some(path) = plan {
        planners[0].adopt(lodge("places in the plan", path, GENES, memory)?);
    }
    run.search(&mut planners, plan.is_some(), memory.free_bytes(), &|planner, kept| {
        keep_decisions(planner.path(), kept)
    })
}

#[inline(never)]
fn locate(
    sizes: Seq<facility::Size>,
    demands: Seq<u32>,
    transport: Seq<Cost>,
    plan: Option<Seq<u16>>,
    pool: Pool,
    run: Run,
) -> Result<(), Error> {
    let memory = &mut rest(pool);
    let problem = facility::Problem {
        demands: lodge("customers", demands, GENES, memory)?,
        sizes: lodge("sizes", sizes, usize::MAX, memory)?,
        transport: lodge("transport costs", transport, usize::MAX, memory)?,
    };
    let instance = facility::Instance::new(&problem, memory)?;
    let mut planners =
        [facility::Planner::new(&instance, memory)?, facility::Planner::new(&instance, memory)?];
    if let Some(sites) = plan {
        planners[0].adopt(lodge("customers in the plan", sites, GENES, memory)?);
    }
    run.search(&mut planners, plan.is_some(), memory.free_bytes(), &|planner, kept| {
        keep_decisions(planner.assignment().iter().copied(), kept)
    })
}
