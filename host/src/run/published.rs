//! Runs the published methods. `cga` is a torus like any other; the rest have one population.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use cellroute_kernel::delivery::published::{Cellular, Member, Population};
use cellroute_kernel::facility::published::{Annealing, AnnealingParameters, GeneticParameters};
use cellroute_kernel::torus::{Score, Search};
use cellroute_kernel::{Random, delivery, facility, tours};
use cpu_time::ThreadTime;

use super::delivery::{conclude, timetable};
use super::engine::Engine;
use super::mailboxes::lock;
use super::storage::Heap;
use super::{Limit, PATIENCE, Run, Settings, cluster};
use crate::error::{Error, Result};
use crate::method::Parameters;
use crate::model::delivery::Problem;
use crate::model::snapshot::Snapshot;
use crate::verify::delivery::Audit;
use crate::{Method, Solution};
use cellroute_kernel::torus::Grid;

const TOURS_GENERATIONS: u32 = 3000;
const FACILITY_GENERATIONS: u32 = 1000;
const WRAP_UP: Duration = Duration::from_millis(15);

/// Checks the method against the problem. `None` stands for the default engine.
pub(super) fn parameters(
    settings: &Settings,
    fitting: &[Method],
    starts_warm: bool,
) -> Result<Option<Parameters>> {
    let (method, parameters) = (settings.method, settings.method.resolve(fitting, &settings.parameters)?);
    match method {
        Method::Torus => Ok(None),
        _ if cluster::ranks() > 1 => {
            Err(Error::new(format!("{method} runs on one machine; only torus runs under MPI")))
        }
        _ if starts_warm => {
            Err(Error::new(format!("{method} builds its own first plan, so it takes no --start")))
        }
        _ if settings.grid.is_some() && method != Method::Cga => {
            Err(Error::new(format!("{method} has one population, so it takes no --grid")))
        }
        _ => Ok(Some(parameters)),
    }
}

/// Calls `advance` for one generation after another. It returns the best score, and whether to go on.
///
/// The paper's number of `generations` holds unless the settings give another. A time limit only cuts
/// a method short, unless the paper has no other end.
fn evolve(
    generations: Option<u32>,
    money: f64,
    settings: &Settings,
    mut advance: impl FnMut() -> (Score, bool),
) -> Result<Run> {
    let (generations, time) = match settings.limit {
        Limit::Generations(count) => (Some(count), None),
        Limit::Time(time) => (generations, Some(time)),
        Limit::Stall => (generations, generations.is_none().then_some(PATIENCE)),
    };
    let (began, clock, mut run) =
        (Instant::now(), ThreadTime::try_now()?, Run { cells: 1, threads: 1, ..Run::default() });
    let mut reported = began;
    loop {
        let (before, (score, more), elapsed) =
            (settings.started.elapsed(), advance(), settings.started.elapsed());
        run.generations += 1;
        let counted = generations.map_or(0.0, |count| run.generations as f64 / f64::from(count));
        // Room is left for one more generation as long as this one.
        let used = counted.max(
            time.map_or(0.0, |time| (2 * elapsed - before + WRAP_UP.min(time / 10)).div_duration_f64(time)),
        );
        let snapshot = Snapshot {
            elapsed,
            percent: (100.0 * used).min(100.0) as u32,
            cost: score.cost as f64 / money,
            complete: score.shortfall == 0,
        };
        if run.trace.is_empty() || (run.kernel_cost, run.complete) != (snapshot.cost, snapshot.complete) {
            run.trace.push(snapshot);
        }
        (run.kernel_cost, run.complete, run.interrupted) =
            (snapshot.cost, snapshot.complete, settings.is_stopped());
        if reported.elapsed() > Duration::from_millis(100) {
            reported = Instant::now();
            settings.on_progress.iter().for_each(|report| report(snapshot));
        }
        if !more || used >= 1.0 || run.interrupted {
            return Ok(Run { elapsed: began.elapsed(), busy: clock.try_elapsed()?, ..run });
        }
    }
}

pub(super) fn deliver<'a>(
    problem: &Problem,
    instance: &'a delivery::Instance<'a>,
    mut heap: &'a Heap,
    parameters: &Parameters,
    money: f64,
    settings: &Settings,
) -> Result<Solution<Audit>> {
    if settings.method == Method::Cga {
        // The paper ends a run by the clock.
        let limit = if settings.limit == Limit::Stall { Limit::Time(PATIENCE) } else { settings.limit };
        let settings = &Settings { limit, grid: settings.grid.or(Some(Grid::LOCKSTEP)), ..settings.clone() };
        let engine = Engine {
            problem,
            workspace: &|| {
                Ok(Cellular::new(instance, parameters.count("swaps") as u32, settings.seed, &mut { heap })?)
            },
            start: None,
            conclude: &|cell, run| conclude(problem, timetable(cell.planner()), run),
            task: &|_| {},
            money,
        };
        return engine.search(settings);
    }
    let (size, random) = (parameters.count("population"), &mut Random::new(settings.seed, 0));
    let threads = if settings.method == Method::Mgga { settings.threads.clamp(1, size) } else { 1 };
    let mut planners: Vec<_> = (0..threads)
        .map(|_| delivery::Planner::new(instance, &mut heap))
        .collect::<std::result::Result<_, _>>()?;
    let (mut population, helpers) = (
        Population::new(instance, size, parameters.count("swaps"), settings.seed, &mut heap)?,
        Mutex::new(Duration::ZERO),
    );
    let run = evolve(None, money, settings, || {
        let mut members: Vec<Member> = population.members().collect();
        let rebuild = |share: &mut [Member], planner: &mut delivery::Planner| {
            share.iter_mut().map(|member| member.rebuild(planner)).min()
        };
        // The end of the scope is the barrier.
        let best = std::thread::scope(|scope| {
            let mut shares = members.chunks_mut(size.div_ceil(threads)).zip(&mut planners);
            let own = shares.next();
            let help = |(share, planner)| {
                scope.spawn(|| {
                    let best = rebuild(share, planner);
                    *lock(&helpers) +=
                        ThreadTime::try_now().map_or(Duration::ZERO, |clock| clock.as_duration());
                    best
                })
            };
            let others: Vec<_> = shares.map(help).collect();
            own.and_then(|(share, planner)| rebuild(share, planner))
                .into_iter()
                .chain(others.into_iter().filter_map(|other| other.join().ok()?))
                .min()
        });
        population.breed(random);
        (best.unwrap_or(Score::EMPTY), true)
    })?;
    population.members().take(1).for_each(|mut best| _ = best.rebuild(&mut planners[0]));
    planners[0].finish();
    conclude(problem, timetable(&mut planners[0]), Run { threads, busy: run.busy + *lock(&helpers), ..run })
}

pub(super) fn tour<'a>(
    instance: &'a tours::Instance<'a>,
    mut heap: &'a Heap,
    parameters: &Parameters,
    scale: f64,
    settings: &Settings,
) -> Result<(tours::Planner<'a>, Run)> {
    let parameters = tours::published::Parameters {
        population: parameters.count("population"),
        culling: parameters.get("culling"),
        mutation: parameters.get("mutation"),
        parents: parameters.count("parents"),
        savings: settings.method == Method::SavingsGa,
    };
    let random = &mut Random::new(settings.seed, 0);
    let (mut genetic, mut planner) = (
        tours::published::Genetic::new(instance, parameters, random, &mut heap)?,
        tours::Planner::new(instance, &mut heap)?,
    );
    let run = evolve(Some(TOURS_GENERATIONS), scale, settings, || {
        genetic.advance(random);
        (genetic.score(), true)
    })?;
    genetic.export(&mut planner);
    Ok((planner, run))
}

/// `money` and `load` are the kernel's units per unit of cost and of demand.
pub(super) fn locate<'a>(
    instance: &'a facility::Instance<'a>,
    mut heap: &'a Heap,
    parameters: &Parameters,
    [money, load]: [f64; 2],
    settings: &Settings,
) -> Result<(Vec<u16>, Run)> {
    let (get, count, random) =
        (|name| parameters.get(name), |name| parameters.count(name), &mut Random::new(settings.seed, 0));
    if settings.method == Method::Sa {
        let [temperature, changes, searches] =
            ["temperature", "changes", "searches"].map(|name| count(name) as u32);
        let parameters = AnnealingParameters {
            temperature,
            boltzmann: get("boltzmann") * money,
            alpha: get("alpha") * money,
            beta: get("beta") * money / load,
            changes,
            searches,
        };
        let mut annealing = Annealing::new(instance, parameters, &mut heap)?;
        let run = evolve(Some(temperature), money, settings, || {
            let more = annealing.advance(random);
            (annealing.best().0, more)
        })?;
        return Ok((annealing.best().1.to_vec(), run));
    }
    let [biased, scale, exponent, damping, ranked, mutation] =
        ["biased", "scale", "exponent", "damping", "ranked", "mutation"].map(get);
    let (mu1, mu2) = (get("mu1") * money / load, get("mu2") * money);
    let parameters = GeneticParameters {
        population: count("population"),
        biased,
        mu1,
        mu2,
        scale,
        exponent,
        damping,
        ranked,
        crossings: count("crossings"),
        mutation,
    };
    let mut genetic = facility::published::Genetic::new(instance, parameters, random, &mut heap)?;
    let run = evolve(Some(FACILITY_GENERATIONS), money, settings, || {
        let more = genetic.advance(random);
        (genetic.best().0, more)
    })?;
    Ok((genetic.best().1.to_vec(), run))
}
