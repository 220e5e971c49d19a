//! Joining and leaving the ranks that a launcher has started.

use super::connection::{LINK, ranks, with_link};
use super::link::Link;
use super::worker;
use crate::error::Result;

/// What the launcher says through the first of `names` that is set: Open MPI's, or MPICH's.
fn launched(names: [&str; 2]) -> Option<usize> {
    names.into_iter().find_map(|name| std::env::var(name).ok()?.parse().ok())
}

/// The ranks that share this machine's cores.
pub(crate) fn ranks_here() -> usize {
    launched(["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"]).filter(|_| ranks() > 1).unwrap_or(1).max(1)
}

/// Runs `lead`, and shares the searches that it starts on this thread among the ranks of `mpirun`.
///
/// Call it once, from the main thread. Rank 0, or a process that runs alone, gets what `lead` returns.
/// Every other rank serves those searches, and then gets `None`.
///
/// # Errors
/// If there are several ranks, and MPI cannot be started or the feature `mpi` is off.
pub fn with_ranks<T>(lead: impl FnOnce() -> T) -> Result<Option<T>> {
    let outcome = join().map(|leads| leads.then(lead));
    if let Some(link) = LINK.take() {
        link.close();
    }
    outcome
}

/// Tells whether this process leads. On any rank but 0, this returns once rank 0 has closed its link.
fn join() -> Result<bool> {
    if launched(["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]).is_none_or(|ranks| ranks < 2) {
        return Ok(true);
    }
    let Some(link) = connect()? else { return Ok(false) };
    let leads = link.rank() == 0;
    LINK.set(Some(link));
    if !leads {
        worker::serve().inspect_err(|_| _ = with_link(|link| link.abandon()))?;
    }
    Ok(leads)
}

#[cfg(feature = "mpi")]
fn connect() -> Result<Option<Link>> {
    Ok(Some(Link::new(Box::new(super::mpi::World::join()?))))
}

/// Rank 0 complains, and the others end quietly.
#[cfg(not(feature = "mpi"))]
fn connect() -> Result<Option<Link>> {
    match launched(["OMPI_COMM_WORLD_RANK", "PMI_RANK"]) {
        Some(1..) => Ok(None),
        _ => Err(crate::error::Error::new(
            "this cellroute was built without MPI, so each rank would solve the whole problem; build it with --features mpi",
        )),
    }
}
