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

/// Ends every rank's part, and shuts MPI down.
pub(crate) fn leave() {
    LINK.take().into_iter().for_each(Link::close);
}
