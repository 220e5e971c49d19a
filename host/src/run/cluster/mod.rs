//! The torus across MPI ranks. Rank 0 runs the command, and the others serve the jobs that it announces.

mod connection;
mod exchange;
mod launch;
mod link;
#[cfg(feature = "mpi")]
mod mpi;
mod worker;

pub(crate) use connection::ranks;
pub(super) use connection::{TaskSource, announce};
pub(super) use exchange::Exchange;
pub(crate) use launch::{join, leave, ranks_here};
