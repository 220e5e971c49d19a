//! The torus across MPI ranks. Rank 0 runs the program, and the others serve the jobs that it announces.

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
pub(crate) use launch::ranks_here;
pub use launch::with_ranks;
