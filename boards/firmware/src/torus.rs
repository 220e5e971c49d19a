//! Cells on two cores. Core 0 also keeps the time and answers the link, between its steps.

use core::cell::RefCell;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU32};

use cellroute_kernel::torus::{
    Cell, Chromosome, ChromosomeBuf, Grid, Mailbox, PostOffice, Progress, Score, Search, Stepped, Timing,
    harvest,
};
use cellroute_kernel::wire::{self, Fault, Job, Limit, Reply, Request, Tagged};
use cellroute_kernel::{Digest, Error};
use critical_section::Mutex;
use heapless::Vec;

use crate::port::{Kept, Port, Received, Summary};

pub(crate) const CELLS: usize = 4;
pub(crate) const GENES: usize = 340;
/// The share of a time limit kept back for the last steps and the harvest, and its bounds in ms.
const WRAP_UP: (u32, u32, u32) = (12, 10, 150);

/// The chromosomes of the torus.
pub(crate) struct Cells {
    /// Each cell's plan and its best.
    chromosomes: [[ChromosomeBuf<GENES>; 2]; CELLS],
    mailboxes: [Mailbox<GENES>; CELLS],
    /// The best plan of any cell, for `Best`.
    leader: Mutex<RefCell<ChromosomeBuf<GENES>>>,
    /// Core 0's copy of it.
    shown: ChromosomeBuf<GENES>,
}

impl Cells {
    pub const fn new() -> Self {
        Self {
            chromosomes: [const { [const { ChromosomeBuf::new() }; 2] }; CELLS],
            mailboxes: [const { Mailbox::new() }; CELLS],
            leader: Mutex::new(RefCell::new(ChromosomeBuf::new())),
            shown: ChromosomeBuf::new(),
        }
    }
}

/// Writes the plan in a workspace to the empty lists of [`Kept`].
type Keep<'k, S> = &'k dyn Fn(&mut S, &mut Kept) -> Result<Digest, Error>;

/// A job about to be searched.
pub(crate) struct Run<'r, 'p> {
    pub tag: u16,
    pub job: &'r Job<'r>,
    pub started: u32,
    pub cells: &'r mut Cells,
    pub port: &'r mut Port<'p>,
}

/// What the cores share. Each word has one writer, since a Cortex-M0+ cannot compare and swap.
struct Shared<'a> {
    office: PostOffice<'a, GENES>,
    leader: &'a Mutex<RefCell<ChromosomeBuf<GENES>>>,
    limit: Limit,
    /// In 65,536ths of the time limit.
    time_used: AtomicU32,
    /// Only ever set, by either core.
    halt: AtomicBool,
    /// By core: rounds over its cells, generations and steps.
    counters: [[AtomicU32; 3]; 2],
}

impl Run<'_, '_> {
    /// Runs the torus, from the plan in the first workspace if `warm`, and sends the result.
    #[inline(never)]
    pub fn search<S: Search + Send>(
        self,
        [here, there]: &mut [S; 2],
        warm: bool,
        free: usize,
        keep: Keep<S>,
    ) -> Result<(), Error> {
        let Self { tag, job, started, cells: Cells { chromosomes, mailboxes, leader, shown }, port } = self;
        let grid = Grid::new(&job.grid)
            .filter(|grid| grid.cells() <= CELLS)
            .ok_or(Error::TooMany { what: "cells", limit: CELLS })?;
        if here.genes() > GENES {
            return Err(Error::TooMany { what: "genes in a plan", limit: GENES });
        }
        let mut shares = [const { Vec::<Cell, { CELLS / 2 }>::new() }; 2];
        for (index, [plan, best]) in chromosomes.iter_mut().enumerate().take(grid.cells()) {
            let plan: &mut Chromosome = plan;
            plan.clear();
            if warm {
                here.store(plan);
            }
            shares[index % 2].push(Cell::new(index, grid, job.seed, plan, best)).ok();
        }
        *leader.get_mut().get_mut() = ChromosomeBuf::new();
        let timing =
            if matches!(job.limit, Limit::Generations(_)) { Timing::Lockstep } else { Timing::Asynchronous };
        let (time_used, halt, counters) = Default::default();
        let shared = &Shared {
            office: PostOffice::new(mailboxes, timing),
            leader,
            limit: job.limit,
            time_used,
            halt,
            counters,
        };
        port.send(tag, Reply::Running { percent: 0, score: Score::EMPTY });

        let (second_core, memory, began) = (port.board.second_core, (port.memory - free) as u32, port.now());
        let mut desk =
            Desk { shared, port, keep, shown, started, began, memory, request: [0; 16], wants_best: None };
        let ([first, second], mut outcomes) = (&mut shares, (Ok(()), Ok(())));
        second_core.join(&mut || outcomes.1 = shared.work(1, second, there, &mut |_, _| {}), || {
            outcomes.0 = shared.work(0, first, here, &mut |search, free| desk.attend(search, free));
        });
        outcomes.0.and(outcomes.1)?;
        harvest(here, (0..grid.cells()).map(|index| shares[index % 2][index / 2].best()))?;
        desk.keep(here, true)?;
        // The next frame goes to another buffer, so one that has begun must end here.
        while desk.port.is_mid_frame() {
            desk.attend(here, false);
        }
        [Some(tag), desk.wants_best].into_iter().flatten().for_each(|tag| desk.port.send_plan(tag));
        Ok(())
    }
}

impl Shared<'_> {
    /// One core's loop. `attend` is told whether the workspace is free for it to use.
    fn work<S: Search>(
        &self,
        core: usize,
        cells: &mut [Cell],
        search: &mut S,
        attend: &mut dyn FnMut(&mut S, bool),
    ) -> Result<(), Error> {
        let ([rounds, generations, steps], other) = (&self.counters[core], &self.counters[1 - core][0]);
        let count = |counter: &AtomicU32| counter.store(counter.load(Relaxed).wrapping_add(1), Release);
        let last = if let Limit::Generations(count) = self.limit { count.max(1) } else { u32::MAX };
        for round in 1..=last {
            for cell in cells.iter_mut() {
                loop {
                    let stepped = cell
                        .step(search, &self.office, self.progress(round))
                        .inspect_err(|_| self.halt.store(true, Relaxed))?;
                    count(steps);
                    if stepped == Stepped::Posted || self.limit == Limit::Generations(0) {
                        break;
                    }
                    attend(search, false);
                    if self.halt.load(Relaxed) {
                        cell.keep_if_best(search);
                        return Ok(());
                    }
                }
                count(generations);
                self.with_leader(|leader| {
                    (cell.best().score < leader.score).then(|| leader.copy_from(cell.best()))
                });
                attend(search, true);
            }
            count(rounds);
            while matches!(self.limit, Limit::Generations(_))
                && other.load(Acquire) < round
                && !self.halt.load(Relaxed)
            {
                attend(search, true);
            }
            if self.halt.load(Relaxed) {
                break;
            }
        }
        Ok(())
    }

    fn progress(&self, round: u32) -> Progress {
        match self.limit {
            Limit::Generations(count) => Progress::new(round, count),
            Limit::Milliseconds(_) => Progress::new(self.time_used.load(Relaxed), Progress::DONE.fraction()),
        }
    }

    fn with_leader<R>(&self, act: impl FnOnce(&mut Chromosome) -> R) -> R {
        critical_section::with(|section| act(&mut *self.leader.borrow_ref_mut(section)))
    }
}

/// Core 0's duties during a run.
struct Desk<'d, 'p, S> {
    shared: &'d Shared<'d>,
    port: &'d mut Port<'p>,
    keep: Keep<'d, S>,
    shown: &'d mut Chromosome,
    /// When the job arrived, and when its search began.
    started: u32,
    began: u32,
    memory: u32,
    /// Holds any request but `Run`.
    request: [u8; 16],
    /// The tag of a `Best` that waits for the workspace.
    wants_best: Option<u16>,
}

impl<S: Search> Desk<'_, '_, S> {
    fn attend(&mut self, search: &mut S, free: bool) {
        let shared = self.shared;
        if let Limit::Milliseconds(limit) = shared.limit {
            let allowed = limit.saturating_sub(
                self.began.wrapping_sub(self.started) + (limit / WRAP_UP.0).clamp(WRAP_UP.1, WRAP_UP.2),
            );
            let used = Progress::new(self.port.now().wrapping_sub(self.began), allowed);
            shared.time_used.store(used.fraction(), Relaxed);
            if used == Progress::DONE {
                shared.halt.store(true, Relaxed);
            }
        }
        match self.port.receive(&mut self.request) {
            Received::Nothing => {}
            Received::Oversized => self.port.refuse(0, Fault::Busy, format_args!("{}", Fault::Busy)),
            Received::Frame(len) => match wire::decode(&mut self.request[..len]) {
                Ok(Tagged { tag, message: Request::Hello }) => self.port.send_capacity(tag),
                Ok(Tagged { tag, message: Request::Best }) => self.wants_best = Some(tag),
                Ok(Tagged { message: Request::Stop, .. }) => shared.halt.store(true, Relaxed),
                Ok(Tagged { tag, .. }) => {
                    let percent = shared.progress(shared.counters[0][0].load(Relaxed)).percent() as u8;
                    self.port.send(
                        tag,
                        Reply::Running { percent, score: shared.with_leader(|leader| leader.score) },
                    );
                }
                Err(fault) => self.port.refuse(0, fault, format_args!("{fault}")),
            },
        }
        if let Some(tag) = self.wants_best.take_if(|_| free) {
            match shared
                .with_leader(|leader| self.shown.copy_from(leader))
                .and_then(|()| search.load(self.shown))
                .and_then(|()| self.keep(search, false))
            {
                Ok(()) => self.port.send_plan(tag),
                Err(error) => self.port.refuse(tag, Fault::NoPlan, format_args!("{error}")),
            }
        }
    }

    fn keep(&mut self, search: &mut S, finished: bool) -> Result<(), Error> {
        let kept = &mut *self.port.kept;
        kept.summary = None;
        kept.steps.clear();
        kept.decisions.clear();
        let Digest(digest) = (self.keep)(search, kept)?;
        let work = self
            .shared
            .counters
            .each_ref()
            .map(|[_, generations, steps]| [generations.load(Relaxed), steps.load(Relaxed)]);
        let milliseconds = self.port.now().wrapping_sub(self.started);
        defmt::info!("plan {=u64:016x} after {=u32} ms: {}", digest, milliseconds, search.score());
        self.port.kept.summary = Some(Summary {
            finished,
            score: search.score(),
            digest,
            milliseconds,
            memory: self.memory,
            work,
        });
        Ok(())
    }
}
