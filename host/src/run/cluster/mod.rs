//! The torus across MPI ranks. Rank 0 runs the command, and the others serve the jobs that it announces.
//!
//! Only the main thread talks to MPI, between its steps, so the connection is that thread's own.

mod exchange;
mod link;
#[cfg(feature = "mpi")]
mod mpi;
mod servant;

use std::cell::RefCell;

pub(super) use exchange::Exchange;
use link::{Link, Message};

use super::engine::Offer;
use crate::error::Result;

thread_local! {
    static LINK: RefCell<Option<Link>> = const { RefCell::new(None) };
}

/// `None` unless this process is one of several ranks.
fn with_link<R>(act: impl FnOnce(&mut Link) -> R) -> Option<R> {
    LINK.with_borrow_mut(|link| link.as_mut().map(act))
}

/// The number of processes that share the torus.
pub(crate) fn ranks() -> usize {
    with_link(|link| link.ranks()).unwrap_or(1)
}

/// What the launcher says through the first of `names` that is set: Open MPI's, or MPICH's.
fn launched(names: [&str; 2]) -> Option<usize> {
    names.into_iter().find_map(|name| std::env::var(name).ok()?.parse().ok())
}

/// The ranks that share this machine's cores.
pub(crate) fn ranks_here() -> usize {
    launched(["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"]).filter(|_| ranks() > 1).unwrap_or(1).max(1)
}

/// Joins the other ranks, if there are any. Tells whether this process is to run the command; on any
/// rank but 0, this returns once rank 0 has [left](leave).
pub(crate) fn join() -> Result<bool> {
    if launched(["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]).is_none_or(|ranks| ranks < 2) {
        return Ok(true);
    }
    let Some(link) = connect()? else { return Ok(false) };
    let leads = link.rank() == 0;
    LINK.set(Some(link));
    if !leads {
        servant::serve().inspect_err(|_| _ = with_link(|link| link.abandon()))?;
    }
    Ok(leads)
}

#[cfg(feature = "mpi")]
fn connect() -> Result<Option<Link>> {
    Ok(Some(Link::new(Box::new(mpi::World::join()?))))
}

/// Rank 0 complains, and the others end quietly.
#[cfg(not(feature = "mpi"))]
fn connect() -> Result<Option<Link>> {
    match launched(["OMPI_COMM_WORLD_RANK", "PMI_RANK"]) {
        Some(1..) => Ok(None),
        _ => Err(crate::Error::new(
            "this cellroute was built without MPI, so each rank would solve the whole problem; build it with --features mpi",
        )),
    }
}

/// Ends every rank's part, and shuts MPI down.
pub(crate) fn leave() {
    LINK.take().into_iter().for_each(Link::close);
}

/// Gives the other ranks the problem of the rounds to come.
pub(super) fn announce(task: Offer, threads: usize) {
    with_link(|link| task(&mut |task| link.broadcast(Message::Job { task, threads })));
}
