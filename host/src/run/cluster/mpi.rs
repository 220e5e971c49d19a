//! The one place that calls MPI.

use mpi::Threading;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};

use super::link::Transport;
use crate::error::{Error, Result};

pub(super) struct World {
    world: SimpleCommunicator,
    /// Dropped last, which shuts MPI down.
    universe: Universe,
}

impl World {
    pub fn join() -> Result<Self> {
        match mpi::initialize_with_threading(Threading::Funneled) {
            Some((universe, threading)) if threading >= Threading::Funneled => {
                Ok(Self { world: universe.world(), universe })
            }
            _ => Err(Error::new("MPI cannot be started with support for threads")),
        }
    }
}

impl Transport for World {
    fn rank(&self) -> usize {
        self.world.rank() as usize
    }

    fn ranks(&self) -> usize {
        self.world.size() as usize
    }

    fn reserve(&mut self, bytes: usize) {
        if bytes > self.universe.buffer_size() {
            self.universe.set_buffer_size(bytes.min(i32::MAX as usize));
        }
    }

    fn post(&self, rank: usize, bytes: &[u8]) {
        self.world.process_at_rank(rank as i32).buffered_send(bytes);
    }

    fn send(&self, rank: usize, bytes: &[u8]) {
        self.world.process_at_rank(rank as i32).send(bytes);
    }

    fn receive(&self) -> Option<(usize, Vec<u8>)> {
        let (bytes, status) = self.world.any_process().immediate_matched_probe()?.matched_receive_vec();
        Some((status.source_rank() as usize, bytes))
    }

    fn abort(&self) {
        self.world.abort(70);
    }
}
