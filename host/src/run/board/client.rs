//! The host's side of the protocol: the greeting, a job, and the questions during it.

use std::time::{Duration, Instant};

use cellroute_kernel::delivery::Step;
use cellroute_kernel::torus::{Grid, Score};
use cellroute_kernel::wire::{self, Core, Fault, Job, Reply, Request, Tagged, Task};
use cellroute_kernel::{Digest, Error as KernelError};

use super::link::Link;
use crate::error::{Error, Result};
use crate::run::control::{Control, DEFAULT_TIME, Limit, Run};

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
pub(crate) struct Answer {
    pub steps: Vec<Step>,
    pub decisions: Vec<u16>,
    pub digest: Digest,
    pub run: Run,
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

    fn job<'a>(&self, task: Task<'a>, control: Control) -> Job<'a> {
        let grid = control.grid.unwrap_or(if matches!(control.limit, Limit::Generations(_)) {
            Grid::LOCKSTEP
        } else {
            Grid::of(2)
        });
        let job = |limit| Job { limit, seed: control.seed, grid: grid.sides(), task };
        let time = match control.limit {
            Limit::Generations(count) => return job(wire::Limit::Generations(count)),
            Limit::Time(time) => time,
            Limit::Stall => DEFAULT_TIME,
        };
        let transfer = self.link.transfer_time(wire::encoded_len(&task) + REPLY_BYTES);
        job(wire::Limit::Milliseconds(time.saturating_sub(transfer).as_millis().min(u32::MAX.into()) as u32))
    }

    /// Refuses a day beyond the board's limits. The board would say the same, but only of a job that
    /// fits its frame.
    pub fn admit(&self, orders: usize, depots: usize, vehicles: usize) -> Result<()> {
        let counts = [("orders", orders), ("depots", depots), ("vehicles", vehicles)];
        for ((what, count), limit) in counts.into_iter().zip(self.limits) {
            if count > limit {
                return Err(self.refusal(KernelError::TooMany { what, limit }));
            }
        }
        Ok(())
    }

    /// `explain` words a refused event.
    pub fn run(
        &mut self,
        task: Task,
        control: Control,
        explain: &dyn Fn(KernelError) -> Error,
    ) -> Result<Answer> {
        let job = self.job(task, control);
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
                    self.link
                        .send(QUESTION, if control.is_stopped() { Request::Stop } else { Request::Status })?;
                }
                continue;
            };
            let Ok(Tagged { tag, message }) = wire::decode(&mut frame) else { continue };
            heard = Instant::now();
            match message {
                Reply::Running { percent, score } => {
                    running |= tag == JOB;
                    if score != Score::EMPTY {
                        let snapshot = control.snapshot(score, percent.into());
                        trace.push(snapshot);
                        control.report(snapshot);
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
                        kernel_cost: control.cost(plan.score),
                        complete: plan.score.shortfall == 0,
                        interrupted: control.is_stopped(),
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
                    (Fault::Malformed, _) if matches!(task, Task::DeliveryWithRules { .. }) => {
                        return Err(self.refusal(
                            "its firmware is too old for this day's rules; flash the image of this version",
                        ));
                    }
                    (Fault::Malformed, _) if matches!(task, Task::Delivery { news: Some(_), .. }) => {
                        return Err(self.refusal(
                            "its firmware is too old for this day's events; flash the image of this version",
                        ));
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
