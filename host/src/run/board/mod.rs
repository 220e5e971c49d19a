//! Runs the torus on a board. Its reply is verified like any other plan.

mod link;
mod tasks;

use std::time::{Duration, Instant};

use cellroute_kernel::delivery::Step;
use cellroute_kernel::wire::{self, Core, Fault, Job, Reply, Request, Tagged, Task};
use cellroute_kernel::{Digest, Error as KernelError};
pub(crate) use link::Link;
pub(crate) use tasks::Portable;

use super::PATIENCE;
use crate::error::{Error, Result};
use crate::model::snapshot::Snapshot;
use crate::verify::verdict::Verdict;
use crate::{Limit, Method, Run, Settings, Solution};
use cellroute_kernel::torus::Grid;

/// How often a running job is asked for its status, and an idle board greeted.
const POLL: Duration = Duration::from_millis(500);
/// A board that says nothing for so long is given up. An emulated one can be slow.
const SILENCE: Duration = Duration::from_secs(30);
/// How often a job is sent that arrives damaged.
const TRIES: u32 = 3;
/// About the size of a plan's frame.
const REPLY_BYTES: usize = 2000;
/// The tags of the greeting, of a job, and of what is asked during it.
const HELLO: u16 = 1;
const JOB: u16 = 2;
const QUESTION: u16 = 3;

pub(crate) struct Board {
    link: Link,
    pub name: String,
    /// The most orders, depots and vehicles.
    limits: [usize; 3],
    /// The longest frame.
    frame: usize,
    /// The bytes that the last job used, and those that there are.
    pub memory: [u32; 2],
    /// The counters of the last job.
    pub cores: [Core; 2],
}

/// A board's plan.
struct Answer {
    steps: Vec<Step>,
    decisions: Vec<u16>,

    digest: Digest,
    run: Run,
}

impl Answer {
    /// Holds the verified plan to the digest that the board worked out.
    fn confirm<A: Verdict>(digest: Digest, solution: Solution<A>) -> Result<Solution<A>> {
        if solution.audit.digest() == digest {
            Ok(solution)
        } else {
            Err(Error::internal("the board's digest is not that of its plan"))
        }
    }
}

impl Board {
    pub fn greet(mut link: Link) -> Result<Self> {
        let began = Instant::now();
        while began.elapsed() < SILENCE / 3 {
            link.send(HELLO, Request::Hello)?;
            while let Some(mut frame) = link.receive(POLL)?.filter(|_| began.elapsed() < SILENCE) {
                match wire::decode(&mut frame) {
                    Ok(Tagged { message: Reply::Capacity(board), .. }) => {
                        let limits = [board.orders, board.depots, board.vehicles].map(usize::from);
                        return Ok(Self {
                            link,
                            name: board.name.to_owned(),
                            limits,
                            frame: board.frame as usize,
                            memory: [0, board.memory],
                            cores: Default::default(),
                        });
                    }
                    Err(Fault::Version) => {
                        return Err(Error::new("the board speaks another version of the wire format"));
                    }
                    _ => {}
                }
            }
        }
        Err(Error::new("no board answers; check the wiring, the baud rate and the firmware"))
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("{} refuses the job: {cause}", self.name))
    }

    fn job<'a>(&self, task: Task<'a>, settings: &Settings) -> Job<'a> {
        let grid = settings.grid.unwrap_or(if matches!(settings.limit, Limit::Generations(_)) {
            Grid::LOCKSTEP
        } else {
            Grid::of(2)
        });
        let job = |limit| Job { limit, seed: settings.seed, grid: grid.sides(), task };
        let time = match settings.limit {
            Limit::Generations(count) => return job(wire::Limit::Generations(count)),
            Limit::Time(time) => time,
            Limit::Stall => PATIENCE,
        };
        let transfer = self.link.transfer_time(wire::encoded_len(&task) + REPLY_BYTES);
        job(wire::Limit::Milliseconds(time.saturating_sub(transfer).as_millis().min(u32::MAX.into()) as u32))
    }

    /// `money` is the kernel's units per unit of cost, and `explain` words a refused event.
    fn run(
        &mut self,
        task: Task,
        money: f64,
        settings: &Settings,
        explain: &dyn Fn(KernelError) -> Error,
    ) -> Result<Answer> {
        if settings.method != Method::Torus || !settings.parameters.is_empty() {
            return Err(Error::new("a board runs only the default method, torus"));
        }
        let job = self.job(task, settings);
        if wire::encoded_len(&job) > self.frame + self.frame / 50 {
            return Err(
                self.refusal(format!("the problem is too large to send: the limit is {} bytes", self.frame))
            );
        }
        self.link.send(JOB, Request::Run(job))?;
        let (mut tries, mut running, mut trace) = (1, false, Vec::new());
        let mut heard = Instant::now() + self.link.transfer_time(wire::encoded_len(&job));
        loop {
            let Some(mut frame) = self.link.receive(POLL)? else {
                if heard.elapsed() > SILENCE {
                    return Err(Error::new(format!("{} has stopped answering", self.name)));
                }
                // Once the job has ended, either question brings its plan again, should that have been lost.
                if running {
                    self.link.send(
                        QUESTION,
                        if settings.is_stopped() { Request::Stop } else { Request::Status },
                    )?;
                }
                continue;
            };
            let Ok(Tagged { tag, message }) = wire::decode(&mut frame) else { continue };
            heard = Instant::now();
            match message {
                Reply::Running { percent, score } => {
                    running |= tag == JOB;
                    if score != cellroute_kernel::torus::Score::EMPTY {
                        let snapshot = Snapshot {
                            elapsed: settings.started.elapsed(),
                            percent: percent.into(),
                            cost: score.cost as f64 / money,
                            complete: score.shortfall == 0,
                        };
                        trace.push(snapshot);
                        settings.on_progress.iter().for_each(|report| report(snapshot));
                    }
                }
                Reply::Plan(plan) if plan.finished && (running || tag == JOB) => {
                    (self.memory[0], self.cores) = (plan.memory, plan.cores);
                    let run = Run {
                        cells: job.grid.iter().map(|&side| side as usize).product(),
                        threads: plan.cores.len(),
                        generations: plan.cores.iter().map(|core| u64::from(core.generations)).sum(),
                        elapsed: Duration::from_millis(plan.milliseconds.into()),
                        trace,
                        kernel_cost: plan.score.cost as f64 / money,
                        complete: plan.score.shortfall == 0,
                        interrupted: settings.is_stopped(),
                        ..Run::default()
                    };
                    return Ok(Answer {
                        steps: plan.steps.iter().collect(),
                        decisions: plan.decisions.iter().collect(),

                        digest: Digest(plan.digest),
                        run,
                    });
                }
                Reply::Refused(refused) => match (refused.fault, refused.event) {
                    (Fault::Damaged | Fault::Truncated, _) if running => {}
                    (Fault::Damaged | Fault::Truncated, _) if tries < TRIES => {
                        // One damaged frame can arrive as several, each with its own refusal.
                        let settle = POLL + self.link.transfer_time(wire::encoded_len(&job));
                        while self.link.receive(settle)?.is_some() && heard.elapsed() < SILENCE {}
                        tries += 1;
                        self.link.send(JOB, Request::Run(job))?;
                    }
                    (_, Some((index, refusal))) => {
                        return Err(explain(KernelError::Event { index: index as usize, refusal }));
                    }
                    _ => return Err(self.refusal(refused.text)),
                },
                _ => {}
            }
        }
    }
}
