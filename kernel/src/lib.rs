//! The search kernel of cellroute. It never allocates, reads a clock or does I/O, and it searches
//! in integers, so a seed gives the same plan on a microcontroller, a PC and a cluster.
//!
//! The layers, from the top down:
//!
//! - [`torus`] runs a cellular genetic algorithm. Each [`torus::Cell`] holds one plan, crosses it
//!   with its neighbours' and mutates it. It knows a problem only as a [`torus::Search`].
//! - [`delivery`], [`tours`] and [`facility`] are such problems.
//! - [`travel`] gives distances and durations between places.
//! - [`wire`] turns problems and plans into checksummed frames.
//! - [`Memory`] is where working storage comes from. The caller owns all of it.
//!
//! The caller also drives: [`torus::Cell::step`] does a bounded amount of work and returns.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(test)]
extern crate std;

mod anneal;
pub mod delivery;
mod digest;
mod error;
pub mod facility;
mod id;
mod list;
mod memory;
mod random;
#[cfg(test)]
mod testing;
pub mod torus;
pub mod tours;
pub mod travel;
pub mod wire;

pub use digest::Digest;
pub use error::Error;
pub use memory::{Memory, Pool};
pub use random::Random;

/// Money, in whole units of the caller's choosing.
pub type Cost = i64;

/// Stands for "no such index" in packed tables.
const NONE: u16 = u16::MAX;

/// No plan may cost more, so that sums and differences of costs cannot overflow.
const MAX_COST: Cost = 1 << 60;
